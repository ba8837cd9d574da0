// Frames through the reference decoder, with polarsim watching.
`include "polarsim_macros.svh"

module tb;
  import polarsim_pkg::*;

  localparam int N = 8;
  localparam int P = 2;
  localparam int QC = 5;

  logic clk = 0;
  logic reset = 1;
  logic start = 0;
  logic [N*QC-1:0] frame = 0;
  wire [31:0] load_chunk, unused_index;
  wire done, unused_decoding, unused_valid, unused_bit;

  sc_decoder #(.N(N), .P(P), .QC(QC)) dut (
      .clk, .reset, .start, .done, .load_chunk,
      .frozen(8'b0001_0111),
      .load_llrs(frame[load_chunk*P*QC+:P*QC]),
      .decoding(unused_decoding),
      .bits_valid(unused_valid),
      .bits_index(unused_index),
      .bits(unused_bit)
  );

  initial forever #5 clk = !clk;

  polarsim_design model = new("../decoder.ron");
  polarsim_scoreboard scoreboard = new(model, "../map.ron");

  always @(posedge clk) begin
    `POLARSIM_SAMPLE(scoreboard, dut, reset)
    `POLARSIM_SAMPLE(scoreboard, dut, start)
    `POLARSIM_SAMPLE(scoreboard, dut, done)
    `POLARSIM_SAMPLE(scoreboard, dut, decoding)
    `POLARSIM_SAMPLE(scoreboard, dut, issue)
    `POLARSIM_SAMPLE(scoreboard, dut, is_g)
    `POLARSIM_SAMPLE(scoreboard, dut, stage)
    `POLARSIM_SAMPLE(scoreboard, dut, bits_valid)
    `POLARSIM_SAMPLE(scoreboard, dut, bits)
    `POLARSIM_SAMPLE(scoreboard, dut, results)
    `POLARSIM_EDGE(scoreboard)
  end

  // The stimulus changes at the falling edge.
  task automatic hold_reset();
    reset = 1;
    repeat (4) @(negedge clk);
    reset = 0;
  endtask

  task automatic start_frame();
    real llrs[] = new[N];
    for (int i = 0; i < N; i++) begin
      int llr = int'($urandom_range(30)) - 15;
      llrs[i] = llr;
      frame[i*QC+:QC] = QC'(llr);
    end
    scoreboard.expect_frame(llrs);
    start = 1;
    @(negedge clk) start = 0;
  endtask

  initial begin
    hold_reset();
    for (int number = 1; number <= 20; number++) begin
      start_frame();
      if (number == 10) begin
        // A reset may cut a frame short.
        repeat (11) @(negedge clk);
        hold_reset();
      end else begin
        // The next frame starts in the cycle of `done`.
        while (!done) @(negedge clk);
      end
    end
    while (scoreboard.is_busy()) @(negedge clk);
    scoreboard.finish();
    $finish;
  end
endmodule
