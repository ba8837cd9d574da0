// Turns the program of `polarsim vectors` into steps. That has a word for each f, g, select and pass,
// with any merged decision in it. A skipped node shows as a gap, and the partial sums not at all.
localparam FREE = 0, WITH_NEXT_G = 2, WITH_SIBLING_G = 3;
localparam NOTHING = 0, EVERYTHING = 2;

reg [47:0] words[0:`INSTRUCTIONS];
// The bits that are behind the walk, and whether the last decision is.
integer passed;
reg is_past_last;

function automatic [47:0] of_sums(input [47:0] cost);
  of_sums = is_past_last && `AFTER_LAST_BIT != EVERYTHING ? 0 : cost;
endfunction

// The node at `passed` has its partial sums. So has each parent whose right child it ends.
task automatic pass_node(input integer level);
  integer parent;
  begin
    for (parent = level + 1; passed[parent-1]; parent = parent + 1) add_sums(COMBINE, of_sums(`COMBINE_COST), parent);
    passed = passed + (1 << level);
  end
endtask

task automatic skip_to(input integer first_bit);
  integer level;
  while (passed < first_bit) begin
    for (level = 0; !passed[level] && passed + (2 << level) <= first_bit; level = level + 1);
    add(0, IDLE, cost_at(of_sums(`SKIP_COST), BEFORE, level));
    add(0, SKIP, cost_at(of_sums(`SKIP_COST), CHUNK, level));
    add(0, IDLE, cost_at(of_sums(`SKIP_COST), AFTER, level));
    pass_node(level);
  end
endtask

task automatic add_word(input [47:0] word, input [15:0] next_codes);
  integer of_op, of_kind, level, first_bit;
  reg [7:0] sibling;
  reg is_charged, shares_g, needs_unit;
  begin
    {first_bit, level, of_kind, of_op} = {8'd0, word[47:24], 24'd0, word[23:16], 24'd0, word[15:8], 24'd0, word[7:0]};
    sibling = next_codes[7:0] == SELECT && next_codes[15:8] != RATE0 ? next_codes[15:8] : 0;
    needs_unit = of_kind != 0 && (of_kind != RATE0 || sibling != 0);
    makers[level] = of_op;
    if (of_op < SELECT && (is_stored(level) || of_kind != 0)) add_f_or_g(of_op, level, first_bit, needs_unit);

    if (of_kind != 0) begin
      is_charged = !is_past_last || `AFTER_LAST_BIT != NOTHING;
      shares_g = !is_past_last && (`DECISION == WITH_NEXT_G || `DECISION == WITH_SIBLING_G && !first_bit[level]);
      if (is_charged) add(0, IDLE, cost_at(`DECIDE_COST, BEFORE, level));
      if (of_op >= LEAF) begin
        add_pass(of_kind, level, first_bit);
      end else if (is_charged && `DECISION != FREE && !shares_g) begin
        add_work(of_kind, cost_at(`DECIDE_COST, CHUNK, level), level, first_bit);
        step_awaits_llrs[newest] = of_kind != RATE0;
      end
      if (needs_unit && of_op == SELECT) step_hands_sibling[own_end-1] = 1;
      else if (needs_unit) step_hands_over[own_end-1] = {word[15:8], sibling, level, first_bit};
      if (is_charged) add(0, IDLE, cost_at(`DECIDE_COST, AFTER, level));
      add_sums(STORE, of_sums(`STORE_COST), level);
      pass_node(level);
    end
  end
endtask

integer number;
initial begin
  $readmemh("program.hex", words, 0, `INSTRUCTIONS - 1);
  words[`INSTRUCTIONS] = 0;
  {own_end, passed, is_past_last, last_combine} = 0;
  unit_end  = STEPS;
  sums_unit = STEPS;
  for (number = 0; number < `INSTRUCTIONS; number = number + 1) begin
    skip_to({8'd0, words[number][47:24]});
    is_past_last = number + 1 == `INSTRUCTIONS;
    add_word(words[number], words[number+1][15:0]);
  end
  skip_to(`N);
  // Neither list is ever read past its end, where there is a step that does nothing.
  add(0, IDLE, 1);
  add(1, IDLE, 1);
end
