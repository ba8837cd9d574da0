// A semi-parallel SC decoder after Leroux et al. Three counters are its whole controller: the bit,
// the stage and the chunk. Hold `reset` for four cycles to empty the pipeline.
module sc_decoder #(
    parameter N = 16,
    parameter P = 2,
    parameter QC = 5,
    parameter Q = 6,
    parameter READ_REGISTER = 0,
    parameter PE_REGISTER = 0,
    parameter WRITE_REGISTER = 0,
    parameter SINGLE_PORT = 0
) (
    input  wire            clk,
    input  wire            reset,
    input  wire            start,
    input  wire [   N-1:0] frozen,
    output wire [    31:0] load_chunk,
    input  wire [P*QC-1:0] load_llrs,
    output wire            decoding,
    output wire            bits_valid,
    output wire [    31:0] bits_index,
    output wire            bits,
    output wire            done
);
  localparam STAGES = $clog2(N);

  reg running;
  reg [31:0] bit_index, stage, chunk;
  wire load, loaded, ready, read_leaf;
  // Only the sign of PE 0 decides a bit, and no unit reads the operands.
  wire [2*P*Q-1:0] unused_operands;
  wire [  P*Q-1:0] results;
  wire             unused_results = |results;

  // The left sibling's partial sums at stage s are left[2^s +: 2^s].
  reg [N+P-1:0] left;

  wire deciding = READ_REGISTER != 0 && read_leaf || PE_REGISTER != 0 && bits_valid;
  wire issue = !reset && running && ready && !deciding;
  wire is_g = bit_index[stage];
  wire last_chunk = (chunk + 1) * P >= 1 << stage;
  assign decoding = running || deciding;

  frame_control #(N / P) frame (clk, reset, start, decoding, load, load_chunk, loaded, done);

  llr_path #(N, P, QC, Q, READ_REGISTER, PE_REGISTER, WRITE_REGISTER, SINGLE_PORT, 1) path (
      .clk(clk),
      .load(load),
      .load_chunk(load_chunk),
      .load_llrs(load_llrs),
      .compute(issue),
      .is_g(is_g),
      .source(stage + 1),
      .chunk(chunk),
      .sums(left[(1<<stage)+chunk*P+:P]),
      .tag(issue && stage == 0),
      .ready(ready),
      .read_tag(read_leaf),
      .read_llrs(unused_operands),
      .result_tag(bits_valid),
      .result_llrs(results)
  );

  // The next bit's first operation is a g, at the stage of that bit's lowest one.
  function automatic [31:0] lowest_zero(input [31:0] value);
    integer s;
    begin
      lowest_zero = STAGES - 1;
      for (s = STAGES - 1; s >= 0; s = s - 1) if (!value[s]) lowest_zero = s;
    end
  endfunction

  always @(posedge clk)
    if (reset || loaded) begin
      running <= !reset;
      bit_index <= 0;
      stage <= STAGES - 1;
      chunk <= 0;
    end else if (issue) begin
      chunk <= last_chunk ? 0 : chunk + 1;
      if (stage == 0) begin
        running <= bit_index != N - 1;
        bit_index <= bit_index + 1;
        stage <= lowest_zero(bit_index);
      end else if (last_chunk) stage <= stage - 1;
    end

  // Behind a register, the counter has moved on by the time the bit is decided.
  assign bits_index = READ_REGISTER + PE_REGISTER != 0 ? bit_index - 1 : bit_index;
  assign bits = results[Q-1] && !frozen[bits_index];

  // A decided bit climbs while it is in a right child, and comes to rest in a left one.
  genvar s;
  generate
    for (s = 0; s < STAGES; s = s + 1) begin : level
      wire [(1<<s)-1:0] sums;
      if (s == 0) begin : leaf
        assign sums = bits;
      end else begin : node
        assign sums = {level[s-1].sums, level[s-1].sums ^ left[(1<<s)/2+:(1<<s)/2]};
      end
      always @(posedge clk) if (bits_valid && lowest_zero(bits_index) == s) left[1<<s+:1<<s] <= sums;
    end
  endgenerate
  always @(posedge clk) {left[N+:P], left[0]} <= 0;
endmodule
