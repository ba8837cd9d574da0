// DEPTH registers in a row, or a wire if that is 0.
module pipe #(
    parameter WIDTH = 1,
    parameter DEPTH = 1
) (
    input  wire             clk,
    input  wire             clear,
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);
  generate
    if (DEPTH == 0) begin : through
      wire unused_controls = clk | clear;
      assign q = d;
    end else begin : registers
      reg  [    DEPTH*WIDTH-1:0] held;
      wire [(DEPTH+1)*WIDTH-1:0] taps = {held, d};
      always @(posedge clk) held <= clear ? 0 : taps[0+:DEPTH*WIDTH];
      assign q = taps[DEPTH*WIDTH+:WIDTH];
    end
  endgenerate
endmodule
