// The steps that make partial sums, and what a reader of those has to wait for.

// The newest partial sums: their stage, and how far both lists are when they have been written.
// Until the first are made, both are 0.
integer sums_stage, sums_own, sums_unit;
// The step that writes each of their chunks, if they have chunks; and the last step of a `combine`.
reg sums_have_chunks;
integer sums_writers[0:`N-1];
integer last_combine;

task automatic need_sums(input integer own, input integer of_unit, input is_read);
  {step_after_own[newest], step_after_unit[newest], step_reads_sums[newest]} = {own, of_unit, is_read};
endtask

// The newest step is a chunk of g, whose last partial sum is `last_bit`.
task automatic need_sums_of_g(input integer level, input integer last_bit);
  integer writer;
  begin
    writer = sums_writers[last_bit/`SUMS_WIDTH];
    if (`SUMS_PORTS == 1 || level == sums_stage && !sums_have_chunks) need_sums(sums_own, sums_unit, 1);
    else if (level == sums_stage && `OVERLAPPED != 0) need_sums(sums_own, writer + 1, 1);
    else if (level == sums_stage) need_sums(writer + 1, 0, 1);
    if (`SUMS_PORTS == 2 && `OVERLAPPED != 0) step_after_port[newest] = last_combine;
  end
endtask

task automatic add_sums(input integer of_op, input [47:0] cost, input integer level);
  integer part, cycles;
  reg is_beside, reads_alone;
  begin
    is_beside = `OVERLAPPED != 0;
    reads_alone = of_op == COMBINE && `SUMS_PORTS == 1;
    cycles = cost_at(cost, CHUNK, level);
    add(is_beside, IDLE, cost_at(cost, BEFORE, level));
    for (part = 0; cycles != 0 && part < parts(1 << level, `SUMS_WIDTH); part = part + 1) begin
      if (reads_alone) add(is_beside, SUMS_READ, `SUMS_LATENCY == 0 ? 1 : `SUMS_LATENCY);
      else add(is_beside, of_op, cycles);
      if (part == 0 && of_op == STORE) need_sums(step_release[newest], 0, 0);
      if (part == 0 && of_op == COMBINE) need_sums(sums_own, sums_unit, !reads_alone);
      if (reads_alone) add(is_beside, of_op, cycles);
      sums_writers[part] = newest;
    end
    if (cycles != 0 && of_op == COMBINE) last_combine = newest;

    // Without a chunk, they are written at the end of the overhead.
    if (cycles == 0) add(is_beside, IDLE, cost_at(cost, AFTER, level));
    sums_stage = level;
    sums_have_chunks = cycles != 0;
    sums_own = own_end;
    if (sums_unit == 0) sums_unit = STEPS;
    if (cycles + cost_at(cost, BEFORE, level) + cost_at(cost, AFTER, level) != 0) sums_unit = unit_end;
    if (cycles != 0) add(is_beside, IDLE, cost_at(cost, AFTER, level));
  end
endtask
