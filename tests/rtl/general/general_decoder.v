// A decoder with every knob of the PEs, the memory, the node units and the arithmetic, for any P.
// It is written to be simulated, not synthesised. config.vh describes the design.
module general_decoder (
    input  wire                        clk,
    input  wire                        reset,
    input  wire [              `N-1:0] frozen,
    output wire                        ready,
    input  wire                        start,
    input  wire [`CHANNEL_BITS*`N-1:0] load_llrs,
    output wire                        done,
    // Interleaved decoders have one PE array between them. Here each has a copy, and asks before it uses it.
    output wire [                31:0] pes_wanted,
    input  wire [                31:0] pes_granted,
    // The results that saturate or wrap in this cycle.
    output wire [                31:0] overflows
);
  `include "layout.vh"
  `include "codes.vh"
  localparam STAGES = $clog2(`N), CELLS = 2 * `N + 4 * `P * STAGES + 8;

  reg [`N-1:0] u;
  wire go, decoding, bits_valid;
  wire [32*`N-1:0] channel;
  wire [31:0] bits_count;
  wire [`N-1:0] bits;
  wire clear = reset || go;
  general_frame frame (clk, reset, ready, start, load_llrs, go, channel, decoding, u, frozen, bits_valid, bits_count, bits, done);

  wire running, deciding, unit_has_llrs, wants_read, has_read, working, issue, combining, decides, hands_sibling;
  wire [7:0] op;
  wire [31:0] stage, offset, first_pair, pairs;
  wire [79:0] handed_over;
  general_control control (
      clk, reset, go, deciding, unit_has_llrs, has_read, pes_granted, pes_wanted, running, op, stage, offset, first_pair, pairs, decides,
      wants_read, working, issue, combining, handed_over, hands_sibling
  );
  wire is_f = op == F || op == FG;
  wire is_g = op == G || op == G0;
  wire is_decision = op >= LEAF;
  wire computes = issue && (is_f || is_g);
  wire [31:0] bit_index = $signed(offset) < `FIRST_BIT ? `FIRST_BIT : offset;
  wire unused_but_mapped = |{working, combining, bit_index, bits_valid, bits_count, bits};
  assign decoding = running || deciding;

  // Partial sums are the decided bits, encoded again.
  wire [`N-1:0] of_stage, of_source;
  wire [31:0] source = is_decision ? stage : stage + 1;
  wire [31:0] chunk = first_pair / `P;
  wire last_chunk = first_pair + pairs == pairs_in(source);
  wire [31:0] source_offset = offset >> source << source;
  encoder #(`N) for_g (stage, u, of_stage);
  encoder #(`N) for_select (source, u, of_source);

  // The scoreboard numbers the frame's results. A row can be read once its last has arrived.
  reg [31:0] issued;
  reg [32*(STAGES+1)-1:0] first_results;
  reg [`N-1:0] has_candidates;
  wire [31:0] written, arrived;
  wire [31:0] rows_wanted = parts(first_pair + pairs, `P);
  wire [31:0] results_wanted = smaller(pairs_in(source) + rows_wanted * `P, 1 << source);
  wire is_in_memory = source == STAGES || arrived >= first_results[32*source+:32] + results_wanted;
  // Flip-flops have no rows, so a chunk waits only for its own LLRs, and for its turn on the way to the PEs.
  wire [31:0] llrs_wanted = (1 << source) / 2 + first_pair + pairs;
  wire is_written = written >= first_results[32*source+:32] + llrs_wanted;
  wire reads_flip_flops = is_in_flip_flops(source);
  wire path_is_empty;
  wire is_there = reads_flip_flops ? is_written && path_is_empty : is_in_memory;

  wire [32*`N-1:0] stored, remade;
  wire is_read, is_remade;
  wire [32*`N-1:0] operands = is_stored(source) ? stored : remade;
  assign has_read = is_stored(source) ? is_read : wants_read && is_remade;
  wire [96*CELLS-1:0] cells;
  wire [31:0] busy_banks, banks_read;
  read_ports #(CELLS) reader (
      .clk(clk),
      .clear(clear),
      .request(wants_read && is_stored(source) && is_there),
      .stage(source),
      .first_pair(first_pair),
      .pairs(pairs),
      .busy_banks(busy_banks),
      .cells(cells),
      .channel(channel),
      .selects(has_candidates[source] && offset[source]),
      .sums(of_source >> source_offset - (1 << source)),
      .complete(is_read),
      .banks_read(banks_read),
      .operands(stored)
  );

  // A chunk passes three points: issue, `read_*` and `result_*`.
  localparam TAG = 2 + 8 + 4 * 32;
  wire [TAG-1:0] read_tag, result_tag;
  wire [`N-1:0] read_sums;
  wire [32*`N-1:0] read_llrs;
  wire read_valid;
  operand_path #(TAG + 33 * `N) to_pes (
      .clk(clk),
      .clear(clear),
      .issue(issue),
      .is_for_pes(is_f || is_g),
      .from_flip_flops(reads_flip_flops),
      .d({decides, last_chunk, op, stage, chunk, first_pair, pairs, of_stage >> source_offset, operands}),
      .q({read_tag, read_sums, read_llrs}),
      .valid(read_valid),
      .is_empty(path_is_empty)
  );
  wire unused_read_decides, read_last;
  wire [7:0] read_op;
  wire [31:0] read_stage, unused_read_chunk, read_first, read_pairs;
  assign {unused_read_decides, read_last, read_op, read_stage, unused_read_chunk, read_first, read_pairs} = read_tag;

  wire [96*`P-1:0] computed, results;
  wire [3*`P-1:0] pe_overflows;
  wire [31:0] in_pes;
  count_ones #(3 * `P) counter (pe_overflows, in_pes);
  genvar i;
  generate
    for (i = 0; i < `P; i = i + 1) begin : lane
      wire is_used = read_valid && read_op <= FG && i < read_pairs;
      wire [31:0] a = is_used ? read_llrs[32*(read_first+i)+:32] : 0;
      wire [31:0] b = is_used ? read_llrs[32*((1<<read_stage)+read_first+i)+:32] : 0;
      wire [63:0] ahead = read_op == FG ? {a, b} : 0;
      wire [31:0] level = is_used ? read_stage : 0;
      wire makes_g = read_op == G || read_op == G0;
      wire sum = is_used && read_sums[read_first+i];
      general_pe pe (level, a, b, makes_g, sum, computed[96*i+:32], pe_overflows[3*i]);
      general_pe if_zero (level, ahead[63:32], ahead[31:0], 1'b1, 1'b0, computed[96*i+32+:32], pe_overflows[3*i+1]);
      general_pe if_one (level, ahead[63:32], ahead[31:0], 1'b1, 1'b1, computed[96*i+64+:32], pe_overflows[3*i+2]);
    end
  endgenerate

  wire result_issued, result_decides, result_last;
  pipe #(1 + TAG + 96 * `P, `PE_PIPELINE) through_pes (clk, clear, {read_valid, read_tag, computed}, {result_issued, result_tag, results});
  wire [7:0] result_op;
  wire [31:0] result_stage, result_chunk, result_first, result_count;
  assign {result_decides, result_last, result_op, result_stage, result_chunk, result_first, result_count} = result_tag;
  wire result_valid = result_issued && result_op <= FG;

  write_queue #(CELLS) writer (
      clk, clear, result_valid && is_stored(result_stage), result_stage, result_chunk, results, busy_banks, banks_read, cells, written, arrived
  );
  remade_llrs registers (
      clk, clear, computes, result_valid, result_stage, result_first, result_count, results, source, first_pair, pairs, is_remade, remade
  );

  // A node unit takes a pass's operands, or the results of an operation that it is merged with.
  wire from_memory = read_valid && read_op >= LEAF;
  wire from_pes = result_valid && result_decides;
  reg [`N-1:0] arriving;
  reg [32*`N-1:0] arriving_llrs;
  integer j;
  always @* begin
    arriving = 0;
    arriving_llrs = from_memory ? read_llrs : 0;
    for (j = 0; from_memory && j < read_pairs; j = j + 1) begin
      arriving[read_first+j] = 1;
      arriving[(1<<read_stage)/2+read_first+j] = 1;
    end
    for (j = 0; from_pes && j < result_count; j = j + 1) begin
      arriving[result_first+j] = 1;
      arriving_llrs[32*(result_first+j)+:32] = results[96*j+:32];
    end
  end

  reg [96*`P-1:0] held_results;
  wire [96*`P-1:0] pe_outputs = result_valid ? results : held_results;
  wire decided;
  wire [`N-1:0] codeword, decided_bits;
  wire [31:0] decided_index, decided_stage, in_units;
  decisions units (
      clk, clear, frozen, arriving, arriving_llrs, from_memory && read_last || from_pes && result_last, pe_outputs,
      handed_over, hands_sibling, unit_has_llrs, deciding, decided, decided_index, decided_stage, codeword, in_units
  );
  encoder #(`N) to_u (decided_stage, codeword, decided_bits);
  assign overflows = in_units + in_pes;

  always @(posedge clk) begin
    held_results <= pe_outputs;
    if (decided) u <= u | decided_bits << decided_index;
    if (computes && is_stored(stage)) issued <= issued + pairs;
    if (computes && chunk == 0) begin
      first_results[32*stage+:32] <= issued;
      has_candidates[stage] <= op == FG;
    end
    if (clear) {u, issued, has_candidates} <= 0;
  end
endmodule
