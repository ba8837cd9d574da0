// The codeword of a node of any kind, without a clock. Types I to V follow Hanif and Ardakani.
// A REP-SPC node has eight bits.
module node_logic (
    input  wire [      7:0] kind,
    input  wire [     31:0] stage,
    input  wire [32*`N-1:0] llrs,
    // The frozen bits, from the node's first.
    input  wire [   `N-1:0] frozen,
    output reg  [   `N-1:0] codeword,
    output wire [     31:0] overflows
);
  `include "codes.vh"
  `include "llr.vh"
  `include "masks.vh"
  `include "llr_lists.vh"
  `include "searches.vh"

  wire [`LEAF_BITS-1:0] of_leaf;
  wire [31:0] in_leaf;
  leaf_unit #($clog2(`LEAF_BITS)) leaf (llrs[0+:32*`LEAF_BITS], frozen[0+:`LEAF_BITS], of_leaf, in_leaf);

  wire [4*32-1:0] fs, gs;
  wire [7:0] pe_overflows;
  wire [31:0] in_rep_spc;
  wire repeated = wagner(fold_down({{32 * (`N - 4) {1'b0}}, fs}, 4, 1), 1, 0, 0) != 0;
  genvar j;
  generate
    for (j = 0; j < 4; j = j + 1) begin : lane
      wire [31:0] a = kind == REP_SPC ? llrs[32*j+:32] : 0;
      wire [31:0] b = kind == REP_SPC ? llrs[32*(4+j)+:32] : 0;
      general_pe pe_f (32'd2, a, b, 1'b0, 1'b0, fs[32*j+:32], pe_overflows[j]);
      general_pe pe_g (32'd2, a, b, 1'b1, repeated, gs[32*j+:32], pe_overflows[4+j]);
    end
  endgenerate
  count_ones #(8) counter (pe_overflows, in_rep_spc);
  assign overflows = kind == LEAF ? in_leaf : in_rep_spc;

  // The codeword repeats after `period` bits, so the LLRs are folded down to so many.
  integer bits, period, k;
  reg [`N-1:0] mask, short_word;
  reg [32*`N-1:0] folded;
  always @* begin
    bits = 1 << stage;
    mask = frozen & ones(bits);
    case (kind)
      REP: period = 1;
      TYPE1: period = 2;
      TYPE2: period = 4;
      TYPE5: period = 8;
      G_REP: period = 1 << $clog2(bits - frozen_first(mask));
      default: period = bits;
    endcase
    folded = fold_down(llrs, bits, period);
    // The four LLRs of a Type-II unit are sums even if each has one term, so none of them is -0.
    for (k = 0; k < 4; k = k + 1) if (kind == TYPE2) folded[32*k+:32] = llr_of(value_of(folded[32*k+:32]));

    short_word = 0;
    case (kind)
      LEAF: short_word[0+:`LEAF_BITS] = of_leaf;
      RATE1, REP, TYPE1: short_word = wagner(folded, period, 0, 0);
      SPC, TYPE2: short_word = wagner(folded, period, 1, 0);
      TYPE3: short_word = wagner(folded, period, 2, 0);
      TYPE4: short_word = best_parity(folded, period, 4);
      G_REP, G_PC: short_word = wagner(folded, period, frozen_first(mask >> bits - period), 0);
      TYPE5, SR: short_word = best_sequence(folded, period, mask >> bits - period);
      PATTERN: short_word = best_codeword(folded, period, mask);
      REP_SPC: begin
        short_word = wagner({{32 * (`N - 4) {1'b0}}, gs}, 4, 1, 0);
        short_word = short_word << 4 | (repeated ? short_word ^ ones(4) : short_word);
      end
      default: ;
    endcase
    codeword = 0;
    for (k = 0; k < bits; k = k + period) codeword = codeword | short_word << k;
  end
endmodule
