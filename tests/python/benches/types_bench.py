"""A cocotb test of types.sv or vhdl_types.vhd. DECODING is the map's expression."""

import os
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from polarsim.cocotb import Monitor


@cocotb.test()
async def one_frame(dut):
    Path("map.ron").write_text(f'(clock: "clk", decoding: "{os.environ["DECODING"]}")')
    Clock(dut.clk, 10, "ns").start(start_high=False)
    async with Monitor(dut, "fig3-p2", "map.ron", timing_only=True):
        await ClockCycles(dut.clk, 25)
