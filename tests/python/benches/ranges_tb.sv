// Vectors with each kind of range. In each, one bit is 1 for the 16 cycles of preset fig3-p2, and no other bit is.
// It gets its macros from polarsim_pkg.sv alone, and its timescale is too coarse to hold 1 ns.
`timescale 1us / 1us
// verilator lint_off LITENDIAN
module ranges_tb;
  import polarsim_pkg::*;

  logic clk = 0;
  int count = 0;
  initial forever #5 clk = !clk;
  always @(posedge clk) count <= count + 1;

  typedef logic [5:4] named_t;
  typedef struct packed {logic [2:1] field;} record_t;

  wire busy = count >= 3 && count < 19;
  wire [2:1] descending = {1'b0, busy};
  wire [0:3] ascending = {3'b0, busy};
  wire [1:-2] negative = {1'b0, busy, 2'b0};
  wire [5:5] single = busy;
  wire [1:0][3:0] nested = {3'b0, busy, 4'b0};
  wire [7:0] sliced = {2'b0, busy, 5'b0};
  wire unused_bits = ^sliced;
  wire named_t named = {1'b0, busy};
  wire record_t record = {1'b0, busy};
  wire [8:1] memory[2];
  assign memory[0] = 0;
  assign memory[1] = {7'b0, busy};

  polarsim_design model = new("fig3-p2");
  polarsim_scoreboard scoreboard = new(model, "map.ron", 1);

  always @(posedge clk) begin
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, busy)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, ascending)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, negative)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, single)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, nested)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, sliced[6:5])
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, named)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, record.field)
    `POLARSIM_SAMPLE(scoreboard, ranges_tb, memory[1])
    // The macro and the method set the same signal.
    if (count != 1) `POLARSIM_SAMPLE(scoreboard, ranges_tb, descending)
    else scoreboard.sample("descending", "00");
    `POLARSIM_EDGE(scoreboard)
  end

  initial begin
    #250 scoreboard.finish();
    $finish;
  end
endmodule
