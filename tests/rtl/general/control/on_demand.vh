// Holds an f or g back until its LLRs are needed, as docs/timing.md says under "Stages on demand".

// The instructions that are held back, from the oldest.
integer held[0:STAGES];
integer held_count;

function automatic is_on_demand(input integer level);
  is_on_demand = (`ON_DEMAND_STAGES >> level) % 2 == 1;
endfunction

function automatic has_skipped_children(input integer node);
  has_skipped_children = roles[node] == SPLIT && roles[2*node] == SKIP && roles[2*node+1] == SKIP;
endfunction

// Takes the next instruction in the tree's order, and adds the steps of those that run now.
task automatic take_in_turn(input integer number);
  integer level, oldest;
  reg may_wait;
  begin
    level = stage_of[number];
    may_wait = op_of[number] < SELECT && !is_merged_at[number];
    if (may_wait && (is_on_demand(level) || !is_stored(level) && held_count != 0)) begin
      if (!is_stored(level)) $display("case recompute_held_back");
      if (has_skipped_children(node_at(level, offset_of[number]))) begin
        $display("case never_demanded");
      end else begin
        held[held_count] = number;
        held_count = held_count + 1;
      end
    end else begin
      if (op_of[number] != SKIP) begin
        for (oldest = 0; oldest < held_count; oldest = oldest + 1) add_instruction(held[oldest]);
        held_count = 0;
      end
      if (held_count != 0) $display("case held_past_skip");
      add_instruction(number);
    end
  end
endtask
