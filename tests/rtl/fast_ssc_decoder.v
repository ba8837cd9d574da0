// An instruction-driven decoder for SSC and Fast-SSC. It runs the program of `polarsim vectors`,
// which says what to do but not when: chunks and stalls are found here. Partial sums are the
// re-encoded decided bits. Hold `reset` for four cycles to empty the pipeline.
module fast_ssc_decoder #(
    parameter N = 16,
    parameter P = 4,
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
    input  wire [    31:0] instructions,
    output reg  [    31:0] pc,
    input  wire [    47:0] instruction,
    output wire [    31:0] load_chunk,
    input  wire [P*QC-1:0] load_llrs,
    output wire            decoding,
    output wire            bits_valid,
    output wire [    31:0] bits_index,
    output wire [    31:0] bits_count,
    output wire [   N-1:0] bits,
    output wire            done
);
  localparam F = 0, G0 = 2, NONE = 0, RATE0 = 9;
  localparam TAG = 3 + 8 + 3 * 32;

  wire [ 7:0] op = instruction[7:0];
  wire [ 7:0] kind = instruction[15:8];
  wire [31:0] stage = {24'd0, instruction[23:16]};
  wire [31:0] bit_index = {8'd0, instruction[47:24]};
  wire        is_pass = op > G0;  // a node unit reads the node from memory
  wire        is_g = op != F && !is_pass;

  reg running;
  reg [31:0] chunk;
  reg [N-1:0] u;
  wire load, loaded, ready;
  wire [N-1:0] partial_sums, codeword;
  wire [2*P*Q-1:0] operands;
  wire [P*Q-1:0] results;
  wire [TAG-1:0] read_tag, result_tag;

  // The top three bits of a tag: it feeds the node unit, from memory, with its last chunk.
  wire deciding = READ_REGISTER != 0 && read_tag[TAG-1] && read_tag[TAG-3] || PE_REGISTER != 0 && result_tag[TAG-1-:3] == 3'b101;
  wire issue = !reset && running && ready && !deciding;
  wire last_chunk = (chunk + 1) * (is_pass ? 2 * P : P) >= 1 << stage;
  assign decoding = running || deciding;

  frame_control #(N / P) frame (clk, reset, start, decoding, load, load_chunk, loaded, done);
  encoder #(N) sums (stage, u, partial_sums);
  wire [N+P-1:0] padded_sums = {{P{1'b0}}, partial_sums};

  llr_path #(N, P, QC, Q, READ_REGISTER, PE_REGISTER, WRITE_REGISTER, SINGLE_PORT, TAG) path (
      .clk(clk),
      .load(load),
      .load_chunk(load_chunk),
      .load_llrs(load_llrs),
      .compute(issue && !is_pass),
      .is_g(is_g),
      .source(is_pass ? stage : stage + 1),
      .chunk(chunk),
      .sums(padded_sums[(bit_index&~(1<<stage))+chunk*P+:P]),
      .tag({issue && kind != NONE && kind != RATE0, is_pass, last_chunk, kind, stage, chunk, bit_index}),
      .ready(ready),
      .read_tag(read_tag),
      .read_llrs(operands),
      .result_tag(result_tag),
      .result_llrs(results)
  );

  wire from_memory = read_tag[TAG-1-:2] == 2'b11;
  wire from_pes = result_tag[TAG-1-:2] == 2'b10;
  wire node_last;
  wire [7:0] node_kind;
  wire [31:0] node_stage, node_chunk;
  assign {node_last, node_kind, node_stage, node_chunk, bits_index} = from_memory ? read_tag[TAG-3:0] : result_tag[TAG-3:0];
  assign bits_valid = (from_memory || from_pes) && node_last;
  assign bits_count = 1 << node_stage;

  node_unit #(N, P, Q) unit (
      .clk(clk),
      .valid(from_memory || from_pes),
      .paired(from_memory),
      .kind(node_kind),
      .stage(node_stage),
      .chunk(node_chunk),
      .llrs(from_memory ? operands : {results, results}),
      .codeword(codeword)
  );
  encoder #(N) to_u (node_stage, codeword, bits);

  always @(posedge clk)
    if (reset || loaded) begin
      running <= !reset;
      pc <= 0;
      chunk <= 0;
      u <= 0;
    end else begin
      if (bits_valid) u <= u | bits << bits_index;
      if (issue) chunk <= last_chunk ? 0 : chunk + 1;
      if (issue && last_chunk) begin
        running <= pc + 1 != instructions;
        if (pc + 1 != instructions) pc <= pc + 1;
      end
    end
endmodule
