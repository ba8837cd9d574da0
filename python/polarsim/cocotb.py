"""A cocotb monitor that holds the RTL against the model while it runs."""

from types import TracebackType
from typing import Any

import cocotb
from cocotb import simtime
from cocotb.task import Task
from cocotb.triggers import Event, First, ReadOnly, Timer, current_gpi_trigger

from ._cocotb_signals import signals_below
from ._types import FilePath
from .design import Design
from .errors import Error
from .results import CheckReport
from .scoreboard import Judge, Wiring

__all__ = ["Monitor"]


class Monitor(Judge):
    """Fails the test at the first wrong cycle or value, with the message of `polarsim check`.

    ```
    async with Monitor(dut, "decoder.ron", "map.ron") as monitor:
        monitor.expect(llrs)
        await send(dut, llrs)
    ```

    The map names signals from `dut` on, with or without the path of `dut` itself. With `timing_only`,
    no LLRs are given.

    What a coroutine reads just after an edge is the old value in one simulator and the new one in another.
    So the monitor reads nothing there. It notes the values at the end of each time step, as a dump does,
    and the map's `clock` samples those.
    """

    report: CheckReport | None = None
    """The verdict, once it has finished."""

    def __init__(
        self, dut: Any, design: Design | FilePath, map: FilePath, *, timing_only: bool = False
    ) -> None:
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
        self._has_judged = Event()
        self._longest_pause = 1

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
        before = simtime.get_sim_time()
        while True:
            if not isinstance(current_gpi_trigger(), ReadOnly):
                await ReadOnly()
            now = simtime.get_sim_time()
            self._longest_pause = max(self._longest_pause, now - before)
            before = now

            self._judge_values(now, [(wire, self._signals[wire].digits()) for wire in self._changed])
            self._changed.clear()
            self._has_changed.clear()
            self._has_judged.set()
            await self._has_changed.wait()

    async def _wait_for_frame(self) -> None:
        """Lets a frame under way end. Neither a stopped clock nor a `done` that never comes can hang it."""
        most_waits = 4 * (self.design.latency()["cycles"]["total"] + 64)
        for _ in range(most_waits):
            self._has_judged.clear()
            await First(self._has_judged.wait(), Timer(2 * self._longest_pause, "step"))
            if not (self._has_judged.is_set() and self._native.is_busy()):
                return

    def _stop(self) -> None:
        for task in self._tasks:
            task.cancel()

    async def finish(self) -> CheckReport:
        """Waits for a frame under way, and ends the check. `async with` does that for you.

        It raises `Mismatch` unless a whole frame was seen, and none is left unfinished.
        """
        await self._wait_for_frame()
        self._stop()
        self.report = self._finish()
        cocotb.log.info("%s", self.report)
        return self.report

    async def __aenter__(self) -> "Monitor":
        self.start()
        return self

    async def __aexit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is None:
            await self.finish()
        else:
            self._stop()
