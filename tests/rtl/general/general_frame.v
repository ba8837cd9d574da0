// The frame around a decode. The front end starts and loads it; the back end sets it up, has it
// decoded, unloads it and finishes. With a second buffer, the two ends work on different frames.
module general_frame (
    input  wire                        clk,
    input  wire                        reset,
    output wire                        ready,
    input  wire                        start,
    input  wire [`CHANNEL_BITS*`N-1:0] load_llrs,

    // The decode begins in the cycle after `go`.
    output wire             go,
    output wire [32*`N-1:0] channel,
    input  wire             decoding,
    input  wire [   `N-1:0] u,
    input  wire [   `N-1:0] frozen,

    output wire          bits_valid,
    output wire [  31:0] bits_count,
    output wire [`N-1:0] bits,
    output wire          done
);
  `include "llr.vh"
  `include "layout.vh"
  localparam BUFFERS = 1 + `DOUBLE_BUFFERED;

  reg [2*32*`N-1:0] buffers;
  reg filling, emptying;
  // The frames that have started and are not done, and those of them that wait for the back end.
  integer frames, waiting;

  integer front_cycle;
  wire in_front = start || front_cycle != 0;
  wire loaded = in_front && front_cycle + 1 == `START_CYCLES + parts(`N, `LOAD_WIDTH);
  assign ready = !reset && front_cycle == 0 && (frames < BUFFERS || done);

  // Without set-up cycles there is only one buffer, so the back end is free once a frame is loaded.
  integer setup_cycle;
  reg is_taken;
  wire in_setup = setup_cycle != 0 || waiting != 0 && (!is_taken || done);
  assign go = `SETUP_CYCLES == 0 ? loaded : in_setup && setup_cycle + 1 == `SETUP_CYCLES;
  assign channel = buffers[32*`N*emptying+:32*`N];

  reg [`N-1:0] wanted;
  integer wanted_count, i;
  always @* begin
    {wanted, wanted_count} = 0;
    for (i = 0; i < `N; i = i + 1)
      if (`UNLOADS_ALL != 0 || !frozen[i]) begin
        wanted[wanted_count] = u[i];
        wanted_count = wanted_count + 1;
      end
  end

  // Without an unload width, all bits come out with `done`.
  reg was_decoding;
  integer back_cycle;
  wire in_back = was_decoding && !decoding || back_cycle != 0;
  wire [31:0] unload_cycles = `UNLOAD_WIDTH == 0 ? 0 : parts(wanted_count, `UNLOAD_WIDTH);
  assign done = in_back && back_cycle == unload_cycles + `FINISH_CYCLES;
  assign bits_valid = `UNLOAD_WIDTH == 0 ? done : in_back && back_cycle < unload_cycles;
  assign bits_count = `UNLOAD_WIDTH == 0 ? `N : smaller(`N, `UNLOAD_WIDTH);
  assign bits = wanted >> back_cycle * `UNLOAD_WIDTH;

  integer k;
  always @(posedge clk) begin
    for (k = 0; in_front && k < `N; k = k + 1)
      if (front_cycle == `START_CYCLES + k / `LOAD_WIDTH)
        buffers[32*(`N*filling+k)+:32] <= llr_of({{32 - `CHANNEL_BITS{load_llrs[`CHANNEL_BITS*(k+1)-1]}}, load_llrs[`CHANNEL_BITS*k+:`CHANNEL_BITS]});
    if (loaded && BUFFERS == 2) filling <= !filling;
    if (done && BUFFERS == 2) emptying <= !emptying;

    front_cycle <= in_front && !loaded ? front_cycle + 1 : 0;
    setup_cycle <= in_setup && !go ? setup_cycle + 1 : 0;
    back_cycle <= in_back && !done ? back_cycle + 1 : 0;
    frames <= frames + {31'd0, start} - {31'd0, done};
    waiting <= waiting + {31'd0, loaded} - {31'd0, go};
    is_taken <= go || is_taken && !done;
    was_decoding <= decoding;
    if (reset) {filling, emptying, frames, waiting, front_cycle, setup_cycle, back_cycle, is_taken, was_decoding} <= 0;
  end
endmodule
