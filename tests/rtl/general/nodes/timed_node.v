// A node unit with its latency. It takes a whole node at `start`, and has the codeword at `finish`.
module timed_node (
    input  wire             clk,
    input  wire             clear,
    input  wire             start,
    input  wire [      7:0] kind,
    input  wire [     31:0] stage,
    input  wire [     31:0] offset,
    input  wire [32*`N-1:0] llrs,
    input  wire [   `N-1:0] frozen,
    output wire             busy,
    output wire             finish,
    output wire [   `N-1:0] codeword,
    output wire [     31:0] overflows
);
  `include "codes.vh"

  wire [`N-1:0] decided;
  node_logic unit (
      .kind(start ? kind : 8'd0),
      .stage(start ? stage : 0),
      .llrs(start ? llrs : 0),
      .frozen(start ? frozen >> offset : 0),
      .codeword(decided),
      .overflows(overflows)
  );

  wire [7:0] latency = of_unit_for(`UNIT_LATENCIES, {24'd0, kind});
  reg [7:0] remaining;
  reg [`N-1:0] held;
  assign busy = remaining != 0;
  assign finish = start && latency == 0 || remaining == 1;
  assign codeword = start ? decided : held;

  always @(posedge clk) begin
    held <= codeword;
    if (clear) remaining <= 0;
    else if (start) remaining <= latency;
    else if (busy) remaining <= remaining - 1;
  end
endmodule
