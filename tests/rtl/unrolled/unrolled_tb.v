// Streams the frames of `polarsim vectors` through an unrolled decoder, and prints what that is
// built from. It judges nothing. +dump=FILE writes a waveform.
`include "config.vh"

module unrolled_tb;
  parameter FRAMES = 1;

  reg clk = 0;
  reg [1:0] resetting = 2'b11;
  reg [`Q*`N-1:0] llrs[0:FRAMES-1];
  reg [8*64-1:0] dump;
  integer started = 0, finished = 0, rest = 0;

  wire reset = resetting[0];
  wire start = !reset && started < FRAMES && rest == 0;
  wire decided, done, unused_valid;
  wire [`N-1:0] codeword, unused_early, bits;
  wire [31:0] tree_bits, output_bits, pes;
  unrolled_node #($clog2(`N), 0) tree (clk, reset, start, llrs[started%FRAMES], decided, codeword, tree_bits, pes);
  hold #(`N, 1) out (clk, reset, decided, codeword, unused_valid, unused_early, done, bits, output_bits);
  wire unused_but_mapped = |bits;

  initial begin
    $readmemh("llr.hex", llrs);
    if ($value$plusargs("dump=%s", dump) != 0) begin
      $dumpfile(dump);
      $dumpvars(0, clk, reset, start, done, bits);
    end
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    resetting <= resetting >> 1;
    if (start) started <= started + 1;
    if (start) rest <= `INTERVAL - 1 + (started % 3 == 2 ? `PAUSE : 0);
    else if (rest != 0) rest <= rest - 1;
    if (!reset && done) finished <= finished + 1;
    if (finished == FRAMES || $time > 1000000) begin
      $display("registers %0d\npes %0d", tree_bits + output_bits, pes);
      $finish;
    end
  end
endmodule
