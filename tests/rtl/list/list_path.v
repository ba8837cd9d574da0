// The registers of one slot, which a fork fills from any other's.
module list_path #(
    parameter N = 16,
    parameter P = 4,
    parameter Q = 6,
    parameter M = 8,
    parameter CRC_BITS = 4,
    parameter CRC_TAPS = 3,
    parameter SLOT = 0,
    parameter STATE = 2 * N + 8 * $clog2(N) + P * Q + 4 * P + Q + CRC_BITS + 1
) (
    input wire clk,
    input wire clear,
    // The node, from the controller.
    input wire [31:0] stage,
    input wire [31:0] bit_index,
    input wire [31:0] rest_stage,
    input wire [31:0] bits_left,
    input wire [P-1:0] lanes,
    input wire [P-1:0] is_information,
    input wire is_rep,
    input wire is_spc,
    // What happens in this cycle.
    input wire compute,
    input wire decide,
    input wire [P*Q-1:0] results,
    input wire by_sign,  // a repetition node is decided without a fork
    input wire flip,
    input wire move,
    input wire forking,
    input wire finish,
    // The survivor for this slot.
    input wire [STATE-1:0] parent,
    input wire branch,
    input wire [M-1:0] new_metric,

    output wire [      STATE-1:0] state,
    output wire [        2*M-1:0] candidates,
    output reg  [          N-1:0] u,
    output reg  [          N-1:0] left,
    output reg  [8*$clog2(N)-1:0] pointers,
    output reg                    failed
);
  reg [M-1:0] metric;
  reg [CRC_BITS-1:0] crc;
  reg [P*Q-1:0] llrs;
  reg [P-1:0] word, taken, parity_bit;
  reg [Q-1:0] parity_cost;

  function automatic [M-1:0] plus(input [M-1:0] old, input [31:0] cost);
    plus = {{32 - M{1'b0}}, old} + cost >= 1 << M ? {M{1'b1}} : old + cost[M-1:0];
  endfunction

  // As a node's LLRs arrive, and then at each of its forks.
  wire [P-1:0] signs, weakest;
  wire [31:0] cost_of_zeros, cost_of_ones, least;
  list_node #(P, Q) node (decide ? results : llrs, lanes, decide ? {P{1'b0}} : taken, signs, cost_of_zeros, cost_of_ones, weakest, least);

  wire is_frozen = is_information == 0;
  wire is_odd = is_spc && ^signs;
  wire [P-1:0] repeated = by_sign && (cost_of_ones < cost_of_zeros) != flip ? lanes : 0;
  wire [P-1:0] first_word = is_frozen ? 0 : is_rep ? repeated : is_odd ? signs ^ weakest : signs;

  wire [31:0] of_parity = {{32 - Q{1'b0}}, parity_cost};
  wire [31:0] cost_of_flip = |((word ^ signs) & parity_bit) ? least - of_parity : least + of_parity;
  assign candidates[0+:M] = plus(metric, forking && is_rep ? cost_of_zeros : 0);
  assign candidates[M+:M] = plus(metric, is_rep ? cost_of_ones : cost_of_flip);

  assign state = {u, left, pointers, llrs, word, taken, weakest, parity_bit, parity_cost, crc, failed};

  wire [N-1:0] from_u, from_left;
  wire [8*$clog2(N)-1:0] from_pointers;
  wire [P*Q-1:0] from_llrs;
  wire [P-1:0] from_word, from_taken, from_weakest, from_parity_bit;
  wire [Q-1:0] from_parity_cost;
  wire [CRC_BITS-1:0] from_crc;
  wire from_failed;
  assign {from_u, from_left, from_pointers, from_llrs, from_word, from_taken, from_weakest, from_parity_bit,
          from_parity_cost, from_crc, from_failed} = move ? parent : state;

  wire [P-1:0] change = is_rep ? lanes : from_weakest | from_parity_bit;
  wire [P-1:0] next_word = decide ? first_word : forking && branch ? from_word ^ change : from_word;
  wire [N-1:0] next_u, next_left;
  wire [CRC_BITS-1:0] next_crc;
  wire next_failed;
  list_history #(N, P, CRC_BITS, CRC_TAPS) history (
      stage, bit_index, rest_stage, bits_left, is_information, next_word, from_u, from_left, from_crc, from_failed,
      next_u, next_left, next_crc, next_failed
  );

  always @(posedge clk) begin
    word <= next_word;
    if (move) begin
      {u, left, crc, failed} <= {from_u, from_left, from_crc, from_failed};
      {llrs, parity_bit, parity_cost} <= {from_llrs, from_parity_bit, from_parity_cost};
      pointers <= from_pointers;
      taken <= forking ? from_taken | from_weakest : from_taken;
      metric <= new_metric;
    end
    if (compute) pointers[8*stage+:8] <= SLOT[7:0];
    if (decide) begin
      llrs <= results;
      taken <= is_spc ? weakest : 0;
      parity_bit <= is_spc ? weakest : 0;
      parity_cost <= is_spc ? least[Q-1:0] : 0;
      metric <= plus(metric, is_frozen ? cost_of_zeros : is_odd ? least : 0);
    end
    if (finish) {u, left, crc, failed} <= {next_u, next_left, next_crc, next_failed};
    if (clear) {u, left, crc, failed, metric} <= 0;
    if (clear) pointers <= 0;
  end
endmodule
