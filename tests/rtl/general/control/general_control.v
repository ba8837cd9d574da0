// Takes its steps one after the other, each as soon as it has what it needs.
module general_control (
    input wire clk,
    input wire reset,
    input wire go,

    input wire deciding,
    input wire unit_has_llrs,
    input wire has_read,

    input  wire [31:0] pes_granted,
    output wire [31:0] pes_wanted,

    output wire        running,
    output wire [ 7:0] op,
    output wire [31:0] stage,
    output wire [31:0] offset,
    // The pairs of LLRs that the chunk takes.
    output wire [31:0] first_pair,
    output wire [31:0] pairs,
    output wire        feeds,

    output wire wants_read,
    output wire working,
    output wire issue,
    output wire combining,

    // The kind, the sibling's kind, the stage and the offset of a node for the units; else 0.
    output wire [79:0] handed_over,
    output wire        hands_sibling
);
  `include "layout.vh"
  localparam STAGES = $clog2(`N);
  `include "codes.vh"
  `include "masks.vh"
  `include "tree.vh"
  `include "walk.vh"
  `include "steps.vh"
  `include "cost_rules.vh"
  `include "sums_steps.vh"
  `include "llr_steps.vh"
  `include "program_steps.vh"
  `include "on_demand.vh"

  integer in_turn;
  initial begin
    {own_end, last_combine, held_count} = 0;
    unit_end  = STEPS;
    {sums_own, sums_unit} = 0;
    previous = NO_OPERATION;
    previous_past_sums = NO_OPERATION;
    walk;
    for (in_turn = 0; in_turn < instructions; in_turn = in_turn + 1) take_in_turn(in_turn);
    // Neither list is ever read past its end, where there is a step that does nothing.
    add(0, IDLE, 1);
    add(1, IDLE, 1);
  end

  // The present step of each list, and the cycles that it has had.
  integer own, own_cycles, unit, unit_cycles;
  wire own_runs = !reset && own != own_end - 1;
  wire unit_runs = !reset && unit != unit_end - 1 && own >= step_release[unit];
  assign running = own_runs || unit_runs;

  // What a read of the partial-sum memory finds is what was there when its address went out.
  wire [64:0] progress = {own, unit, deciding};
  wire [64:0] progress_at_read;
  pipe #(65, `SUMS_LATENCY) out_of_memory (clk, reset || go, progress, progress_at_read);

  function automatic has_sums(input [31:0] after_own, input [31:0] after_unit, input [64:0] seen);
    has_sums = {after_own, after_unit} == 0 || seen[64:33] >= after_own && seen[32:1] >= after_unit && !seen[0];
  endfunction

  wire own_has_sums = has_sums(step_after_own[own], step_after_unit[own], step_reads_sums[own] ? progress_at_read : progress);
  wire unit_has_sums = has_sums(step_after_own[unit], step_after_unit[unit], step_reads_sums[unit] ? progress_at_read : progress);
  wire has_port = unit > step_after_port[own] || unit == step_after_port[own] && unit_cycles != 0;

  assign op = step_op[own][7:0];
  assign stage = step_stage[own];
  assign offset = step_offset[own];
  assign first_pair = step_first[own];
  assign pairs = step_pairs[own];
  assign feeds = step_feeds[own];

  // Once a step has what it needs, only the PEs can hold it up.
  reg has_begun;
  // The pairs that have had their PEs in this cycle of the chunk.
  integer served;
  wire is_ready = !deciding && own_has_sums && has_port && (unit_has_llrs || !step_awaits_llrs[own]);
  assign wants_read = own_runs && pairs != 0 && is_ready && !has_begun;
  wire can_count = own_runs && (has_begun || op == IDLE || (pairs != 0 ? has_read : is_ready));
  assign pes_wanted = can_count && op < SELECT ? pairs - served : 0;
  wire own_counts = can_count && pes_granted == pes_wanted;
  wire own_ends = own_counts && own_cycles + 1 == step_cycles[own];
  assign working = own_counts && op < SUMS_READ || pes_granted != 0;
  assign issue = own_ends && pairs != 0;
  assign handed_over = own_ends ? step_hands_over[own] : 0;
  assign hands_sibling = own_ends && step_hands_sibling[own];

  wire unit_counts = unit_runs && (unit_cycles != 0 || unit_has_sums);
  wire unit_ends = unit_counts && unit_cycles + 1 == step_cycles[unit];
  assign combining = unit_counts && step_op[unit] < SUMS_READ || working && (op == STORE || op == COMBINE);

  always @(posedge clk) begin
    if (own_counts) own_cycles <= own_ends ? 0 : own_cycles + 1;
    has_begun <= can_count && !own_ends;
    served <= own_counts || reset ? 0 : served + pes_granted;
    if (own_ends) own <= own + 1;
    if (unit_counts) unit_cycles <= unit_ends ? 0 : unit_cycles + 1;
    if (unit_ends) unit <= unit + 1;
    if (go) begin
      own  <= 0;
      unit <= STEPS;
    end
    if (reset) {own, unit, own_cycles, unit_cycles} <= {own_end - 32'd1, unit_end - 32'd1, 64'd0};
  end
endmodule
