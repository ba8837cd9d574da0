// SC on 2^STAGE bits, without a clock.
module leaf_unit #(
    parameter STAGE = 1
) (
    input  wire [32*(1<<STAGE)-1:0] llrs,
    input  wire [   (1<<STAGE)-1:0] frozen,
    output wire [   (1<<STAGE)-1:0] codeword,
    output wire [             31:0] overflows
);
  `include "llr.vh"
  localparam HALF = (1 << STAGE) / 2;

  genvar i;
  generate
    if (STAGE == 0) begin : one_bit
      assign codeword  = bit_of(llrs) && !frozen;
      assign overflows = 0;
    end else begin : halves
      wire [32*HALF-1:0] fs, gs;
      wire [HALF-1:0] left, right, f_overflows, g_overflows;
      wire [31:0] in_left, in_right, here;
      for (i = 0; i < HALF; i = i + 1) begin : lane
        wire [31:0] a = llrs[32*i+:32];
        wire [31:0] b = llrs[32*(HALF+i)+:32];
        general_pe #(.IS_IN_LEAF(1)) pe_f (STAGE - 1, a, b, 1'b0, 1'b0, fs[32*i+:32], f_overflows[i]);
        general_pe #(.IS_IN_LEAF(1)) pe_g (STAGE - 1, a, b, 1'b1, left[i], gs[32*i+:32], g_overflows[i]);
      end
      leaf_unit #(STAGE - 1) left_unit (fs, frozen[0+:HALF], left, in_left);
      leaf_unit #(STAGE - 1) right_unit (gs, frozen[HALF+:HALF], right, in_right);
      assign codeword  = {right, left ^ right};
      assign overflows = in_left + in_right + here;
      count_ones #(2 * HALF) counter ({f_overflows, g_overflows}, here);
    end
  endgenerate
endmodule
