// An LLR travels as a sign and 31 bits of magnitude, whichever arithmetic has made it.

function automatic integer magnitude(input [31:0] llr);
  magnitude = llr & 32'h7fffffff;
endfunction

function automatic integer value_of(input [31:0] llr);
  value_of = llr[31] ? -magnitude(llr) : magnitude(llr);
endfunction

function automatic [31:0] llr_of(input integer value);
  llr_of = value < 0 ? 32'h80000000 | -value : value;
endfunction

function automatic bit_of(input [31:0] llr);
  bit_of = llr[31] || `TIE_IS_ONE != 0 && llr == 0;
endfunction
