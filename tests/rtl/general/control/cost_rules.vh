// Matches an instruction against the controller's rules, as docs/timing.md says under "Costs by rule".
localparam COST_RULES = `COST_RULES;
// The bytes of a rule, from the lowest. Its cost takes the last six.
localparam RULE_OP = 0, RULE_MIN_STAGE = 1, RULE_MAX_STAGE = 2, RULE_SIDE = 3, RULE_KIND = 4, RULE_PLACE = 5;
localparam RULE_AFTER = 6, RULE_COST = 7, RULE_BYTES = 13;
// A kind, an earlier operation or a cost that the rule does not name. No operation comes before the first.
localparam UNNAMED = 255, NO_OPERATION = 254;

function automatic integer of_cost_rule(input integer rule, input integer field);
  of_cost_rule = {24'd0, COST_RULES[8*(RULE_BYTES*rule+field)+:8]};
endfunction

// Which of the six operations an instruction is. LEAF stands for every decision.
function automatic integer charged_as(input integer of_op);
  charged_as = of_op == FG ? F : of_op == G0 ? G : of_op >= LEAF ? LEAF : of_op;
endfunction

// The newest of the six operations to begin, and the newest that is neither a store nor a combine.
integer previous, previous_past_sums;

task automatic note_as_previous(input integer of_op);
  begin
    previous = charged_as(of_op);
    if (of_op != STORE && of_op != COMBINE) previous_past_sums = previous;
  end
endtask

function automatic integer comes_after(input integer of_op);
  if (of_op == STORE || of_op == COMBINE) comes_after = previous;
  else comes_after = previous_past_sums;
endfunction

// Whether the node holds the last bit that is decided, or follows that bit.
function automatic is_last(input integer level, input integer first_bit);
  integer last_bit;
  begin
    last_bit = offset_of[last_decision] + (1 << stage_of[last_decision]) - 1;
    is_last  = last_bit < first_bit + (1 << level);
  end
endfunction

function automatic meets(input integer rule, input integer of_op, input integer level, input integer first_bit);
  integer kind, place, after, role;
  begin
    kind  = of_cost_rule(rule, RULE_KIND);
    place = of_cost_rule(rule, RULE_PLACE);
    after = of_cost_rule(rule, RULE_AFTER);
    role  = roles[node_at(level, first_bit)];
    meets = of_cost_rule(rule, RULE_OP) == charged_as(of_op);
    if (level < of_cost_rule(rule, RULE_MIN_STAGE) || level > of_cost_rule(rule, RULE_MAX_STAGE)) meets = 0;
    if (!is_on_side(of_cost_rule(rule, RULE_SIDE), level, first_bit)) meets = 0;
    if (kind != UNNAMED && kind != (role == SKIP ? RATE0 : role)) meets = 0;
    if (place == LEFT_EDGE && first_bit != 0) meets = 0;
    if (place == LAST && !is_last(level, first_bit)) meets = 0;
    if (after != UNNAMED && after != comes_after(of_op)) meets = 0;
  end
endfunction

// Names the cases that a match covers, for the judge's count.
task automatic log_match(input integer rule, input integer of_op, input integer level);
  begin
    if (of_cost_rule(rule, RULE_MIN_STAGE) != 0) $display("case rule_with_min_stage");
    if (of_cost_rule(rule, RULE_MAX_STAGE) < STAGES) $display("case rule_with_max_stage");
    if (of_cost_rule(rule, RULE_SIDE) != ANY) $display("case rule_with_side");
    if (of_cost_rule(rule, RULE_KIND) != UNNAMED) $display("case rule_with_kind");
    if (of_cost_rule(rule, RULE_PLACE) == LEFT_EDGE) $display("case rule_on_left_edge");
    if (of_cost_rule(rule, RULE_PLACE) == LAST) $display("case rule_on_last");
    if (of_cost_rule(rule, RULE_AFTER) != UNNAMED) begin
      $display("case rule_with_after");
      if (of_op < SELECT && !(is_stored(level) && is_stored(level + 1))) $display("case after_with_recompute");
    end
    if ((of_op == STORE || of_op == COMBINE) && `OVERLAPPED != 0) $display("case rule_with_overlap");
  end
endtask

// An operation begins. The first rule that it meets replaces the parts of its cost that the rule names.
task automatic begin_operation(input integer of_op, input integer level, input integer first_bit, inout [47:0] cost);
  integer rule, first_met, part;
  begin
    first_met = -1;
    for (rule = 0; rule < `COST_RULE_COUNT && first_met < 0; rule = rule + 1)
      if (meets(rule, of_op, level, first_bit)) first_met = rule;
    if (first_met >= 0) begin
      log_match(first_met, of_op, level);
      for (part = 0; part < 6; part = part + 1)
        if (of_cost_rule(first_met, RULE_COST + part) != UNNAMED)
          cost[8*part+:8] = COST_RULES[8*(RULE_BYTES*first_met+RULE_COST+part)+:8];
    end
    note_as_previous(of_op);
  end
endtask
