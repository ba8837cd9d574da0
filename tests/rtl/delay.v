// A register, or a wire if ENABLE is 0.
module delay #(
    parameter WIDTH  = 1,
    parameter ENABLE = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);
  reg [WIDTH-1:0] held;
  always @(posedge clk) held <= d;
  assign q = ENABLE != 0 ? held : d;
endmodule
