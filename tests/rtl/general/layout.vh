// Where each LLR of a stage is kept, as docs/timing.md says under "Memory".

function automatic integer smaller(input integer one, input integer other);
  smaller = one < other ? one : other;
endfunction

function automatic integer parts(input integer items, input integer each);
  parts = (items + each - 1) / each;
endfunction

function automatic is_stored(input integer level);
  is_stored = (`UNSTORED_STAGES >> level) % 2 == 0;
endfunction

function automatic is_in_flip_flops(input integer level);
  is_in_flip_flops = level < `FLIP_FLOPS_BELOW && is_stored(level) && 1 << level < `N;
endfunction

function automatic integer pairs_in(input integer level);
  pairs_in = parts(1 << level, 2);
endfunction

function automatic integer pairs_in_row(input integer level, input integer row_number);
  pairs_in_row = smaller(`P, pairs_in(level) - row_number * `P);
endfunction

// Its word times WORD_LLRS, plus its lane. The channel's words are numbered by themselves. The
// flip-flops have the cells after the last word.
function automatic integer cell_of(input integer level, input integer place);
  integer word, below, pair, top;
  begin
    top  = is_in_flip_flops(level) ? $clog2(`N) : level;
    word = 0;
    for (below = 0; below < top && (1 << level) < `N; below = below + 1)
      if (is_stored(below) && !is_in_flip_flops(below)) begin
        word = word + pairs_in(below) / `P * parts(2 * `P, `WORD_LLRS);
        word = word + parts(2 * (pairs_in(below) % `P), `WORD_LLRS);
      end
    if (is_in_flip_flops(level)) begin
      cell_of = word * `WORD_LLRS + (1 << level) + place;
    end else begin
      pair = place % pairs_in(level);
      word = word + pair / `P * parts(2 * `P, `WORD_LLRS);
      cell_of = word * `WORD_LLRS + pair % `P + (place == pair ? 0 : pairs_in_row(level, pair / `P));
    end
  end
endfunction

// How many of a stage's results can go to memory once so many chunks have left the PEs. Each chunk
// brings one half of a row; the rest is in the alignment register.
function automatic integer aligned(input integer level, input integer chunks_out);
  integer rows;
  begin
    rows = parts(pairs_in(level), `P);
    if (rows == 1 || is_in_flip_flops(level)) aligned = smaller(chunks_out * `P, 1 << level);
    else if (chunks_out <= rows) aligned = smaller(chunks_out * `P, pairs_in(level));
    else aligned = smaller(pairs_in(level) + (chunks_out - rows) * `P, 1 << level);
  end
endfunction

// The bank of an LLR as a mask, with the channel's banks in the upper half. One that stays in the
// alignment register has none, and nor has one in flip-flops.
function automatic [31:0] bank_of(input integer level, input integer place);
  begin
    bank_of = 1 << cell_of(level, place) / `WORD_LLRS % `BANKS;
    if (1 << level == `N) bank_of = bank_of << 16;
    else if (is_in_flip_flops(level)) bank_of = 0;
    else if (place >= aligned(level, parts(1 << level, `P))) bank_of = 0;
  end
endfunction
