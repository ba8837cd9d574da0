// Feeds the files of `polarsim vectors` to the list decoder, as tb.v does to the others.
module list_tb;
  parameter N = 16;
  parameter K = 8;
  parameter P = 2;
  parameter L = 2;
  parameter QC = 5;
  parameter Q = 6;
  parameter M = 8;
  parameter CRC_BITS = 4;
  parameter CRC_TAPS = 3;
  parameter NODE_STAGE = 0;
  parameter MAX_FORKS = 2;
  parameter MAX_SPC_FORKS = 2;
  parameter NORMALISE = 0;
  parameter SORT_CYCLES = 1;
  parameter RESORT_CYCLES = 0;
  parameter COPY_CYCLES = 0;
  parameter UPDATE_CYCLES = 0;
  parameter CHOOSE_CYCLES = 0;
  parameter TRY_CYCLES = 0;
  parameter RESTART_CYCLES = 1;
  parameter STOP_EARLY = 0;
  parameter ADAPTIVE = 0;
  parameter FIRST_SIZE = 1;
  parameter FACTOR = 2;
  parameter FLIPS = 0;
  parameter FRAMES = 1;

  reg clk = 0;
  reg [3:0] resetting = 4'b1111;
  reg start = 0;
  reg [P*QC-1:0] llrs[0:FRAMES*N/P-1];
  reg [N-1:0] frozen[0:0];
  reg [8*64-1:0] dump;
  integer frame = 0, rounds = 1, cycles = 0;
  reg [N-1:0] checksum = 0;  // so that no simulator can leave the bits out

  wire reset = resetting[0];
  wire decoding, done;
  wire [31:0] load_chunk;
  wire [N-1:0] bits;

  list_decoder #(
      N, K, P, L, QC, Q, M, CRC_BITS, CRC_TAPS, NODE_STAGE, MAX_FORKS, MAX_SPC_FORKS, NORMALISE,
      SORT_CYCLES, RESORT_CYCLES, COPY_CYCLES, UPDATE_CYCLES, CHOOSE_CYCLES, TRY_CYCLES,
      RESTART_CYCLES, STOP_EARLY, ADAPTIVE, FIRST_SIZE, FACTOR, FLIPS
  ) dut (
      clk, reset, start, frozen[0], load_chunk, llrs[frame%FRAMES*(N/P)+load_chunk%(N/P)], decoding, bits, done
  );

  initial begin
    $readmemh("llr.hex", llrs);
    $readmemh("frozen.hex", frozen);
    if ($value$plusargs("rounds=%d", rounds) == 0) rounds = 1;
    if ($value$plusargs("dump=%s", dump) != 0) begin
      $dumpfile(dump);
      if ($test$plusargs("values") != 0) $dumpvars(3, dut);
      else $dumpvars(1, dut);
    end
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    resetting <= resetting >> 1;
    start <= resetting == 1 || !reset && done && frame + 1 < rounds * FRAMES;
    if (!reset && decoding) cycles <= cycles + 1;
    if (!reset && done) begin
      frame <= frame + 1;
      checksum <= checksum ^ bits;
    end
    if (frame == rounds * FRAMES) begin
      $display("cycles %0d, checksum %0h", cycles, checksum);
      $finish;
    end
  end
endmodule
