"""Users' arrays, in the few forms that the native module reads."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._error import Error

Scale: TypeAlias = Literal["real", "quantised"]
Bits: TypeAlias = NDArray[np.uint8]


@dataclass(frozen=True)
class Llrs:
    """A row for each frame, in C order, and what the numbers mean."""

    array: NDArray[Any]
    received: bool
    quantised: bool | None
    is_single: bool


def _rows(given: ArrayLike, what: str, kinds: str, width: int, hint: str) -> NDArray[Any]:
    if np.ma.is_masked(given):
        raise Error(f"some of the {what} are masked; fill them first")
    array = np.asarray(given)
    if array.dtype.kind not in kinds:
        raise Error(f"the {what} have dtype {array.dtype}; give integers or real numbers")
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        if array.ndim == 2 and array.shape[0] == width:
            hint = "; a frame is a row, so transpose them"
        raise Error(f"the {what} have shape {array.shape}; give (frames, {width}) or ({width},){hint}")
    return array


def _readable(array: NDArray[Any]) -> NDArray[Any]:
    """The same numbers in a native float or signed integer. One that is so already is not copied."""
    size = array.dtype.itemsize
    if array.dtype.kind == "f":
        dtype = "f4" if size <= 4 else "f8"
    elif array.dtype.kind == "i":
        dtype = f"i{size}"
    elif size < 8:
        dtype = f"i{2 * size}"
    else:
        array = np.minimum(array, np.uint64(2**63 - 1))
        dtype = "i8"
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def llrs(given: ArrayLike, sizes: dict[str, int], received: bool, scale: Scale | None) -> Llrs:
    """Checks the shape and the type of one frame or many."""
    if scale not in (None, "real", "quantised"):
        raise Error(f'{scale!r} is not a scale; use "real" or "quantised"')
    sent, stored = sizes["transmitted_bits"], sizes["llrs"]
    hint = ""
    if sent != stored and not received:
        hint = f"; for the {sent} LLRs as they were sent, add received=True"
    array = _rows(given, "LLRs", "fiu", sent if received else stored, hint)
    return Llrs(
        array=_readable(np.atleast_2d(array)),
        received=bool(received),
        quantised=None if scale is None else scale == "quantised",
        is_single=array.ndim == 1,
    )


def payloads(given: ArrayLike, width: int) -> Bits:
    """Checks that one payload or many hold bits, and keeps their shape."""
    array = _rows(given, "payloads", "bfiu", width, ", without any CRC")
    wrong = np.argwhere((array != 0) & (array != 1))
    if len(wrong):
        place = tuple(wrong[0].tolist())
        raise Error(f"payloads{list(place)} is {array[place]}, which is not a bit; give 0 or 1")
    return array.astype(np.uint8)


def width_of(given: ArrayLike, widths: list[int]) -> int:
    """The width of the rows if that is one of `widths`, and otherwise the first of those."""
    shape = np.shape(given)
    return shape[-1] if shape and shape[-1] in widths else widths[0]
