// The decoders that try several candidates, and keep the one that correlates best with the LLRs.

// Interleaved parity checks that share one unknown parity.
function automatic [`N-1:0] best_parity(input [32*`N-1:0] list, input integer size, input integer checks);
  reg [`N-1:0] even, odd;
  begin
    even = wagner(list, size, checks, 0);
    odd = wagner(list, size, checks, 1);
    best_parity = is_better(correlation(list, size, odd), correlation(list, size, even)) ? odd : even;
  end
endfunction

function automatic [`N-1:0] word_of_source(input [32*`N-1:0] list, input integer size, input [`N-1:0] mask);
  integer count;
  begin
    count = frozen_first(mask);
    if (count == size) word_of_source = 0;
    else if (count == 0 || is_power_of_two(count)) word_of_source = wagner(list, size, count, 0);
    else word_of_source = best_parity(list, size, count + 1);
  end
endfunction

// An SR node. The highest bit of a sequence's number belongs to the first repetition. A candidate is
// correlated with its folded LLRs, which differs from the node's own only where a sum has saturated.
function automatic [`N-1:0] best_sequence(input [32*`N-1:0] list, input integer size, input [`N-1:0] mask);
  integer source, count, number, weight, half, score, best_score;
  reg [32*`N-1:0] folded;
  // Bit h is the bit that the left child of h bits repeats.
  reg [`N-1:0] left_bits, word;
  begin
    source = source_size(mask, size);
    count = sequences_of(mask, size);
    {best_sequence, best_score} = 0;
    for (number = 0; number < count; number = number + 1) begin
      {folded, weight} = {list, count};
      left_bits = 0;
      for (half = size / 2; half >= source && half != 0; half = half / 2) begin
        if (!mask[size-half-1]) begin
          weight = weight / 2;
          left_bits[half] = (number & weight) != 0;
        end
        folded = fold(folded, 2 * half, left_bits[half]);
      end
      word = word_of_source(folded, source, mask >> size - source);
      score = correlation(folded, source, word);
      for (half = source; half < size && half != 0; half = 2 * half)
        word = word << half | (left_bits[half] ? word ^ ones(half) : word);
      if (number == 0 || is_better(score, best_score)) {best_sequence, best_score} = {word, score};
    end
  end
endfunction

// Any mask, by trying every codeword. The last information bit is the lowest bit of a codeword's number.
function automatic [`N-1:0] best_codeword(input [32*`N-1:0] list, input integer size, input [`N-1:0] mask);
  integer count, number, i, j, score, best_score;
  // The rows of the generator matrix, from that of the last information bit.
  reg [12*`N-1:0] rows;
  reg [`N-1:0] word;
  begin
    {rows, count} = 0;
    for (i = size - 1; i >= 0; i = i - 1)
      if (!mask[i] && count < 12) begin
        for (j = 0; j < size; j = j + 1) rows[`N*count+j] = (i & j) == j;
        count = count + 1;
      end
    {best_codeword, best_score} = 0;
    for (number = 0; number < 1 << count; number = number + 1) begin
      word = 0;
      for (i = 0; i < count; i = i + 1) if (number[i]) word = word ^ rows[`N*i+:`N];
      score = correlation(list, size, word);
      if (number == 0 || is_better(score, best_score)) {best_codeword, best_score} = {word, score};
    end
  end
endfunction
