"""What the calls return."""

import contextlib
import html
import json
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Bits
from ._error import Error
from ._types import FilePath


class Plot:
    """A picture. A notebook shows it."""

    def __init__(self, document: _native.Document) -> None:
        self._document = document

    def save(self, path: FilePath) -> None:
        """Writes it as .svg, .png or .pdf."""
        self._document.save(path)

    def _repr_svg_(self) -> str:
        return self._document.render("svg")


class Report(dict[str, Any]):
    """A command's JSON result, as a dict. `print` shows the command's text."""

    def __init__(self, document: _native.Document) -> None:
        super().__init__(json.loads(document.render("json")))
        self._document: _native.Document | None = document
        self._text = document.render("text")

    def _whole(self) -> _native.Document:
        if self._document is None:
            raise Error("a copy of a report has its data and its text only; save or render the original")
        return self._document

    def render(self, format: str) -> str:
        """The result as "text", "json", "csv", "markdown" or "svg", if it has that form."""
        return self._whole().render(format)

    def save(self, path: FilePath) -> None:
        """Writes the result as `--output` does, in the format that the extension names."""
        self._whole().save(path)

    def plot(self, chart: Literal["cycles", "memory", "fer"]) -> Plot:
        """The plot of `--plot-cycles` for error rates, or of `--plot-memory` or `--plot-fer` for a sweep."""
        return Plot(self._whole().plot(chart))

    def __str__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        return {"_document": None, "_text": self._text}

    def _repr_html_(self) -> str:
        picture = ""
        with contextlib.suppress(Error):
            picture = self.render("svg")
        return f"{picture}<pre>{html.escape(self._text)}</pre>"


class CheckReport(Report):
    """The verdict on some RTL. It is true only if that passed. `save` also takes .xml (JUnit) and .html."""

    @property
    def passed(self) -> bool:
        """Whether at least one frame was checked, and nothing at all is wrong."""
        return bool(self["passed"])

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True, eq=False)
class Decoded:
    """Decoded frames. For a single frame, each array lacks its first axis."""

    bits: Bits
    """(frames, K): the information bits in the order of u, with any CRC."""
    payload: Bits
    """(frames, A): what they carry, in the order in which `encode` takes it."""
    crc_passed: NDArray[np.bool_] | None
    """(frames,), or None without a CRC."""
    cycles: NDArray[np.int64] | None
    """(frames,), or None where frames overlap and so wait for each other."""


@dataclass(frozen=True, eq=False)
class Frames:
    """Random frames."""

    payload: Bits | None
    """(frames, A), or None if the config's `traffic` is not for the decoder."""
    llrs: NDArray[Any]
    """(frames, N): what the channel memory gets. They are integers in fixed point."""
