"""A cocotb test that plays each saved mutant to a monitor, and writes verdicts.json."""

import json
from pathlib import Path

import cocotb
import numpy as np
from cocotb.triggers import Timer
from saved_mutants import read_subjects

import polarsim
from polarsim.cocotb import Monitor

HALF_PERIOD_NS = 5


def drive(block, row, previous):
    """Sets each register as it is before the edge of `row`."""
    for name, digits in row.items():
        if name == "clk":
            block.clk.value = 0
        elif digits != previous.get(name):
            block[name].value = digits


async def passes(block, subject, design, mutant):
    # The monitor must not see the last row of the mutant before this one.
    previous = mutant.rows[0] if mutant.rows else {}
    drive(block, previous, {})
    await Timer(HALF_PERIOD_NS, "ns")

    # The clock stops with the table, so a frame that is still under way will never end.
    map_path = subject.folder / "map.ron"
    monitor = Monitor(block, design, map_path, timing_only=subject.is_timing_only, timeout_ns=1)
    try:
        async with monitor:
            if subject.has_llr_file:
                monitor.expect(np.loadtxt(subject.folder / "llrs.txt", dtype=int))
            for row in mutant.rows:
                drive(block, row, previous)
                previous = row
                await Timer(HALF_PERIOD_NS, "ns")
                block.clk.value = row["clk"]
                await Timer(HALF_PERIOD_NS, "ns")
    except (polarsim.Mismatch, polarsim.Error) as failure:
        cocotb.log.info("%s/%s: %s", subject.folder, mutant.number, failure)
        return False
    return True


@cocotb.test()
async def play_all(dut):
    verdicts = {}
    for subject in read_subjects():
        design = polarsim.Design(subject.folder / "config.ron")
        block = dut[subject.block]
        verdicts[subject.block] = {
            mutant.number: await passes(block, subject, design, mutant) for mutant in subject.mutants
        }
    Path("verdicts.json").write_text(json.dumps(verdicts))
