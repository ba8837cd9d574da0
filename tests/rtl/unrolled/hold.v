// Keeps a value for up to CYCLES cycles. Each register has it for one interval, and hands it on as
// the next frame's may come.
module hold #(
    parameter WIDTH  = 1,
    parameter CYCLES = 1,
    // It is also wanted after so many cycles.
    parameter EARLY  = CYCLES
) (
    input  wire             clk,
    input  wire             reset,
    input  wire             valid,
    input  wire [WIDTH-1:0] d,
    output wire             early_valid,
    output wire [WIDTH-1:0] early,
    output wire             late_valid,
    output wire [WIDTH-1:0] late,
    output wire [     31:0] register_bits
);
  localparam REGISTERS = (CYCLES + `INTERVAL - 1) / `INTERVAL;
  assign register_bits = REGISTERS * WIDTH;

  // Entry k of each is for k cycles, or k registers, after the input.
  wire [CYCLES:0] ages;
  wire [WIDTH-1:0] values[0:REGISTERS];
  assign ages[0] = valid;
  assign values[0] = d;
  wire unused_without_registers = clk | reset;

  genvar k;
  generate
    for (k = 0; k < CYCLES; k = k + 1) begin : age
      reg is_here;
      always @(posedge clk) is_here <= !reset && ages[k];
      assign ages[k+1] = is_here;
    end
    for (k = 0; k < REGISTERS; k = k + 1) begin : place
      reg [WIDTH-1:0] value;
      always @(posedge clk) if (ages[k*`INTERVAL]) value <= values[k];
      assign values[k+1] = value;
    end
  endgenerate

  assign early_valid = ages[EARLY];
  assign early = values[(EARLY+`INTERVAL-1)/`INTERVAL];
  assign late_valid = ages[CYCLES];
  assign late = values[REGISTERS];
endmodule
