"""A cocotb test of the reference list decoder."""

import os
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

import polarsim
from polarsim.cocotb import Monitor


@cocotb.test()
async def frames_back_to_back(dut):
    design = polarsim.Design(Path(__file__).with_name("list.ron"))
    dut.frozen.value = sum(int(is_frozen) << index for index, is_frozen in enumerate(design.frozen))
    dut.reset.value = 1
    dut.start.value = 0
    Clock(dut.clk, 10, "ns").start()
    await ClockCycles(dut.clk, 4)
    dut.reset.value = 0

    frames = design.frames(8, ebn0_db=1).llrs
    async with Monitor(dut, design, os.environ["MAP"]) as monitor:
        monitor.expect(frames)
        for llrs in frames:
            dut.start.value = 1
            await RisingEdge(dut.clk)
            dut.start.value = 0
            for low, high in llrs.reshape(-1, 2) % 32:
                dut.load_llrs.value = int(high << 5 | low)
                await RisingEdge(dut.clk)
            # `done` is combinational, and has glitches.
            await FallingEdge(dut.clk)
            while not dut.done.value:
                await FallingEdge(dut.clk)
    assert len({frame["measured_cycles"] for frame in monitor.report["frames"]}) > 1
