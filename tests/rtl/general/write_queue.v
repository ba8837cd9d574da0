// The LLR banks, and the queue in which results wait for their port. It is served in order.
// Results for flip-flops need no port, but keep their place in the queue.
module write_queue #(
    parameter CELLS = 1
) (
    input wire clk,
    input wire clear,

    // A chunk that leaves the PEs.
    input wire             valid,
    input wire [     31:0] stage,
    input wire [     31:0] chunk,
    input wire [96*`P-1:0] results,

    // With single ports: the banks that a read cannot have in this cycle, and those that it then took.
    output wire [31:0] busy_banks,
    input  wire [31:0] banks_read,

    output reg  [96*CELLS-1:0] cells,
    // How many of the frame's results have been written, and how many have also arrived in memory.
    output integer             written,
    output wire [        31:0] arrived
);
  `include "layout.vh"
  localparam DEPTH = 2 * `N;

  // For each LLR: its value, its cell, and its bank if it is the first of a write.
  reg [96*DEPTH-1:0] values, all_values;
  reg [32*DEPTH-1:0] targets, all_targets, banks, all_banks;
  // The last few may still be in the alignment register, and are not ready.
  integer count, all_count, ready, all_ready;

  integer i, index;
  always @* begin
    {all_values, all_targets, all_banks, all_count, all_ready} = {values, targets, banks, count, ready};
    index = 0;
    for (i = 0; valid && i < `P && chunk * `P + i < 1 << stage; i = i + 1) begin
      index = chunk * `P + i;
      all_values[96*all_count+:96] = results[96*i+:96];
      all_targets[32*all_count+:32] = cell_of(stage, index);
      all_banks[32*all_count+:32] = starts_write(stage, index) ? bank_of(stage, index) : 0;
      all_count = all_count + 1;
    end
    if (valid) all_ready = index + 1 == 1 << stage ? all_count : all_count - (index + 1 - aligned(stage, chunk + 1));
  end

  // A write is of one word, and takes the LLRs of one chunk or half row.
  function automatic starts_write(input integer level, input integer place);
    if (cell_of(level, place) % `WORD_LLRS == 0) starts_write = 1;
    else if (pairs_in(level) <= `P) starts_write = place % `P == 0;
    else starts_write = place % pairs_in(level) % `P == 0;
  endfunction

  // How many of the first `limit` LLRs get a port, and below that the banks that are then in use.
  function automatic [63:0] grant(input [32*DEPTH-1:0] wanted, input integer limit, input [31:0] in_use);
    integer served;
    reg [31:0] taken;
    begin
      taken = in_use;
      for (served = 0; served < limit && (wanted[32*served+:32] & taken) == 0; served = served + 1)
        taken = taken | wanted[32*served+:32];
      grant = {served, taken};
    end
  endfunction

  // Writes go before reads. Only a chunk that is written in the cycle of its own read gives way to that.
  wire [31:0] unused_count, unused_banks, early_banks, granted;
  generate
    if (`READ_LATENCY + `PE_PIPELINE == 0) begin : same_cycle
      assign {unused_count, early_banks} = grant(banks, ready, 0);
    end else begin : later_cycle
      assign {unused_count, early_banks} = grant(all_banks, all_ready, 0);
    end
  endgenerate
  assign busy_banks = `SINGLE_PORT != 0 ? early_banks : 0;
  assign {granted, unused_banks} = grant(all_banks, all_ready, `SINGLE_PORT != 0 ? banks_read : 0);

  // What bank 0 takes in this cycle, for the dump.
  reg writes_bank0;
  reg [32*`WORD_LLRS-1:0] word;
  integer address, k;
  always @* begin
    {writes_bank0, word, address} = 0;
    for (k = 0; k < granted; k = k + 1) begin
      if (all_banks[32*k+:32] == 1) {writes_bank0, address} = {1'b1, all_targets[32*k+:32] / 32'd`WORD_LLRS / 32'd`BANKS};
      if (writes_bank0 && all_targets[32*k+:32] / `WORD_LLRS == address * `BANKS)
        word[32*(all_targets[32*k+:32]%`WORD_LLRS)+:32] = all_values[96*k+:32];
    end
  end
  wire unused_but_mapped = |word;

  pipe #(32, `WRITE_LATENCY) on_the_way (clk, clear, written, arrived);

  integer j;
  always @(posedge clk)
    if (clear) begin
      {count, ready, written} <= 0;
    end else begin
      for (j = 0; j < granted; j = j + 1) cells[96*all_targets[32*j+:32]+:96] <= all_values[96*j+:96];
      values <= all_values >> 96 * granted;
      targets <= all_targets >> 32 * granted;
      banks <= all_banks >> 32 * granted;
      count <= all_count - granted;
      ready <= all_ready - granted;
      written <= written + granted;
    end
endmodule
