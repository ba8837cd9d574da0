// Walks the pruned tree, and lists its instructions in the tree's order.
localparam INSTRUCTIONS = 6 * `N;

integer op_of[0:INSTRUCTIONS-1], stage_of[0:INSTRUCTIONS-1], offset_of[0:INSTRUCTIONS-1];
// The role of the instruction's node, and whether that node has a merged decision.
integer role_of[0:INSTRUCTIONS-1];
reg is_merged_at[0:INSTRUCTIONS-1];
// How many instructions there are, and which of them is the last decision.
integer instructions, last_decision;

task automatic list_instruction(input integer of_op, input integer level, input integer first_bit);
  begin
    op_of[instructions] = of_op;
    stage_of[instructions] = level;
    offset_of[instructions] = first_bit;
    role_of[instructions] = roles[node_at(level, first_bit)];
    is_merged_at[instructions] = role_of[instructions] >= LEAF && merges[node_at(level, first_bit)];
    if (of_op >= LEAF) last_decision = instructions;
    instructions = instructions + 1;
  end
endtask

// Lists the operation that makes the LLRs of a child, if the child gets any.
task automatic reach(input integer level, input integer first_bit);
  integer node, sibling;
  begin
    node = node_at(level, first_bit);
    sibling = roles[node^1];
    if (roles[node] != SKIP) begin
      if (node % 2 == 0) list_instruction(`PRECOMPUTE != 0 && sibling != SKIP ? FG : F, level, first_bit);
      else if (sibling == SKIP) list_instruction(G0, level, first_bit);
      else if (`PRECOMPUTE == 0) list_instruction(G, level, first_bit);
      else begin
        // The PEs hold the candidates of one chunk, and only until they work again.
        if (roles[node] != RATE0 && (sibling == SPLIT || 1 << level > `P)) merges[node] = 0;
        list_instruction(SELECT, level, first_bit);
      end
    end
  end
endtask

task automatic walk;
  integer passed, level, role;
  begin
    {instructions, passed} = 0;
    level = STAGES;
    choose_role(level, 0);
    while (passed < `N) begin
      role = roles[node_at(level, passed)];
      if (role == SPLIT) begin
        level = level - 1;
        choose_role(level, passed);
        choose_role(level, passed + (1 << level));
      end else begin
        list_instruction(role, level, passed);
        if (role != SKIP) list_instruction(STORE, level, passed);
        // A right child completes its parent.
        while (passed[level]) begin
          passed = passed - (1 << level);
          level  = level + 1;
          list_instruction(COMBINE, level, passed);
        end
        passed = passed + (1 << level);
      end
      if (passed < `N) reach(level, passed);
    end
  end
endtask
