"""cocotb tests of how the monitor's block ends. test_monitor_block.py says which of them must fail."""

from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, Event, FallingEdge, Timer, with_timeout

import polarsim
from polarsim.cocotb import Monitor

RIGHT_CYCLES = 16
PERIOD_NS = 10


async def power_up(dut, divisor=1):
    dut.start.value = 0
    dut.divisor.value = divisor
    clock = Clock(dut.clk, PERIOD_NS, "ns")
    clock.start(start_high=False)
    await ClockCycles(dut.clk, 2)
    return clock


def watch(dut, **options):
    # The monitor follows `clk` too, as it follows the fast clock of a decoder with a clock enable.
    Path("map.ron").write_text('(clock: "slow_clk", decoding: "busy && !$isunknown(clk)")')
    return Monitor(dut, "fig3-p2", "map.ron", timing_only=True, **options)


async def begin_frame(dut, cycles=RIGHT_CYCLES):
    """It returns in the frame's second cycle."""
    await ClockCycles(dut.slow_clk, 2, FallingEdge)
    dut.cycles.value = cycles
    dut.start.value = 1
    await FallingEdge(dut.slow_clk)
    dut.start.value = 0
    await FallingEdge(dut.slow_clk)


async def whole_frame(dut, cycles=RIGHT_CYCLES):
    await begin_frame(dut, cycles)
    await ClockCycles(dut.slow_clk, cycles + 4)


async def check_another_frame(dut):
    """It drives a signal at once, which cocotb refuses in the ReadOnly phase."""
    dut.start.value = 0
    await ClockCycles(dut.slow_clk, 2 * RIGHT_CYCLES)
    async with watch(dut) as monitor:
        await whole_frame(dut)
    assert len(monitor.report["frames"]) == 1


async def pause(clock, time_ns):
    clock.stop()
    await Timer(time_ns, "ns")
    clock.start(start_high=False)


async def end_test_after(time_ns):
    await Timer(time_ns, "ns")
    cocotb.end_test()


# The test goes on after the block.


@cocotb.test()
async def goes_on_after_a_pass(dut):
    await power_up(dut)
    async with watch(dut):
        await whole_frame(dut)
    await check_another_frame(dut)


@cocotb.test()
async def goes_on_after_a_wait_for_the_frame(dut):
    await power_up(dut)
    async with watch(dut):
        await begin_frame(dut)
    await check_another_frame(dut)


# The test catches a mismatch.


@cocotb.test()
async def catches_a_mismatch_within_the_block(dut):
    await power_up(dut)
    with pytest.raises(polarsim.Mismatch, match="frame 1"):
        async with watch(dut):
            await begin_frame(dut, RIGHT_CYCLES + 1)
            began_ns = get_sim_time("ns")
            await Event().wait()
    assert get_sim_time("ns") - began_ns < RIGHT_CYCLES * PERIOD_NS
    await check_another_frame(dut)


@cocotb.test()
async def catches_a_mismatch_within_a_timeout(dut):
    await power_up(dut)
    with pytest.raises(polarsim.Mismatch, match="frame 1"):
        async with watch(dut):
            await with_timeout(whole_frame(dut, RIGHT_CYCLES + 1), 1, "ms")
    await check_another_frame(dut)


@cocotb.test()
async def catches_a_mismatch_in_the_wait(dut):
    await power_up(dut)
    with pytest.raises(polarsim.Mismatch, match="frame 1"):
        async with watch(dut):
            await begin_frame(dut, RIGHT_CYCLES + 1)
    await check_another_frame(dut)


@cocotb.test()
async def catches_a_decoder_that_never_began(dut):
    await power_up(dut)
    with pytest.raises(polarsim.Mismatch, match="no whole frame"):
        async with watch(dut):
            await ClockCycles(dut.clk, 2)
    await check_another_frame(dut)


@cocotb.test()
async def catches_two_monitors_at_one_edge(dut):
    await power_up(dut)
    with pytest.raises(polarsim.Mismatch, match="frame 1"):
        async with watch(dut), watch(dut):
            await whole_frame(dut, RIGHT_CYCLES + 1)
    await check_another_frame(dut)


@cocotb.test()
async def catches_a_mismatch_from_finish(dut):
    await power_up(dut)
    monitor = watch(dut)
    monitor.start()
    await begin_frame(dut, RIGHT_CYCLES + 1)
    with pytest.raises(polarsim.Mismatch, match="frame 1"):
        await monitor.finish()
    await check_another_frame(dut)


@cocotb.test()
async def catches_its_own_error(dut):
    await power_up(dut)
    with pytest.raises(KeyError):
        async with watch(dut):
            raise KeyError
    await check_another_frame(dut)


@cocotb.test()
async def mismatch_without_a_block(dut):
    await power_up(dut)
    watch(dut).start()
    await whole_frame(dut, RIGHT_CYCLES + 1)


# The test ends within the block.


@cocotb.test()
async def ends_before_any_frame(dut):
    await power_up(dut)
    async with watch(dut):
        await ClockCycles(dut.clk, 2)
        cocotb.end_test()


@cocotb.test()
async def is_passed_before_any_frame(dut):
    await power_up(dut)
    async with watch(dut):
        cocotb.pass_test()


@cocotb.test()
async def ends_within_a_frame(dut):
    await power_up(dut)
    async with watch(dut):
        await begin_frame(dut)
        cocotb.end_test()
    raise AssertionError("the test has not ended")


@cocotb.test()
async def is_ended_before_any_frame(dut):
    await power_up(dut)
    async with watch(dut):
        cocotb.start_soon(end_test_after(50))
        await Event().wait()


@cocotb.test()
async def is_ended_within_a_timeout(dut):
    await power_up(dut)
    async with watch(dut):
        cocotb.start_soon(end_test_after(50))
        await with_timeout(Event().wait(), 1, "ms")


@cocotb.test()
async def is_ended_in_the_wait(dut):
    await power_up(dut)
    async with watch(dut):
        await begin_frame(dut)
        cocotb.start_soon(end_test_after(50))


@cocotb.test()
async def is_ended_after_a_frame(dut):
    await power_up(dut)
    async with watch(dut):
        await whole_frame(dut)
        cocotb.start_soon(end_test_after(50))
        await Event().wait()


async def watch_forever(dut):
    async with watch(dut):
        await Event().wait()


@cocotb.test()
async def leaves_a_block_open_in_another_task(dut):
    await power_up(dut)
    cocotb.start_soon(watch_forever(dut))
    await ClockCycles(dut.clk, 5)


@cocotb.test(expect_error=KeyError)
async def has_its_own_error_beside_an_open_block(dut):
    await power_up(dut)
    cocotb.start_soon(watch_forever(dut))
    await ClockCycles(dut.clk, 5)
    raise KeyError


@cocotb.test()
async def cancels_a_block(dut):
    await power_up(dut)
    task = cocotb.start_soon(watch_forever(dut))
    await ClockCycles(dut.clk, 5)
    task.cancel()
    await check_another_frame(dut)


# The block ends while a frame is under way.


@cocotb.test()
@cocotb.parametrize(periods=[5, 50_000])
async def clock_pauses(dut, periods):
    clock = await power_up(dut)
    async with watch(dut):
        await begin_frame(dut)
        cocotb.start_soon(pause(clock, periods * PERIOD_NS))


@cocotb.test()
async def clock_pauses_within_a_longer_timeout(dut):
    clock = await power_up(dut)
    async with watch(dut, timeout_ns=2e9):
        await begin_frame(dut)
        cocotb.start_soon(pause(clock, 1e9))


@cocotb.test()
async def few_edges_count(dut):
    await power_up(dut, divisor=200)
    async with watch(dut):
        await begin_frame(dut)


@cocotb.test()
async def clock_stops(dut):
    clock = await power_up(dut)
    async with watch(dut):
        await begin_frame(dut)
        clock.stop()


@cocotb.test()
async def frame_outlasts_the_timeout(dut):
    await power_up(dut, divisor=200)
    async with watch(dut, timeout_ns=5000):
        await begin_frame(dut)


@cocotb.test()
async def gives_a_bad_timeout(dut):
    for timeout_ns in [0, -1, float("nan"), float("inf"), "1 ms"]:
        with pytest.raises(polarsim.Error, match="timeout_ns"):
            watch(dut, timeout_ns=timeout_ns)
