// Feeds the files of `polarsim vectors` to either decoder. It judges nothing: `polarsim check` does.
// +dump=FILE writes a waveform, and +values adds the data path to it. +log prints each decision, and
// +rounds=R repeats the frames.
module tb;
  parameter N = 16;
  parameter P = 4;
  parameter QC = 5;
  parameter Q = 6;
  parameter READ_REGISTER = 0;
  parameter PE_REGISTER = 0;
  parameter WRITE_REGISTER = 0;
  parameter SINGLE_PORT = 0;
  parameter FRAMES = 1;
  parameter INSTRUCTIONS = 0;  // 0 chooses the SC decoder

  reg clk = 0;
  reg [3:0] resetting = 4'b1111;
  reg start = 0;
  reg [P*QC-1:0] llrs[0:FRAMES*N/P-1];
  reg [8*64-1:0] dump;
  integer frame = 0, rounds = 1;
  integer cycle = 1;  // counts decode cycles, over all frames

  wire reset = resetting[0];
  wire decoding, done, bits_valid;
  wire [31:0] load_chunk, bits_index;
  wire [N-1:0] bits;
  wire [P*QC-1:0] load_llrs = llrs[frame%FRAMES*(N/P)+load_chunk%(N/P)];

  generate
    if (INSTRUCTIONS == 0) begin : rtl
      reg [N-1:0] frozen[0:0];
      initial $readmemh("frozen.hex", frozen);
      assign bits[N-1:1] = 0;
      sc_decoder #(N, P, QC, Q, READ_REGISTER, PE_REGISTER, WRITE_REGISTER, SINGLE_PORT) dut (
          clk, reset, start, frozen[0], load_chunk, load_llrs, decoding, bits_valid, bits_index, bits[0], done
      );
    end else begin : rtl
      reg [47:0] words[0:INSTRUCTIONS-1];
      wire [31:0] pc, unused_count;
      initial $readmemh("program.hex", words);
      fast_ssc_decoder #(N, P, QC, Q, READ_REGISTER, PE_REGISTER, WRITE_REGISTER, SINGLE_PORT) dut (
          clk, reset, start, INSTRUCTIONS, pc, words[pc%INSTRUCTIONS], load_chunk, load_llrs, decoding, bits_valid,
          bits_index, unused_count, bits, done
      );
    end
  endgenerate

  reg log;
  initial begin
    $readmemh("llr.hex", llrs);
    log = $test$plusargs("log") != 0;
    if ($value$plusargs("rounds=%d", rounds) == 0) rounds = 1;
    if ($value$plusargs("dump=%s", dump) != 0) begin
      $dumpfile(dump);
      if ($test$plusargs("values") != 0) $dumpvars(2, rtl.dut);
      else $dumpvars(1, rtl.dut);
    end
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    resetting <= resetting >> 1;
    start <= resetting == 1 || !reset && done && frame + 1 < rounds * FRAMES;
    if (!reset && done) frame <= frame + 1;
    if (!reset && decoding) cycle <= cycle + 1;
    if (!reset && bits_valid && log) $display("decided %0d %0d %0d %0h", frame + 1, cycle, bits_index, bits);
    if (frame == rounds * FRAMES) begin
      $display("cycles %0d", cycle - 1);
      $finish;
    end
  end
endmodule
