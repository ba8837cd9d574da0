// What the node units do to a list of LLRs, which has 32 bits for each.

// Adds the two halves. The lower half is negated if the left child's bits are ones. Each sum may saturate.
function automatic [32*`N-1:0] fold(input [32*`N-1:0] list, input integer size, input left_bit);
  integer i, lower, sum, most;
  begin
    most = (1 << (`NODE_SUM_BITS == 0 ? 30 : `NODE_SUM_BITS - 1)) - 1;
    fold = 0;
    for (i = 0; i < size / 2; i = i + 1) begin
      lower = value_of(list[32*i+:32]);
      sum = value_of(list[32*(size/2+i)+:32]) + (left_bit ? -lower : lower);
      if (sum > most) sum = most;
      if (sum < -most) sum = -most;
      fold[32*i+:32] = llr_of(sum);
    end
  end
endfunction

function automatic [32*`N-1:0] fold_down(input [32*`N-1:0] list, input integer size, input integer to_size);
  integer now;
  begin
    fold_down = list;
    for (now = size; now > to_size; now = now / 2) fold_down = fold(fold_down, now, 0);
  end
endfunction

// The signs, and then Wagner's rule on `checks` interleaved parity checks, each of which must come to `parity`.
function automatic [`N-1:0] wagner(input [32*`N-1:0] list, input integer size, input integer checks, input parity);
  integer check, i, weakest;
  reg is_wrong;
  begin
    wagner = 0;
    for (i = 0; i < size; i = i + 1) wagner[i] = bit_of(list[32*i+:32]);
    for (check = 0; check < checks; check = check + 1) begin
      is_wrong = parity;
      weakest  = check;
      for (i = check; i < size; i = i + checks) begin
        is_wrong = is_wrong ^ wagner[i];
        if (magnitude(list[32*i+:32]) < magnitude(list[32*weakest+:32])) weakest = i;
      end
      if (is_wrong) wagner[weakest] = !wagner[weakest];
    end
  end
endfunction

function automatic integer correlation(input [32*`N-1:0] list, input integer size, input [`N-1:0] word);
  integer i;
  begin
    correlation = 0;
    for (i = 0; i < size; i = i + 1)
      correlation = word[i] ? correlation - value_of(list[32*i+:32]) : correlation + value_of(list[32*i+:32]);
  end
endfunction

// Candidates are tried in the order of their free bits, so the tie rule says whether a later one wins a tie.
function automatic is_better(input integer later, input integer earlier);
  is_better = later > earlier || later == earlier && `TIE_IS_ONE != 0;
endfunction
