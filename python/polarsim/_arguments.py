"""Users' values, as the native module takes them."""

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._error import Error


def ron(value: Any) -> str:
    """A value as `--set` takes it. A string is RON already, such as "Ssc" or "N/2"."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if value is None or isinstance(value, str | int | float):
        return str(value)
    if isinstance(value, os.PathLike):
        return '"' + os.fsdecode(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, Mapping):
        return "(" + ", ".join(f"{name}: {ron(part)}" for name, part in value.items()) + ")"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(map(ron, value)) + "]"
    raise Error(f"{value!r} cannot stand in a config; give a number, a list, a dict, or RON as a string")


def settings(given: Mapping[str, Any] | None) -> list[tuple[str, str]]:
    """Paths and their RON values, in order."""
    if given is None:
        return []
    if not isinstance(given, Mapping):
        raise Error(f'the settings are {given!r}; give a dict, such as {{"pe.count": 8}}')
    return [(path, ron(value)) for path, value in given.items()]


def axis(path: str, values: Any) -> str:
    """A field and its values, as `--vary` takes them."""
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        return f"{path}=" + ",".join(map(ron, values))
    return f"{path}={ron(values)}"


def count(name: str, value: object, least: int = 0, most: int = 2**64 - 1) -> int:
    """A whole number, which may be written as 1e6."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    number: Any = value
    if not (is_number and least <= number <= most and number == int(number)):
        raise Error(f"{name} is {value!r}; give a whole number from {least} to {most}")
    return int(number)


def threads(value: int | None) -> int | None:
    """None stands for every CPU core."""
    return None if value is None else count("threads", value, 1, 1024)


def limits(max_frames: float, min_errors: float, seed: int, thread_count: int | None) -> _native.Limits:
    """When a measurement stops."""
    return _native.Limits(
        count("max_frames", max_frames),
        count("min_errors", min_errors),
        count("seed", seed),
        threads(thread_count),
    )


def noises(**channels: Any) -> list[dict[str, float]]:
    """The points of the one channel that is given, if any."""
    given = {name: values for name, values in channels.items() if values is not None}
    if len(given) > 1:
        raise Error(f"{' and '.join(given)} are different channels; give one")
    points = []
    for name, values in given.items():
        array = np.atleast_1d(values)
        if array.dtype.kind not in "fiu" or array.ndim != 1 or array.size == 0:
            raise Error(f"{name} is {values!r}; give a number, or a list of numbers")
        points += [{name: float(value)} for value in array]
    return points


def awgn(ebn0_db: float | None) -> dict[str, float] | None:
    """One point, or the config's own channel."""
    if np.ndim(0 if ebn0_db is None else ebn0_db) != 0:
        raise Error(f"ebn0_db is {ebn0_db!r}; give one number")
    return next(iter(noises(ebn0_db=ebn0_db)), None)
