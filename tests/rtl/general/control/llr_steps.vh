// The steps that read LLRs.

// By stage: the operation that makes the newest node, and its cost since it last began.
integer makers[0:STAGES];
reg [47:0] maker_costs[0:STAGES];

// One chunk of an f or g, with the operation's overhead if it is the first or the last.
task automatic add_pe_chunk(input integer level, input integer first_bit, input integer first, input integer count,
                            input is_fed);
  integer of_op;
  reg [47:0] cost;
  begin
    {of_op, cost} = {makers[level], maker_costs[level]};
    if (first == 0) begin
      cost = of_op == G || of_op == G0 ? `G_COST : `F_COST;
      begin_operation(of_op, level, first_bit >> level << level, cost);
      maker_costs[level] = cost;
      add(0, IDLE, cost_at(cost, BEFORE, level));
    end
    add_work(of_op, cost_at(cost, CHUNK, level), level, first_bit);
    {step_first[newest], step_pairs[newest], step_feeds[newest]} = {first, count, is_fed};
    if (of_op == G) need_sums_of_g(level, first + count - 1);
    if (first + count == 1 << level) add(0, IDLE, cost_at(cost, AFTER, level));
  end
endtask

// The chunks that make the operands of a chunk of `level`, from the nearest stored stage down.
task automatic add_operands(input integer level, input integer first_bit, input integer first, input integer count);
  integer top, whole, turn, at, place, below;
  reg goes_down;
  begin
    for (top = level; !is_stored(top + 1); top = top + 1);
    for (whole = level; whole < top && 2 << whole <= `P; whole = whole + 1);
    // Each stage above `whole` is made in halves. A bit of `turn` says which, the lowest for the top.
    for (turn = 0; whole < top && turn < 1 << top - whole; turn = turn + 1) begin
      goes_down = 1;
      for (at = top; at > whole && goes_down; at = at - 1) begin
        place = first;
        for (below = whole + 1; below <= at; below = below + 1) if (turn[top-below]) place = place + pairs_in(below);
        add_pe_chunk(at, first_bit, place, whole == level ? count : 1 << whole, 0);
        goes_down = turn[top-at];
      end
    end
    for (at = whole; at > level; at = at - 1) add_pe_chunk(at, first_bit, 0, 1 << at, 0);
  end
endtask

task automatic add_f_or_g(input integer level, input integer first_bit, input is_fed);
  integer first;
  for (first = 0; first < 1 << level; first = first + `P) begin
    add_operands(level, first_bit, first, smaller(`P, (1 << level) - first));
    add_pe_chunk(level, first_bit, first, smaller(`P, (1 << level) - first), is_fed);
  end
endtask

task automatic add_pass(input integer of_kind, input integer cycles, input integer level, input integer first_bit);
  integer first, width;
  begin
    width = {24'd0, of_unit_for(`UNIT_PAIRS, of_kind)};
    for (first = 0; first < pairs_in(level); first = first + width) begin
      add_work(of_kind, cycles, level, first_bit);
      {step_first[newest], step_pairs[newest]} = {first, smaller(width, pairs_in(level) - first)};
    end
  end
endtask
