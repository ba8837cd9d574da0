// The LLR memory and the PE array, with a scoreboard that finds read-after-write hazards.
//
// A word is a lower and an upper half of P LLRs each: what one chunk of the next operation reads.
// A request passes three points: issue, `read_*` (operands out of memory) and `result_*` (out of
// the PEs, and sent to memory). `tag` travels with it. P is a power of two.
module llr_path #(
    parameter N = 16,
    parameter P = 2,
    parameter QC = 5,
    parameter Q = 6,
    parameter READ_REGISTER = 0,
    parameter PE_REGISTER = 0,
    parameter WRITE_REGISTER = 0,
    parameter SINGLE_PORT = 0,  // needs a read or PE register
    parameter TAG = 1
) (
    input wire clk,

    input wire            load,
    input wire [    31:0] load_chunk,
    input wire [P*QC-1:0] load_llrs,

    input  wire           compute,  // issue f or g; otherwise the word is only read
    input  wire           is_g,
    input  wire [   31:0] source,   // the stage that is read
    input  wire [   31:0] chunk,
    input  wire [  P-1:0] sums,
    input  wire [TAG-1:0] tag,
    output wire           ready,

    output wire [  TAG-1:0] read_tag,
    output wire [2*P*Q-1:0] read_llrs,
    output wire [  TAG-1:0] result_tag,
    output wire [  P*Q-1:0] result_llrs
);
  localparam STAGES = $clog2(N);

  // A stage of one word sits at its own number; larger ones follow as a heap.
  function automatic [31:0] address(input [31:0] stage, input [31:0] word);
    address = (1 << stage) <= 2 * P ? stage : STAGES + (1 << stage) / (2 * P) + (word & ((1 << stage) / (2 * P) - 1));
  endfunction

  reg [P*Q-1:0] lower[0:STAGES+N/P];
  reg [P*Q-1:0] upper[0:STAGES+N/P];

  wire read_valid, read_is_g, result_valid;
  wire [P-1:0] read_sums;
  wire [31:0] read_stage, read_chunk, result_stage, result_chunk;
  wire [P*Q-1:0] computed, widened;
  wire [31:0] word = address(source, chunk);

  delay #(66 + P + TAG + 2 * P * Q, READ_REGISTER) read (
      .clk(clk),
      .d({compute, is_g, source - 32'd1, chunk, sums, tag, upper[word], lower[word]}),
      .q({read_valid, read_is_g, read_stage, read_chunk, read_sums, read_tag, read_llrs})
  );

  genvar i;
  generate
    for (i = 0; i < P; i = i + 1) begin : lane
      pe #(Q) pe (
          .a(read_llrs[i*Q+:Q]),
          .b(read_llrs[(P+i)*Q+:Q]),
          .is_g(read_is_g),
          .partial_sum(read_sums[i]),
          .result(computed[i*Q+:Q])
      );
      assign widened[i*Q+:Q] = {{(Q - QC + 1) {load_llrs[i*QC+QC-1]}}, load_llrs[i*QC+:QC-1]};
    end
  endgenerate

  delay #(65 + TAG + P * Q, PE_REGISTER) pipeline (
      .clk(clk),
      .d({read_valid, read_stage, read_chunk, read_tag, computed}),
      .q({result_valid, result_stage, result_chunk, result_tag, result_llrs})
  );

  wire write_valid;
  wire [31:0] queued_stage, queued_chunk;
  wire [P*Q-1:0] queued;
  delay #(65 + P * Q, WRITE_REGISTER) write (
      .clk(clk),
      .d({result_valid, result_stage, result_chunk, result_llrs}),
      .q({write_valid, queued_stage, queued_chunk, queued})
  );

  // A write wins the single port. The channel LLRs are in a RAM of their own.
  assign ready = !(SINGLE_PORT != 0 && result_valid && source != STAGES)
      && !(WRITE_REGISTER != 0 && write_valid && address(queued_stage, queued_chunk) == word)
      && !(READ_REGISTER != 0 && read_valid && address(read_stage, read_chunk) == word)
      && !(PE_REGISTER != 0 && result_valid && address(result_stage, result_chunk) == word);

  wire [   31:0] write_stage = load ? STAGES : queued_stage;
  wire [   31:0] write_chunk = load ? load_chunk : queued_chunk;
  wire [P*Q-1:0] written = load ? widened : queued;
  wire [   31:0] half = (1 << write_stage) / 2;

  always @(posedge clk)
    if (load || write_valid) begin
      if (write_chunk == 0 || write_chunk * P < half) lower[address(write_stage, write_chunk)] <= written;
      if (half < P) upper[write_stage] <= written >> half * Q;
      else if (write_chunk * P >= half) upper[address(write_stage, write_chunk)] <= written;
    end
endmodule
