"""A design's signals under cocotb, named and read as a dump has them.

cocotb's public view of a signal loses an integer's X, and makes up a range where the simulator gives none.
So this module also asks the simulator's own handle, which is cocotb's `_handle`.
"""

import logging
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import cocotb
from cocotb import handle

from .scoreboard import digits

# The words of a larger memory cannot be named in a map.
_MAX_ARRAY = 4096
_VHDL_INTEGER_BITS = 32

_VECTORS = (handle.LogicArrayObject, handle.PackedObject)
_NUMBERS = (handle.IntegerObject, handle.EnumObject)


class Signal:
    """Anything in the design that has bits."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self._width = len(source)

    def wire(self, scope: str) -> tuple[str, int, bool]:
        """Its name below `scope` with any declared range, its width, and whether it is signed."""
        name = self.source._path.removeprefix(scope + ".")
        if self._has_declared_range():
            name += f"[{self.source.left}:{self.source.right}]"
        return name, self._width, self._is_signed_integer()

    def _has_declared_range(self) -> bool:
        if not isinstance(self.source, _VECTORS):
            return False
        # cocotb makes up the range 0 to width - 1 for GHDL's integers and enumerations, and for Icarus's
        # parameters and memory words. That range would turn their bits round.
        if not self.source._handle.get_indexable():
            return False
        return bool(abs(self.source.left - self.source.right) + 1 == self._width)

    def _is_signed_integer(self) -> bool:
        if isinstance(self.source, _NUMBERS):
            return bool(self.source.is_signed)
        # GHDL shows an integer as 32 bits without a range or a sign.
        is_ghdl = cocotb.SIM_NAME.startswith("GHDL")
        return is_ghdl and self._width == _VHDL_INTEGER_BITS and not self._has_declared_range()

    def digits(self) -> str:
        """Its value now, with a digit for each bit."""
        if self._is_number_with_digits:
            return str(self.source._handle.get_signal_val_binstr())
        return digits(self.source._path, self.source.value, self._width)

    @cached_property
    def _is_number_with_digits(self) -> bool:
        """Whether it is an integer or an enumeration whose digits the simulator gives.

        Its `value` would be a Python int, with 0 for each X and Z. A VHDL number has no X, and a simulator
        need not give digits for one.
        """
        if not isinstance(self.source, _NUMBERS):
            return False
        try:
            text = self.source._handle.get_signal_val_binstr()
        except RuntimeError:
            return False
        return len(text) == self._width and set(text.lower()) <= set("01xz")


def _signals(scope: Any) -> Iterator[Signal]:
    for child in scope:
        if isinstance(child, (handle.LogicObject, *_VECTORS, *_NUMBERS)):
            if len(child) > 0:
                yield Signal(child)
        elif isinstance(child, handle.ArrayObject):
            if len(child) <= _MAX_ARRAY:
                yield from _signals(child)
        elif isinstance(child, handle.HierarchyObject | handle.HierarchyArrayObject):
            yield from _signals(child)


def signals_below(dut: Any) -> list[Signal]:
    """Finds them all, without cocotb's warning about each function and task on the way."""
    log = logging.getLogger("gpi")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        return list(_signals(dut))
    finally:
        log.setLevel(level)
