// The registers of the stages that are not stored. Each holds the operands of one chunk: its lower
// LLRs, and then its upper ones.
module remade_llrs (
    input wire clk,
    input wire clear,

    input wire             computes,
    // A chunk that leaves the PEs.
    input wire             valid,
    input wire [     31:0] result_stage,
    input wire [     31:0] result_first,
    input wire [     31:0] result_count,
    input wire [96*`P-1:0] results,

    input  wire [     31:0] stage,
    input  wire [     31:0] first_pair,
    input  wire [     31:0] pairs,
    output wire             is_there,
    // Each LLR at its index in the node.
    output reg  [32*`N-1:0] operands
);
  `include "layout.vh"

  reg [32*2*`P*8-1:0] rows;
  integer in_pes;
  assign is_there = in_pes == 0;

  integer i;
  always @* begin
    operands = 0;
    for (i = 0; !is_stored(stage) && i < pairs; i = i + 1) begin
      operands[32*(first_pair+i)+:32] = rows[32*(2*`P*stage+i)+:32];
      operands[32*(pairs_in(stage)+first_pair+i)+:32] = rows[32*(2*`P*stage+pairs+i)+:32];
    end
  end

  wire [31:0] first_lane = result_first < pairs_in(result_stage) ? 0 : result_count;
  integer j;
  always @(posedge clk) begin
    in_pes <= clear ? 0 : in_pes + {31'd0, computes} - {31'd0, valid};
    for (j = 0; valid && !is_stored(result_stage) && j < result_count; j = j + 1)
      rows[32*(2*`P*result_stage+first_lane+j)+:32] <= results[96*j+:32];
  end
endmodule
