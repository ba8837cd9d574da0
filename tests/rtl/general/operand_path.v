// The way of a chunk's operands to the PEs or a node unit. Those from flip-flops arrive in the cycle of
// their issue, and all others after the read latency.
module operand_path #(
    parameter WIDTH = 1
) (
    input wire clk,
    input wire clear,

    input wire             issue,
    input wire             is_for_pes,
    input wire             from_flip_flops,
    input wire [WIDTH-1:0] d,

    output wire [WIDTH-1:0] q,
    output wire             valid,
    // Whether the operands of every chunk of the PEs have reached them in an earlier cycle.
    output wire             is_empty
);
  wire is_direct = issue && from_flip_flops;
  wire is_delayed = issue && !from_flip_flops;
  wire leaves_for_pes = is_delayed && is_for_pes;

  wire delayed_valid, reaches_pes;
  wire [WIDTH-1:0] delayed;
  pipe #(WIDTH, `READ_LATENCY) operands (clk, clear, d, delayed);
  pipe #(2, `READ_LATENCY) strobes (clk, clear, {is_delayed, leaves_for_pes}, {delayed_valid, reaches_pes});
  assign q = is_direct ? d : delayed;
  assign valid = is_direct || delayed_valid;

  integer on_the_way;
  assign is_empty = on_the_way == 0;
  always @(posedge clk) on_the_way <= clear ? 0 : on_the_way + {31'd0, leaves_for_pes} - {31'd0, reaches_pes};
endmodule
