// Steps through the program of `polarsim vectors`, which says what to do but not when. A skipped
// node has no word: it shows as a gap between the bits that have been passed and the next word's.
module general_control (
    input wire                            clk,
    input wire                            reset,
    input wire                            loaded,
    input wire [48*(`INSTRUCTIONS+1)-1:0] words,
    input wire                            deciding,
    input wire                            has_read,

    output reg         running,
    output wire [ 7:0] op,
    output wire [ 7:0] kind,
    output wire [ 7:0] sibling_kind,
    output wire [31:0] stage,
    output wire [31:0] offset,
    output reg  [31:0] chunk,
    // The pairs of LLRs that the chunk takes.
    output wire [31:0] first_pair,
    output wire [31:0] pairs,
    output wire        last_chunk,

    output wire wants_read,
    output wire working,
    output wire issue,
    output wire retire
);
  `include "layout.vh"
  localparam G = 1, G0 = 2, SELECT = 4, SKIP = 5, LEAF = 8, RATE0 = 9;
  localparam [87:0] UNIT_PAIRS = `UNIT_PAIRS, UNIT_CHUNK_CYCLES = `UNIT_CHUNK_CYCLES;

  integer pc, passed;
  wire [47:0] word = words[48*pc+:48];
  wire [15:0] next_codes = words[48*(pc+1)+:16];
  wire is_skip = `SKIP_COST != 0 && passed < offset;
  assign op = is_skip ? SKIP : word[7:0];
  assign kind = is_skip ? 0 : word[15:8];
  assign stage = {24'd0, word[23:16]};
  assign offset = {8'd0, word[47:24]};
  assign sibling_kind = kind != 0 && next_codes[7:0] == SELECT && next_codes[15:8] != RATE0 ? next_codes[15:8] : 0;

  wire is_pass = op >= LEAF;
  wire [31:0] unit = {24'd0, op} - LEAF;
  wire [7:0] lead_cycles, chunk_cycles, tail_cycles;
  assign {tail_cycles, chunk_cycles, lead_cycles} =
      is_pass ? {8'd0, UNIT_CHUNK_CYCLES[8*unit+:8], 8'd0} : is_skip ? `SKIP_COST : op == G || op == G0 ? `G_COST : `F_COST;
  wire [31:0] width = is_pass ? {24'd0, UNIT_PAIRS[8*unit+:8]} : `P;
  wire [31:0] all_pairs = pairs_in(is_pass ? stage : stage + 1);
  assign first_pair = chunk * width;
  assign pairs = smaller(width, all_pairs - first_pair);
  assign last_chunk = is_skip || first_pair + pairs == all_pairs;

  // The cycles spent before the first chunk, on this chunk, and after the last.
  reg [7:0] led, worked, trailed;
  wire may_begin = !reset && running && led == lead_cycles && worked == 0 && trailed == 0 && !deciding;
  assign wants_read = may_begin && !is_skip;
  assign working = (is_skip ? may_begin : has_read) || worked != 0;
  assign issue = working && worked + 1 == chunk_cycles;
  assign retire = tail_cycles == 0 ? issue && last_chunk : trailed == tail_cycles;

  // A select takes no cycle, so the next word is the first that is none.
  integer next_pc, next_passed, skipped;
  always @* begin
    next_passed = kind != 0 ? offset + (1 << stage) : passed;
    for (next_pc = pc + 1; words[48*next_pc+:8] == SELECT; next_pc = next_pc + 1)
      if (words[48*next_pc+8+:8] != 0) next_passed = {8'd0, words[48*next_pc+24+:24]} + (1 << words[48*next_pc+16+:8]);
    skipped = 1;
    while (passed % (2 * skipped) == 0 && passed + 2 * skipped <= offset) skipped = 2 * skipped;
  end

  always @(posedge clk)
    if (reset || loaded) begin
      running <= !reset;
      {pc, passed, chunk, led, worked, trailed} <= 0;
    end else if (retire) begin
      {chunk, led, worked, trailed} <= 0;
      if (is_skip) passed <= passed + skipped;
      else if (next_pc == `INSTRUCTIONS) running <= 0;
      else {pc, passed} <= {next_pc, next_passed};
    end else if (running) begin
      if (led != lead_cycles) led <= led + 1;
      if (working) worked <= issue ? 0 : worked + 1;
      if (issue && !last_chunk) chunk <= chunk + 1;
      if (issue && last_chunk || trailed != 0) trailed <= trailed + 1;
    end
endmodule
