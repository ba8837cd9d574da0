"""Reads what `cargo xtask mutants --save` writes: a folder for each dump and map, with numbered mutants."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(eq=False)
class Mutant:
    """Its `rows` have the digits of each wire at each edge. Mutant 0 is the right dump."""

    number: str
    about: dict
    rows: list[dict[str, str]]

    @property
    def has_unknown_clock(self):
        return any(row["clk"] == "x" for row in self.rows)


class Subject:
    """A dump with one map, and those of its mutants that a simulator can play."""

    def __init__(self, folder):
        self.folder = folder
        # This is the name of the subject's block in Verilog.
        self.block = re.sub(r"\W", "_", folder.name)
        self.has_llr_file = (self.folder / "llrs.txt").exists()
        self.is_timing_only = not self.has_llr_file and "llrs:" not in (self.folder / "map.ron").read_text()
        self.mutants = [self._read(path) for path in sorted(self.folder.glob("*.table"))]

    @staticmethod
    def _read(path):
        names, *rows = (line.split() for line in path.read_text().splitlines())
        about = json.loads(path.with_suffix(".json").read_text())
        return Mutant(path.stem, about, [dict(zip(names, row, strict=True)) for row in rows])


def read_subjects():
    """The subjects in the folder that POLARSIM_MUTANTS names."""
    return [Subject(folder) for folder in sorted(Path(os.environ["POLARSIM_MUTANTS"]).iterdir())]
