// Feeds the files of `polarsim vectors` to the general decoder, or in turn to several that share the
// PEs. It prints when each frame starts and how many results overflowed, and judges nothing.
// +dump=FILE writes a waveform.
`include "config.vh"

module general_tb;
  parameter FRAMES = 1;

  reg clk = 0;
  reg [1:0] resetting = 2'b11;
  reg [3:0] ending = 0;
  reg [`CHANNEL_BITS*`N-1:0] llrs[0:FRAMES-1];
  reg [`N-1:0] frozen[0:0];
  reg [8*64-1:0] dump;
  integer clock = 0, started = 0, finished = 0, since_start = `N * 8, all_overflows = 0;
  wire reset = resetting[0];

  // A frame starts once the one before it is loaded, after a pause that is different each time.
  wire [`CONTEXTS-1:0] ready, done;
  wire [31:0] next = started % `CONTEXTS;
  wire [31:0] gap = (`N + `LOAD_WIDTH - 1) / `LOAD_WIDTH + started * started % 5 * `PAUSE;
  wire starts = started < FRAMES && ready[next] && since_start >= gap;

  // The oldest frame gets its PEs first. It is in the context whose turn to start comes next.
  wire [32*`CONTEXTS-1:0] pes_wanted, overflows;
  reg [32*`CONTEXTS-1:0] pes_granted;
  integer age, free, granted, now_done, now_overflowing;
  always @* begin
    free = `P;
    pes_granted = 0;
    for (age = next; age < next + `CONTEXTS; age = age + 1) begin
      granted = pes_wanted[32*(age%`CONTEXTS)+:32];
      if (granted > free) granted = free;
      pes_granted[32*(age%`CONTEXTS)+:32] = granted;
      free = `FILLS_PES != 0 || granted == 0 ? free - granted : 0;
    end
  end

  integer each;
  always @* begin
    {now_done, now_overflowing} = 0;
    for (each = 0; each < `CONTEXTS; each = each + 1) begin
      now_done = now_done + {31'd0, done[each]};
      now_overflowing = now_overflowing + overflows[32*each+:32];
    end
  end

  genvar c;
  generate
    for (c = 0; c < `CONTEXTS; c = c + 1) begin : contexts
      integer frame = 0;
      wire start = starts && next == c;
      always @(posedge clk) if (start) frame <= started;
      general_decoder dut (
          clk, reset, frozen[0], ready[c], start, llrs[start?started : frame], done[c], pes_wanted[32*c+:32],
          pes_granted[32*c+:32], overflows[32*c+:32]
      );
      initial begin
        #1 $dumpvars(0, dut.start, dut.done, dut.decoding, dut.working, dut.is_f, dut.is_g, dut.is_decision, dut.combining);
        $dumpvars(0, dut.stage, dut.bit_index, dut.bits_valid, dut.bits, dut.bits_count, dut.clk, dut.reset);
        $dumpvars(0, dut.load_llrs, dut.result_valid, dut.results, dut.writer.writes_bank0, dut.writer.word, dut.writer.address);
      end
    end
  endgenerate

  initial begin
    $readmemh("llr.hex", llrs);
    $readmemh("frozen.hex", frozen);
    if ($value$plusargs("dump=%s", dump) != 0) $dumpfile(dump);
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    resetting <= resetting >> 1;
    clock <= clock + 1;
    since_start <= starts ? 1 : since_start + 1;
    if (starts) $display("start %0d", clock);
    if (!reset && now_done != 0) $display("done %0d", clock);
    if (starts) started <= started + 1;
    if (!reset) finished <= finished + now_done;
    if (!reset) all_overflows <= all_overflows + now_overflowing;
    // The LLRs of a last Rate-0 node may still be on their way.
    ending <= {ending[2:0], finished == FRAMES};
    if (ending[3] || $time > 2000000) begin
      $display("overflows %0d", all_overflows);
      $finish;
    end
  end
endmodule
