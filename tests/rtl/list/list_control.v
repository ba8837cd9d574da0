// The controller of the list decoder. It walks the tree with three counters, and finds its nodes in
// the frozen mask. Each other kind of cycle has a count of those that are due, and the first that is
// not 0 owns the cycle.
module list_control #(
    parameter N = 16,
    parameter K = 8,
    parameter P = 4,
    parameter NODE_STAGE = 0,  // nodes of up to this stage are decided whole
    parameter MAX_FORKS = 0,
    parameter MAX_SPC_FORKS = 0,
    parameter SORT_CYCLES = 1,
    parameter RESORT_CYCLES = 0,
    parameter COPY_CYCLES = 0,
    parameter UPDATE_CYCLES = 0,
    parameter STOP_EARLY = 0
) (
    input wire clk,
    input wire clear,
    input wire running,
    input wire [N-1:0] frozen,
    input wire has_list,
    input wire [31:0] copies,
    input wire hopeless,

    output reg [31:0] stage,
    output reg [31:0] chunk,
    output reg [31:0] bit_index,
    output reg [31:0] bits_left,
    output reg [31:0] rest_stage,
    output wire [P-1:0] lanes,
    output wire [P-1:0] is_information,
    output wire is_rep,
    output wire is_spc,

    // The owner of this cycle.
    output wire compute,
    output wire sort,
    output wire copy,
    output wire update,
    output wire ended,    // all bits are decided
    output wire stopped,
    // What happens at its end.
    output wire decide,
    output wire move,
    output wire forking,
    output wire finish
);
  localparam STAGES = $clog2(N);

  reg [31:0] resort_due, copy_due, forks_due, sort_done, update_due;
  reg was_frozen;

  wire [31:0] size = 1 << stage;
  wire [N+P-1:0] padded = {{P{1'b0}}, frozen};
  wire [P-1:0] mask = padded[bit_index+:P] & lanes;
  assign lanes = ~({P{1'b1}} << size);
  assign is_information = ~mask & lanes;
  assign is_rep = mask == lanes >> 1;
  assign is_spc = mask == 1 && stage > 1;
  wire is_node = stage <= NODE_STAGE && (mask == lanes || mask == 0 || is_rep || is_spc);

  wire [31:0] information_bits = mask == lanes ? 0 : is_rep ? 1 : is_spc ? size - 1 : size;
  wire [31:0] most_forks = is_spc ? MAX_SPC_FORKS : MAX_FORKS;
  wire is_limited = !is_rep && information_bits > most_forks;
  wire [31:0] forks = !has_list ? 0 : is_limited ? most_forks : information_bits;

  wire resort = running && resort_due != 0;
  assign copy = running && copy_due != 0;
  assign forking = running && !resort && !copy && forks_due != 0 && sort_done == SORT_CYCLES - 1;
  assign sort = resort || running && !copy && forks_due != 0;
  assign update = running && !sort && !copy && update_due != 0;
  wire is_free = running && !sort && !copy && !update;
  assign ended = is_free && bit_index == N;
  assign stopped = is_free && STOP_EARLY != 0 && hopeless && bits_left != 0;
  assign compute = is_free && !ended && !stopped;

  wire last_chunk = (chunk + 1) * P >= size;
  assign decide = compute && is_node;
  assign move = forking || resort && resort_due == 1;
  assign finish = decide && forks == 0 || forking && forks_due == 1;

  integer s;
  wire [31:0] next_bit = bit_index + size;
  always @* begin
    rest_stage = STAGES;
    for (s = STAGES - 1; s >= 0; s = s - 1) if (next_bit[s]) rest_stage = s;
  end

  always @(posedge clk) begin
    if (compute) begin
      chunk <= last_chunk ? 0 : chunk + 1;
      if (last_chunk && !is_node) stage <= stage - 1;
    end
    if (decide) begin
      forks_due  <= forks;
      resort_due <= forks != 0 && (was_frozen || mask[0]) ? RESORT_CYCLES : 0;
      update_due <= has_list ? UPDATE_CYCLES : 0;
    end
    if (resort) resort_due <= resort_due - 1;
    else if (sort) sort_done <= forking ? 0 : sort_done + 1;
    if (forking) begin
      forks_due <= forks_due - 1;
      copy_due  <= copies * COPY_CYCLES;
    end
    if (copy) copy_due <= copy_due - 1;
    if (update) update_due <= update_due - 1;
    if (finish) begin
      bit_index <= next_bit;
      stage <= rest_stage;
      bits_left <= bits_left - information_bits;
      was_frozen <= information_bits == 0;
    end
    if (clear) begin
      {chunk, bit_index, resort_due, copy_due, forks_due, sort_done, update_due, was_frozen} <= 0;
      stage <= STAGES - 1;
      bits_left <= K;
    end
  end
endmodule
