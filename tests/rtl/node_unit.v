// Decides a Rate-1, repetition, parity-check or REP-SPC node from chunks of its LLRs.
//
// A chunk from the PEs is P LLRs in order. A chunk from memory (`paired`) is P LLRs of the node's
// lower half and P of its upper half. `codeword` is valid with the last chunk. REP-SPC needs P >= 4.
module node_unit #(
    parameter N = 16,
    parameter P = 4,
    parameter Q = 6
) (
    input  wire             clk,
    input  wire             valid,
    input  wire             paired,
    input  wire [      7:0] kind,
    input  wire [     31:0] stage,
    input  wire [     31:0] chunk,
    input  wire [2*P*Q-1:0] llrs,
    output reg  [    N-1:0] codeword
);
  localparam REP = 11, SPC = 12, REP_SPC = 13;

  // REP-SPC of eight bits: f, a repetition, g, and then a parity check on those four LLRs.
  wire [4*Q-1:0] fs, gs;
  wire repeated;
  genvar j;
  generate
    for (j = 0; j < 4; j = j + 1) begin : lane
      pe #(Q) pe_f (llrs[j%P*Q+:Q], llrs[(P+j%P)*Q+:Q], 1'b0, 1'b0, fs[j*Q+:Q]);
      pe #(Q) pe_g (llrs[j%P*Q+:Q], llrs[(P+j%P)*Q+:Q], 1'b1, repeated, gs[j*Q+:Q]);
    end
  endgenerate

  function automatic signed [31:0] widen(input [Q-1:0] llr);
    widen = {{(32 - Q) {llr[Q-1]}}, llr};
  endfunction

  assign repeated = widen(fs[0+:Q]) + widen(fs[Q+:Q]) + widen(fs[2*Q+:Q]) + widen(fs[3*Q+:Q]) < 0;

  reg [N-1:0] signs, held_signs;
  reg signed [31:0] sum, held_sum, llr, size;
  reg [31:0] least, held_least, weakest, held_weakest, index;
  wire [31:0] lanes = kind == REP_SPC ? 4 : paired ? (1 << stage) / 2 : 1 << stage;
  integer i;

  always @* begin
    {signs, sum, least, weakest} = chunk == 0 ? {{N{1'b0}}, 32'd0, ~32'd0, 32'd0} : {held_signs, held_sum, held_least, held_weakest};
    for (i = 0; i < 2 * P; i = i + 1) begin
      index = chunk * P + i % P + (i < P ? 0 : lanes);
      llr = widen(kind == REP_SPC ? gs[i%4*Q+:Q] : llrs[i*Q+:Q]);
      size = llr < 0 ? -llr : llr;
      if (chunk * P + i % P < lanes && (i < P || paired && kind != REP_SPC)) begin
        signs[index] = llr < 0;
        sum = sum + llr;
        if (size < least || size == least && index < weakest) {least, weakest} = {size, index};
      end
    end
    codeword = signs;
    if (kind == SPC || kind == REP_SPC) codeword[weakest] = signs[weakest] ^ (^signs);
    if (kind == REP_SPC) codeword = codeword << 4 | codeword ^ ~({N{1'b1}} << 4) & {N{repeated}};
    if (kind == REP) codeword = ~({N{1'b1}} << (1 << stage)) & {N{sum[31]}};
  end

  always @(posedge clk) if (valid) {held_signs, held_sum, held_least, held_weakest} <= {signs, sum, least, weakest};
endmodule
