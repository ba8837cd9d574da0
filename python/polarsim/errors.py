"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType

from ._error import Error as Error
from .results import CheckReport


class InternalError(RuntimeError):
    """A bug in polarsim. The interpreter is unharmed."""


class InputWarning(UserWarning):
    """Input that is allowed, but may not mean what you think."""


class Mismatch(AssertionError):
    """The RTL differs from the model. The message is `check`'s, and `report` has the details."""

    def __init__(self, report: CheckReport) -> None:
        super().__init__(report)
        self.report = report


def _warn(notes: Iterable[str]) -> None:
    """Warns at the line that called the package."""
    for note in notes:
        level = 1
        frame: FrameType | None = sys._getframe()
        while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
            level += 1
            frame = frame.f_back
        warnings.warn(note, InputWarning, stacklevel=level)
