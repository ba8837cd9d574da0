"""Frames through the reference decoder, with polarsim watching."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge

import polarsim
from polarsim.cocotb import Monitor

LLR_BITS = 5


async def reset(dut):
    dut.reset.value = 1
    dut.start.value = 0
    await ClockCycles(dut.clk, 4)
    dut.reset.value = 0


async def load(dut, llrs):
    dut.start.value = 1
    await RisingEdge(dut.clk)
    dut.start.value = 0
    for low, high in llrs.reshape(-1, 2) % 2**LLR_BITS:
        dut.load_llrs.value = int(high << LLR_BITS | low)
        await RisingEdge(dut.clk)


@cocotb.test()
async def decodes_as_the_model_does(dut):
    design = polarsim.Design("../decoder.ron")
    dut.frozen.value = sum(int(is_frozen) << index for index, is_frozen in enumerate(design.frozen))
    Clock(dut.clk, 10, "ns").start()
    await reset(dut)

    async with Monitor(dut, design, "../map.ron") as monitor:
        for number, llrs in enumerate(design.frames(20, ebn0_db=2).llrs, start=1):
            monitor.expect(llrs)
            await load(dut, llrs)
            if number == 10:
                # A reset may cut a frame short.
                await ClockCycles(dut.clk, 7)
                await reset(dut)
            else:
                # The next frame starts in the cycle of `done`.
                await RisingEdge(dut.done)
