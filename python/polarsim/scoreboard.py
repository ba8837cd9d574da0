"""The judge of `check`, live in a testbench."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _native
from ._arrays import Scale
from ._types import FilePath
from ._types import Wiring as Wiring
from .design import Design
from .errors import Error, Mismatch, _warn
from .results import CheckReport


class Judge:
    """What `Scoreboard` and cocotb's `Monitor` share."""

    design: Design
    """The model."""

    def __init__(self, design: Design | FilePath, map: FilePath, wiring: Wiring) -> None:
        self.design = design if isinstance(design, Design) else Design(design)
        self._native = _native.Scoreboard(self.design._native, map, wiring)
        self._frame_lengths = _native.Scoreboard.frame_lengths(self.design._native, map)

    def expect(self, llrs: ArrayLike, *, received: bool = False, scale: Scale | None = None) -> None:
        """Gives the LLRs of the next frame or frames, at any time before each one's decode begins.

        They are as for `Design.decode`. If the map has `configs`, each frame has its own length.
        """
        sizes = self.design._sizes
        if not received:
            sizes = {**sizes, "llrs": _arrays.width_of(llrs, self._frame_lengths)}
        given = _arrays.llrs(llrs, sizes, received, scale)
        # Frames together could be mistaken for one frame of a longer code.
        is_ambiguous = given.array.size in self._frame_lengths and len(given.array) > 1
        for rows in np.vsplit(given.array, len(given.array) if is_ambiguous else 1):
            _warn(self._native.expect(replace(given, array=rows)))

    def discard(self) -> None:
        """Drops the LLRs of the frames that have not begun, as after a reset."""
        self._native.discard()

    def _judge_values(self, ticks: int, values: list[tuple[int, str]]) -> None:
        failure = self._native.step(ticks, values)
        if failure is not None:
            raise Mismatch(CheckReport(failure))

    def _finish(self) -> CheckReport:
        report = CheckReport(self._native.finish())
        if not report.passed:
            raise Mismatch(report)
        return report


def digits(name: str, value: Any, width: int) -> str:
    """An integer in two's complement. Anything else must print as a digit for each bit."""
    if not isinstance(value, numbers.Integral) and not hasattr(value, "dtype"):
        return str(value)
    number = int(value)
    if number != value or not -(1 << (width - 1)) <= number < 1 << width:
        raise Error(f"`{name}` has {width} bit(s), and its value is {value}; give a whole number that fits")
    return format(number % (1 << width), f"0{width}b")


class Scoreboard(Judge):
    """Holds any simulation against the model, an edge at a time. For cocotb, see `polarsim.cocotb.Monitor`.

    `signals` gives the width of each signal that `map` names. With `timing_only`, no LLRs are given.
    """

    def __init__(
        self,
        design: Design | FilePath,
        map: FilePath,
        signals: Mapping[str, int],
        *,
        timing_only: bool = False,
    ) -> None:
        wires = [(name, _arguments.count(name, width), False) for name, width in signals.items()]
        super().__init__(design, map, Wiring(wires, timing_only))
        self._wires = {name: (number, width) for number, (name, width, _) in enumerate(wires)}

    def edge(self, time_ns: float, values: Mapping[str, Any]) -> None:
        """Judges a clock edge, and raises `Mismatch` at the first wrong cycle or value.

        `values` has what a flip-flop would take at this edge: integers, or strings of 0, 1, x and z.
        """
        if not (math.isfinite(time_ns) and 0 <= time_ns < 1e16):
            raise Error(f"the time is {time_ns} ns; give 0 to 1e16")
        given = []
        for name, value in values.items():
            if name not in self._wires:
                raise Error(f"`{name}` is not among the scoreboard's signals: {', '.join(self._wires)}")
            number, width = self._wires[name]
            given.append((number, digits(name, value, width)))
        self._judge_values(round(time_ns * 1000), given)

    def finish(self) -> CheckReport:
        """Ends the check. It raises `Mismatch` unless a whole frame was seen, and none is left unfinished."""
        return self._finish()
