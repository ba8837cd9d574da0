// The codeword of a node of any kind, without a clock. Types I to V follow Hanif and Ardakani.
// A REP-SPC node has eight bits.
module node_logic (
    input  wire [           7:0] kind,
    input  wire [          31:0] stage,
    input  wire [     32*`N-1:0] llrs,
    input  wire [`LEAF_BITS-1:0] frozen,
    output reg  [        `N-1:0] codeword,
    output wire [          31:0] overflows
);
  `include "llr.vh"
  localparam LEAF = 8, RATE1 = 10, REP = 11, SPC = 12, REP_SPC = 13;
  localparam TYPE1 = 14, TYPE2 = 15, TYPE3 = 16, TYPE4 = 17, TYPE5 = 18;

  wire [31:0] size = 1 << stage;

  wire [`LEAF_BITS-1:0] of_leaf;
  wire [31:0] in_leaf;
  leaf_unit #($clog2(`LEAF_BITS)) leaf (llrs[0+:32*`LEAF_BITS], frozen, of_leaf, in_leaf);

  wire [4*32-1:0] fs, gs;
  wire [7:0] pe_overflows;
  wire [31:0] in_rep_spc;
  wire repeated = bit_of(llr_of(value_of(fs[0+:32]) + value_of(fs[32+:32]) + value_of(fs[64+:32]) + value_of(fs[96+:32])));
  genvar j;
  generate
    for (j = 0; j < 4; j = j + 1) begin : lane
      wire [31:0] a = kind == REP_SPC ? llrs[32*j+:32] : 0;
      wire [31:0] b = kind == REP_SPC ? llrs[32*(4+j)+:32] : 0;
      general_pe #(`PE_SIGNS) pe_f (32'd2, a, b, 1'b0, 1'b0, fs[32*j+:32], pe_overflows[j]);
      general_pe #(`PE_SIGNS) pe_g (32'd2, a, b, 1'b1, repeated, gs[32*j+:32], pe_overflows[4+j]);
    end
  endgenerate
  count_ones #(8) counter (pe_overflows, in_rep_spc);
  assign overflows = kind == LEAF ? in_leaf : in_rep_spc;

  // The codeword repeats after so many bits, and the LLRs of the copies are added.
  wire [31:0] period = kind == REP ? 1 : kind == TYPE1 ? 2 : kind == TYPE2 ? 4 : kind == TYPE5 ? 8 : size;
  wire is_folded = kind == REP || kind == TYPE1 || kind == TYPE2 || kind == TYPE5;

  // The parity checks are tried for both values of the one bit that Types IV and V repeat.
  reg [32*`N-1:0] folded, given_zero, given_one;
  integer i;
  always @* begin
    folded = is_folded ? 0 : llrs;
    for (i = 0; i < size && is_folded; i = i + 1)
      folded[32*(i%period)+:32] = llr_of(value_of(folded[32*(i%period)+:32]) + value_of(llrs[32*i+:32]));
    given_zero = folded;
    given_one  = folded;
    if (kind == REP_SPC) given_zero[0+:4*32] = gs;
    for (i = 0; i < 4 && kind == TYPE5; i = i + 1) begin
      given_zero[32*i+:32] = llr_of(value_of(folded[32*(4+i)+:32]) + value_of(folded[32*i+:32]));
      given_one[32*i+:32]  = llr_of(value_of(folded[32*(4+i)+:32]) - value_of(folded[32*i+:32]));
    end
  end

  wire is_two_halves = kind == REP_SPC || kind == TYPE5;
  wire [31:0] checked = is_two_halves ? 4 : period;
  wire [31:0] checks = kind == TYPE4 ? 4 : kind == TYPE3 ? 2 : kind == SPC || kind == TYPE2 || is_two_halves ? 1 : 0;
  wire [`N-1:0] word_of_zero, word_of_one;
  wire [31:0] score_of_zero, score_of_one;
  parity_checks if_zero (given_zero, checked, checks, 1'b0, word_of_zero, score_of_zero);
  parity_checks if_one (given_one, checked, checks, kind == TYPE4, word_of_one, score_of_one);

  wire one_wins = (kind == TYPE4 || kind == TYPE5) && bit_of(llr_of(score_of_zero - score_of_one));
  wire [`N-1:0] best = one_wins ? word_of_one : word_of_zero;
  wire left_bit = kind == REP_SPC ? repeated : one_wins;

  integer k;
  always @* begin
    codeword = 0;
    for (k = 0; k < size; k = k + 1)
      case (kind)
        LEAF: codeword[k] = of_leaf[k%`LEAF_BITS];
        RATE1, REP, TYPE1: codeword[k] = bit_of(folded[32*(k%period)+:32]);
        SPC, TYPE2, TYPE3, TYPE4: codeword[k] = best[k%period];
        REP_SPC, TYPE5: codeword[k] = best[k%4] ^ (left_bit && k % 8 < 4);
        default: codeword[k] = 0;
      endcase
  end
endmodule
