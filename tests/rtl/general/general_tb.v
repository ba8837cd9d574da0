// Feeds the files of `polarsim vectors` to the general decoder, and prints how many of its results
// overflowed. It judges nothing. +dump=FILE writes a waveform.
`include "config.vh"

module general_tb;
  parameter FRAMES = 1;

  reg clk = 0;
  reg [1:0] resetting = 2'b11;
  reg [3:0] ending = 0;
  reg start = 0;
  reg [`CHANNEL_BITS*`N-1:0] llrs[0:FRAMES-1];
  reg [`N-1:0] frozen[0:0];
  reg [8*64-1:0] dump;
  integer frame = 0, all_overflows = 0;

  wire reset = resetting[0];
  wire done, unused_decoding, unused_valid;
  wire [31:0] overflows, unused_index, unused_count;
  wire [`N-1:0] unused_bits;
  general_decoder dut (
      clk, reset, start, frozen[0], llrs[frame%FRAMES], unused_decoding, unused_valid, unused_index,
      unused_count, unused_bits, done, overflows
  );

  initial begin
    $readmemh("llr.hex", llrs);
    $readmemh("frozen.hex", frozen);
    if ($value$plusargs("dump=%s", dump) != 0) begin
      $dumpfile(dump);
      $dumpvars(0, dut.clk, dut.reset, dut.start, dut.done, dut.decoding, dut.working, dut.is_f, dut.is_g, dut.is_decision);
      $dumpvars(0, dut.combining, dut.stage, dut.bit_index, dut.bits_valid, dut.bits, dut.bits_count, dut.bits_index);
    end
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    resetting <= resetting >> 1;
    start <= resetting == 1 || !reset && done && frame + 1 < FRAMES;
    if (!reset && done) frame <= frame + 1;
    if (!reset) all_overflows <= all_overflows + overflows;
    // The LLRs of a last Rate-0 node may still be on their way.
    ending <= {ending[2:0], frame == FRAMES};
    if (ending[3] || $time > 1000000) begin
      $display("overflows %0d", all_overflows);
      $finish;
    end
  end
endmodule
