// The controller's own steps, and the tasks that add one. A step is a run of idle cycles or one
// chunk of work, and says what it needs but not when. There are two lists: the controller's from
// step 0, and from STEPS on that of an overlapped partial-sum unit.
localparam [31:0] STEPS = 8 * `N * `N / `P + 40 * `N;
// The read that a single port spends on a chunk of `combine`, and cycles of overhead.
localparam SUMS_READ = 254, IDLE = 255;

integer step_op[0:2*STEPS-1], step_cycles[0:2*STEPS-1];
integer step_stage[0:2*STEPS-1], step_offset[0:2*STEPS-1];
// The pairs of LLRs that it reads. Without any, it is no f, g or pass.
integer step_first[0:2*STEPS-1], step_pairs[0:2*STEPS-1];
// Whether its LLRs go to a node unit, and whether it waits until that unit has them all.
reg step_feeds[0:2*STEPS-1], step_awaits_llrs[0:2*STEPS-1];
// The node that goes to the units as it ends: kind, sibling's kind, stage and offset. Then, whether
// that sibling does.
reg [79:0] step_hands_over[0:2*STEPS-1];
reg step_hands_sibling[0:2*STEPS-1];
// The partial sums that it needs are written once both lists have come so far. Both are 0 if it
// needs none. It may have to wait for them to be read, and for the unit to have begun a step.
integer step_after_own[0:2*STEPS-1], step_after_unit[0:2*STEPS-1], step_after_port[0:2*STEPS-1];
reg step_reads_sums[0:2*STEPS-1];
// A step of the unit waits until the controller has come so far.
integer step_release[0:2*STEPS-1];

// The ends of the two lists, and the step that was added last.
integer own_end, unit_end, newest;

task automatic add(input is_beside, input integer of_op, input integer cycles);
  if (cycles != 0) begin
    newest = is_beside ? unit_end : own_end;
    step_op[newest] = of_op;
    step_cycles[newest] = cycles;
    step_release[newest] = own_end;
    {step_stage[newest], step_offset[newest], step_first[newest], step_pairs[newest]} = 0;
    {step_feeds[newest], step_awaits_llrs[newest], step_hands_over[newest], step_hands_sibling[newest]} = 0;
    {step_after_own[newest], step_after_unit[newest], step_after_port[newest], step_reads_sums[newest]} = 0;
    if (is_beside) unit_end = unit_end + 1;
    else own_end = own_end + 1;
  end
endtask

task automatic add_work(input integer of_op, input integer cycles, input integer level, input integer first_bit);
  begin
    add(0, of_op, cycles);
    step_stage[newest]  = level;
    step_offset[newest] = first_bit >> level << level;
  end
endtask

// A cost has a byte for each of these, at stage 0 and then at all higher stages.
localparam BEFORE = 0, CHUNK = 1, AFTER = 2;
function automatic integer cost_at(input [47:0] cost, input integer part, input integer level);
  cost_at = {24'd0, cost[8*part+(level==0?0 : 24)+:8]};
endfunction

function automatic [47:0] with_chunk_cycles(input [47:0] cost, input [7:0] cycles);
  begin
    with_chunk_cycles = cost;
    with_chunk_cycles[8*CHUNK+:8] = cycles;
    with_chunk_cycles[24+8*CHUNK+:8] = cycles;
  end
endfunction
