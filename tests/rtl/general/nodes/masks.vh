// Reads the mask of a node, as docs/nodes.md defines the kinds. Bit i of a mask is 1 if the node's bit i
// is frozen, and the bits above the node's size are 0.

function automatic [`N-1:0] ones(input integer count);
  ones = ~({`N{1'b1}} << count);
endfunction

function automatic is_power_of_two(input integer value);
  is_power_of_two = value > 0 && (value & value - 1) == 0;
endfunction

// How many bits are frozen if they all come first, and otherwise -1.
function automatic integer frozen_first(input [`N-1:0] mask);
  frozen_first = (mask & mask + 1) == 0 ? $clog2({1'b0, mask} + 1) : -1;
endfunction

// Whether a node is Rate-0, Rate-1, parity checks, or parity checks that share an unknown parity.
function automatic is_source(input [`N-1:0] mask, input integer size);
  integer count;
  begin
    count = frozen_first(mask);
    is_source = count == 0 || is_power_of_two(count) || is_power_of_two(count + 1) && count + 1 < size;
  end
endfunction

// The size of the source at the end of the right edge, or 0 if the node is no SR node. The walk passes
// each Rate-0 child, and passes a repetition only if it has not yet come to a source.
function automatic integer source_size(input [`N-1:0] mask, input integer size);
  integer half;
  reg [`N-1:0] rest;
  reg has_ended;
  begin
    {rest, source_size, has_ended} = {mask, size, 1'b0};
    while (!has_ended) begin
      half = source_size / 2;
      if (rest == 0 || rest == ones(source_size)) has_ended = 1;
      else if ((rest & ones(half)) != ones(half)) begin
        if (is_source(rest, source_size)) has_ended = 1;
        else if (half < 2 || (rest & ones(half)) != ones(half - 1)) {source_size, has_ended} = {32'd0, 1'b1};
      end
      if (!has_ended) {rest, source_size} = {rest >> half, half};
    end
  end
endfunction

// The sequences of an SR node. A left child on the way to the source is a repetition if its last bit is free.
function automatic integer sequences_of(input [`N-1:0] mask, input integer size);
  integer half, source;
  begin
    sequences_of = 1;
    source = source_size(mask, size);
    for (half = size / 2; half >= source && half != 0; half = half / 2)
      if (!mask[size-half-1]) sequences_of = 2 * sequences_of;
  end
endfunction
