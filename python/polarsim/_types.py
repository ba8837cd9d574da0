"""Types that the package shares with the stub of the native module."""

import os
from dataclasses import dataclass
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Wiring:
    """A testbench's signals, each as its name, its width and whether it is signed, and how it gives them."""

    wires: list[tuple[str, int, bool]]
    timing_only: bool
    scope: str | None = None
    finds_edges: bool = False
    tick_exponent: int = -12
