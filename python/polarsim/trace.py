"""A cycle trace, as columns."""

import html
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._types import FilePath
from .results import Report

Columns: TypeAlias = dict[str, NDArray[Any]]

# Up to here the picture shows each PE in each cycle.
_SMALL_CYCLES = 96
_SMALL_PES = 8
_SHOWN_ROWS = 16


def _columns(table: Mapping[str, Any]) -> Columns:
    return {
        name: np.array(cells, dtype=object) if isinstance(cells, list) else cells
        for name, cells in table.items()
    }


def html_table(rows: list[list[Any]], header: list[str] | None = None) -> str:
    """Rows of values, each as text."""
    lines = ["<table>"]
    if header:
        lines.append("<tr>" + "".join(f"<th>{html.escape(name)}</th>" for name in header) + "</tr>")
    for row in rows:
        lines.append("<tr>" + "".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) + "</tr>")
    return "\n".join([*lines, "</table>"])


class Trace(Columns):
    """A row for each busy PE and cycle, as a dict of columns: `pandas.DataFrame(trace)`.

    The columns are those of a .csv trace. A missing number is NaN.
    """

    cycles: Columns
    """A row for each cycle, stalls included: `pandas.DataFrame(trace.cycles)`."""
    report: Report
    """The result of `polarsim run`."""

    def __init__(self, design: _native.Design, frames: _native.Frames) -> None:
        traced = frames.trace(design)
        super().__init__(_columns(traced["pes"]))
        self.cycles = _columns(traced["cycles"])
        self.report = Report(traced["run"])
        self._overview = traced["overview"]
        self._design = design
        self._frames = frames

    def save(self, path: FilePath, cycles: str | None = None) -> None:
        """Writes the trace as `--trace` does. `cycles` keeps a window, such as "1:48"."""
        self._frames.save_trace(self._design, path, cycles)

    def _cycle_count(self) -> int:
        return len(self.cycles.get("cycle", []))

    def _picture(self) -> str:
        if self._cycle_count() > _SMALL_CYCLES or self._design.pes > _SMALL_PES:
            return self._overview
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "trace.svg")
            self.save(path)
            return path.read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Trace of {self._design.name}: {self._cycle_count()} cycles; columns {', '.join(self)}>"

    def _repr_html_(self) -> str:
        shown = [cells[:_SHOWN_ROWS] for cells in self.cycles.values()]
        rows = [list(row) for row in zip(*shown, strict=True)]
        table = html_table(rows, list(self.cycles))
        return f"{self._picture()}{table}<p>{len(rows)} of {self._cycle_count()} cycles</p>"
