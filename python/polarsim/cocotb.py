"""A cocotb monitor that holds the RTL against the model while it runs."""

import numbers
from asyncio import CancelledError
from types import TracebackType
from typing import Any

import cocotb
from cocotb import simtime
from cocotb.task import Task, current_task
from cocotb.triggers import Event, First, ReadOnly, Timer, current_gpi_trigger

from ._clock_period import ClockPeriod
from ._cocotb_signals import signals_below
from ._cocotb_tasks import (
    ends_test_well,
    fail_ending_test,
    is_being_cancelled,
    is_test_about_to_pass,
    survive_cancellation,
)
from ._types import FilePath
from .design import Design
from .errors import Error, Mismatch
from .results import CheckReport
from .scoreboard import Judge, Wiring

__all__ = ["Monitor"]

# By default, a frame under way may take this many clock periods for each cycle of the model, since a clock
# enable slows every cycle. The spare periods are for a clock that pauses, and for neighbours that stall.
_PERIODS_PER_CYCLE = 100
_SPARE_PERIODS = 100_000
# The period that is taken until the clock has shown one.
_ASSUMED_PERIOD_NS = 1000
_MAX_TIMEOUT_NS = 1e12
# A simulator counts its steps in 63 bits, and some of them have passed.
_MAX_WAIT_STEPS = 2**62


def _steps(time_ns: float) -> int:
    return simtime.convert(time_ns, "ns", to="step", round_mode="ceil")


async def _leave_read_only_phase() -> None:
    """The monitor judges in the phase in which nothing can be driven. The test must not go on there."""
    if isinstance(current_gpi_trigger(), ReadOnly):
        await Timer(1, "step")


class Monitor(Judge):
    """Fails the test at the first wrong cycle or value, with the message of `polarsim check`.

    ```
    async with Monitor(dut, "decoder.ron", "map.ron") as monitor:
        monitor.expect(llrs)
        await send(dut, llrs)
    ```

    At a wrong cycle or value the block is cut short, and `async with` raises `Mismatch`.

    The map names signals from `dut` on, with or without the path of `dut` itself. With `timing_only`,
    no LLRs are given. `timeout_ns` is the longest that `finish` waits for a frame under way. By default it is
    100 clock periods for each cycle of the model's frame, and 100,000 periods more.

    What a coroutine reads just after an edge is the old value in one simulator and the new one in another.
    So the monitor reads nothing there. It notes the values at the end of each time step, as a dump does,
    and the map's `clock` samples those.
    """

    report: CheckReport | None = None
    """The verdict, once it has finished."""

    def __init__(
        self,
        dut: Any,
        design: Design | FilePath,
        map: FilePath,
        *,
        timing_only: bool = False,
        timeout_ns: float | None = None,
    ) -> None:
        if timeout_ns is not None:
            is_number = isinstance(timeout_ns, numbers.Real)
            if not (is_number and 0 < timeout_ns <= _MAX_TIMEOUT_NS):
                raise Error(f"`timeout_ns` is {timeout_ns!r}; give a time above 0, and up to 1e12")
        self._timeout_ns = timeout_ns
        self._signals = signals_below(dut)
        wiring = Wiring(
            [signal.wire(dut._path) for signal in self._signals],
            timing_only,
            scope=dut._path,
            finds_edges=True,
            tick_exponent=simtime.time_precision,
        )
        super().__init__(design, map, wiring)
        self._tasks: list[Task[None]] = []
        self._changed = set(self._native.used_wires())
        self._has_changed = Event()
        self._clock_period = ClockPeriod()
        # It is set by each time step that leaves no frame under way, and by a failure.
        self._may_finish = Event()
        self._is_finishing = False
        # What stopped the judge: a `Mismatch`, or an `Error` such as a frame without LLRs.
        self._failure: Exception | None = None
        # The task that runs the `async with` block, and whether this monitor has cancelled that task.
        self._block: Task[Any] | None = None
        self._has_cut_block_short = False

    def start(self) -> None:
        """Begins to watch. `async with` does that for you."""
        if self._tasks or self.report is not None:
            raise Error("this monitor has been started; make another")
        for wire in sorted(self._changed):
            if not self._signals[wire].source.is_const:
                self._tasks.append(cocotb.start_soon(self._watch(wire)))
        self._tasks.append(cocotb.start_soon(self._judge()))

    async def _watch(self, wire: int) -> None:
        while True:
            await self._signals[wire].source.value_change
            self._changed.add(wire)
            self._has_changed.set()

    async def _judge(self) -> None:
        while True:
            if not isinstance(current_gpi_trigger(), ReadOnly):
                await ReadOnly()
            try:
                self._judge_time_step()
            except Exception as failure:
                self._hand_over(failure)
                return
            await self._has_changed.wait()

    def _judge_time_step(self) -> None:
        now = int(simtime.get_sim_time())
        self._clock_period.note(now, self._changed)
        self._judge_values(now, [(wire, self._signals[wire].digits()) for wire in self._changed])
        self._changed.clear()
        self._has_changed.clear()
        if not self._native.is_busy():
            self._may_finish.set()

    def _hand_over(self, failure: Exception) -> None:
        """Has `finish` or `async with` raise `failure`, where the test can catch it."""
        self._failure = failure
        if self._is_finishing:
            self._may_finish.set()
        elif self._block is None or self._block.done():
            # Nothing waits for this monitor, so its own task fails the test.
            raise failure
        elif not is_being_cancelled(self._block):
            # A block that is being cancelled needs no second push. Another monitor may have failed just now.
            self._block.cancel()
            self._has_cut_block_short = True

    def _timeout_steps(self, period: int) -> int:
        if self._timeout_ns is not None:
            return _steps(self._timeout_ns)
        cycles = int(self.design.latency()["cycles"]["total"])
        return min(period * (_PERIODS_PER_CYCLE * cycles + _SPARE_PERIODS), _MAX_WAIT_STEPS)

    async def _wait_for_frame(self) -> str | None:
        """Lets a frame under way end. If it gives up, it returns a line that says so."""
        period = self._clock_period.estimate() or _steps(_ASSUMED_PERIOD_NS)

        # What the test has just done is not judged yet, and may begin a frame.
        self._may_finish.clear()
        await First(self._may_finish.wait(), Timer(period, "step"))
        if self._may_finish.is_set() or not self._native.is_busy():
            return None

        timeout = self._timeout_steps(period)
        await First(self._may_finish.wait(), Timer(timeout, "step"))
        if self._may_finish.is_set():
            return None
        waited_ns = simtime.convert(timeout, "step", to="ns")
        return (
            f"the monitor stopped waiting for the frame under way after {waited_ns:.12g} ns; if the clock "
            "only pauses, or the decoder only waits, give the monitor a longer `timeout_ns`"
        )

    def _stop(self) -> None:
        for task in self._tasks:
            task.cancel()

    def _conclude(self, why_early: str | None) -> CheckReport:
        """Gives the verdict. `why_early` says why a frame under way was not left to end."""
        if self._failure is not None:
            raise self._failure from None
        try:
            self.report = self._finish()
        except Mismatch as mismatch:
            if why_early is not None:
                mismatch.args = (f"{why_early}\n{mismatch.report}",)
            raise
        cocotb.log.info("%s", self.report)
        return self.report

    def _conclude_at_once(self) -> None:
        """Gives the verdict when another task has ended the test, so that no more time can pass."""
        if self.report is not None:
            return
        why_early = None
        if self._native.is_busy():
            why_early = "another task ended the test, so the monitor could not wait for the frame under way"
        try:
            self._conclude(why_early)
        except Exception as failure:
            fail_ending_test(failure)

    async def finish(self) -> CheckReport:
        """Waits for a frame under way, and ends the check. `async with` does that for you.

        It raises `Mismatch` unless a whole frame was seen, and none is left unfinished. Either way,
        the test may drive signals afterwards.
        """
        why_early = None
        self._is_finishing = True
        try:
            if self._failure is None:
                why_early = await self._wait_for_frame()
            self._stop()
            await _leave_read_only_phase()
        except CancelledError:
            if is_test_about_to_pass():
                self._conclude_at_once()
            raise
        finally:
            self._is_finishing = False
        return self._conclude(why_early)

    async def __aenter__(self) -> "Monitor":
        self.start()
        self._block = current_task()
        return self

    async def __aexit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        is_cancelled = isinstance(error, CancelledError)
        try:
            if is_cancelled and self._has_cut_block_short:
                survive_cancellation()
                await self.finish()
            elif is_cancelled and is_test_about_to_pass():
                self._conclude_at_once()
            elif ends_test_well(error):
                await self.finish()
            elif self._failure is not None and error is not self._failure:
                # The block's own error goes on, and must not hide this one.
                cocotb.log.error("%s", self._failure)
        finally:
            self._stop()
