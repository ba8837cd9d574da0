// Gathers a node's LLRs and decides it, once they are all there and the controller has handed it
// over. Under precomputation a merged right sibling follows, on the candidates that the PEs hold.
module decisions (
    input wire          clk,
    input wire          clear,
    input wire [`N-1:0] frozen,

    // Some LLRs of the node, each in its place.
    input wire [   `N-1:0] arriving,
    input wire [32*`N-1:0] arriving_llrs,
    input wire             are_last,
    // f and both candidates of g, of each PE.
    input wire [96*`P-1:0] pe_outputs,

    // The kind, the sibling's kind or 0, the stage and the offset. It is 0 in other cycles.
    input wire [79:0] new_node,
    input wire        hands_sibling,

    output wire          has_llrs,
    output wire          busy,
    output wire          bits_valid,
    output wire [  31:0] bits_index,
    output wire [  31:0] bits_stage,
    output wire [`N-1:0] codeword,
    output wire [  31:0] overflows
);
  `include "codes.vh"

  reg [32*`N-1:0] llrs, held_llrs, chosen;
  reg [79:0] held_node;
  reg is_handed_over, is_complete, sibling_waits, first_was_done;
  wire hand_over = new_node != 0;

  wire [7:0] kind, sibling_kind;
  wire [31:0] stage;
  assign {kind, sibling_kind, stage, bits_index} = hand_over ? new_node : held_node;
  wire start = (hand_over || is_handed_over) && (are_last || is_complete);
  wire has_sibling = sibling_kind != 0;

  integer i;
  always @* begin
    llrs = held_llrs;
    for (i = 0; arriving >> i != 0; i = i + 1) if (arriving[i]) llrs[32*i+:32] = arriving_llrs[32*i+:32];
  end

  wire [`N-1:0] first_word, second_word;
  wire [31:0] in_first, in_second;
  wire first_busy, first_done, second_busy, second_done;
  timed_node first (clk, clear, start, kind, stage, bits_index, llrs, frozen, first_busy, first_done, first_word, in_first);

  integer j;
  always @* begin
    chosen = 0;
    for (j = 0; j < `P; j = j + 1) chosen[32*j+:32] = first_word[j] ? pe_outputs[96*j+64+:32] : pe_outputs[96*j+32+:32];
  end
  wire second_starts = (hands_sibling || sibling_waits) && (first_done || first_was_done);
  timed_node second (
      clk, clear, second_starts, sibling_kind, stage, bits_index + (1 << stage), chosen, frozen,
      second_busy, second_done, second_word, in_second
  );

  // Nothing waits for the LLRs of a Rate-0 node, unless its sibling does.
  assign busy = is_handed_over && held_node[79:72] != RATE0 || first_busy || sibling_waits || second_busy;
  assign has_llrs = is_complete || first_was_done;
  assign bits_valid = has_sibling ? second_done : first_done;
  assign bits_stage = has_sibling ? stage + 1 : stage;
  assign codeword = has_sibling ? second_word << (1 << stage) | first_word ^ second_word : first_word;
  assign overflows = in_first + in_second;

  always @(posedge clk) begin
    held_llrs <= llrs;
    held_node <= clear ? 0 : {kind, sibling_kind, stage, bits_index};
    is_handed_over <= !clear && !start && (hand_over || is_handed_over);
    is_complete <= !clear && !start && (are_last || is_complete);
    sibling_waits <= !clear && !second_starts && (hands_sibling || sibling_waits);
    first_was_done <= !clear && !second_starts && (first_done && has_sibling || first_was_done);
  end
endmodule
