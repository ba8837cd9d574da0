// A decoder that is busy for `cycles` edges of `slow_clk` after `start`. Preset fig3-p2 takes 16.
module countdown (
    input wire       clk,
    input wire       start,
    input wire [7:0] cycles,
    // `slow_clk` has one pulse in this many of `clk`.
    input wire [7:0] divisor
);
  reg [7:0] phase = 0;
  always @(negedge clk) phase <= phase + 1 >= divisor ? 0 : phase + 1;
  wire slow_clk = clk && phase == 0;

  reg [7:0] left = 0;
  always @(posedge slow_clk)
    if (start) left <= cycles;
    else if (left != 0) left <= left - 1;
  wire busy = left != 0;
endmodule
