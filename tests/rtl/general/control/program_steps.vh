// Turns the instructions into steps.
localparam FREE = 0, WITH_NEXT_G = 2, WITH_SIBLING_G = 3;
localparam NOTHING = 0, EVERYTHING = 2;

// What the controller's fields charge for an instruction that is no f or g. The chunks of a scan are those of its node unit.
function automatic [47:0] usual_cost(input integer number);
  begin
    case (op_of[number])
      F, G, G0, FG, SELECT: usual_cost = 0;
      SKIP: usual_cost = `SKIP_COST;
      STORE: usual_cost = `STORE_COST;
      COMBINE: usual_cost = `COMBINE_COST;
      default: usual_cost = `DECIDE_COST;
    endcase
    if (number == last_decision && `AFTER_LAST_BIT == NOTHING) usual_cost = 0;
    if (number > last_decision && `AFTER_LAST_BIT != EVERYTHING) usual_cost = 0;
    if (op_of[number] >= LEAF) begin
      if (!is_merged_at[number]) usual_cost = with_chunk_cycles(usual_cost, of_unit_for(`UNIT_CHUNK_CYCLES, op_of[number]));
      else if (`DECISION == FREE) usual_cost = with_chunk_cycles(usual_cost, 0);
    end
  end
endfunction

// Under precomputation, the kind of a right sibling that is decided on the candidates which the PEs hold; else 0.
function automatic integer merged_sibling(input integer level, input integer first_bit);
  integer right;
  begin
    right = node_at(level, first_bit) + 1;
    merged_sibling = 0;
    if (`PRECOMPUTE != 0 && right % 2 == 1 && roles[right] > SKIP && roles[right] != RATE0 && merges[right])
      merged_sibling = roles[right];
  end
endfunction

// A Rate-0 node needs no unit, unless its sibling follows it there.
function automatic needs_unit(input integer role, input integer level, input integer first_bit);
  needs_unit = role != RATE0 || merged_sibling(level, first_bit) != 0;
endfunction

task automatic add_decision(input integer number, input [47:0] cost);
  integer of_kind, level, first_bit, cycles;
  reg [7:0] sibling;
  reg shares_g;
  begin
    {of_kind, level, first_bit} = {op_of[number], stage_of[number], offset_of[number]};
    sibling = merged_sibling(level, first_bit) == 0 ? 0 : roles[node_at(level, first_bit)+1][7:0];
    shares_g = number != last_decision && (`DECISION == WITH_NEXT_G || `DECISION == WITH_SIBLING_G && !first_bit[level]);
    cycles = cost_at(cost, CHUNK, level);
    add(0, IDLE, cost_at(cost, BEFORE, level));
    if (!is_merged_at[number]) begin
      add_pass(of_kind, cycles == 0 ? 1 : cycles, level, first_bit);
    end else if (cycles != 0 && !shares_g) begin
      add_work(of_kind, cycles, level, first_bit);
      step_awaits_llrs[newest] = of_kind != RATE0;
    end
    if (needs_unit(of_kind, level, first_bit)) begin
      if (is_merged_at[number] && op_of[number-1] == SELECT) step_hands_sibling[own_end-1] = 1;
      else step_hands_over[own_end-1] = {of_kind[7:0], sibling, level, first_bit};
    end
    add(0, IDLE, cost_at(cost, AFTER, level));
  end
endtask

task automatic add_instruction(input integer number);
  integer of_op, level, first_bit;
  reg [47:0] cost;
  begin
    {of_op, level, first_bit} = {op_of[number], stage_of[number], offset_of[number]};
    cost = usual_cost(number);
    // An f or g begins with its first chunk, which need not be in its own turn.
    if (of_op > SELECT) begin_operation(of_op, level, first_bit, cost);
    case (of_op)
      F, G, G0, FG: begin
        makers[level] = of_op;
        if (is_merged_at[number]) add_f_or_g(level, first_bit, needs_unit(role_of[number], level, first_bit));
        else if (is_stored(level)) add_f_or_g(level, first_bit, 0);
      end
      SELECT: ;
      SKIP: begin
        add(0, IDLE, cost_at(cost, BEFORE, level));
        add(0, SKIP, cost_at(cost, CHUNK, level));
        add(0, IDLE, cost_at(cost, AFTER, level));
      end
      STORE, COMBINE: add_sums(of_op, cost, level);
      default: add_decision(number, cost);
    endcase
  end
endtask
