// Reads the words of a chunk in order: in each cycle, as many as find their bank's port free.
module read_ports #(
    parameter CELLS = 1
) (
    input wire clk,
    input wire clear,

    input wire        request,
    input wire [31:0] stage,
    input wire [31:0] first_pair,
    input wire [31:0] pairs,
    input wire [31:0] busy_banks,

    input wire [96*CELLS-1:0] cells,
    input wire [   32*`N-1:0] channel,
    // Whether the node's LLRs are candidates of g, and the partial sums that choose among them.
    input wire                selects,
    input wire [      `N-1:0] sums,

    output wire             complete,
    output reg  [     31:0] banks_read,
    // Each LLR at its index in the node.
    output reg  [32*`N-1:0] operands
);
  `include "layout.vh"

  reg [32*`N-1:0] held;
  integer read_before, read_now;
  integer row, side, pair, index, order, address, last_word;
  reg [31:0] bank;
  reg is_blocked;
  assign complete = request && !is_blocked;

  always @* begin
    operands = held;
    read_now = read_before;
    last_word = -1;
    {banks_read, is_blocked, order, side, pair, index, address, bank} = 0;
    for (row = first_pair / `P; request && row * `P < first_pair + pairs; row = row + 1)
      for (side = 0; side < (stage == 0 ? 1 : 2); side = side + 1)
        for (pair = row * `P; pair < smaller((row + 1) * `P, first_pair + pairs); pair = pair + 1)
          if (pair >= first_pair && !is_blocked) begin
            if (order >= read_before) begin
              index = side * pairs_in(stage) + pair;
              address = cell_of(stage, index);
              bank = address / `WORD_LLRS == last_word ? 0 : bank_of(stage, index);
              last_word = address / `WORD_LLRS;
              is_blocked = (bank & (banks_read | busy_banks)) != 0;
              if (!is_blocked) begin
                banks_read = banks_read | bank;
                read_now   = order + 1;
                if (1 << stage == `N) operands[32*index+:32] = channel[32*index+:32];
                else if (!selects) operands[32*index+:32] = cells[96*address+:32];
                else if (sums[index]) operands[32*index+:32] = cells[96*address+64+:32];
                else operands[32*index+:32] = cells[96*address+32+:32];
              end
            end
            order = order + 1;
          end
  end

  always @(posedge clk) begin
    held <= clear ? 0 : operands;
    read_before <= clear || complete ? 0 : read_now;
  end
endmodule
