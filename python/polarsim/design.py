"""A decoder and its code, and the jobs on them."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _arrays, _native
from ._arrays import Bits, Scale
from ._types import FilePath
from .errors import Error, _warn
from .results import CheckReport, Decoded, Frames, Report
from .trace import Trace, html_table


class Design:
    """A checked config: a preset or a RON file, with any settings.

    Each setting is as for `--set`: `Design("nr-sc", {"pe.count": 8, "scheduler": "Ssc"})`. A string is RON.
    Numbers, bools, None, lists and dicts are written as RON for you.

    Wherever LLRs are given, a frame is a row of N, positive for bit 0. They may have any real dtype, order
    and stride. With `received=True` a frame is the E LLRs in the order sent, and de-interleaving and rate
    recovery follow. In fixed point, whole numbers are taken as quantised and any others as real, unless
    `scale` is "real" or "quantised".
    """

    def __init__(self, config: FilePath, settings: Mapping[str, Any] | None = None) -> None:
        self._config = os.fspath(config)
        self._settings = _arguments.settings(settings)
        self._source = _native.Source(self._config, self._settings)
        self._native = _native.Design(self._source)
        self._place = os.path.abspath(config) if os.path.isfile(config) else self._config
        _warn(self._native.warnings)

    @property
    def name(self) -> str:
        """The config's `name`, or else that of its file or preset."""
        return self._native.name

    @property
    def length(self) -> int:
        """N."""
        return self._native.length

    @property
    def pes(self) -> int:
        """P."""
        return self._native.pes

    @property
    def information_bits(self) -> int:
        """K, with any CRC, over all segments of a frame."""
        return self._sizes["information_bits"]

    @property
    def payload_bits(self) -> int:
        """A: the bits of a frame without any CRC."""
        return self._sizes["payload_bits"]

    @property
    def transmitted_bits(self) -> int:
        """E, or N without rate matching."""
        return self._sizes["transmitted_bits"]

    @property
    def frozen(self) -> NDArray[np.bool_]:
        """Whether each bit of u is frozen."""
        return self._native.frozen()

    @cached_property
    def _sizes(self) -> dict[str, int]:
        return self._native.sizes()

    @cached_property
    def _decoder(self) -> _native.Decoder:
        return _native.Decoder(self._native)

    def latency(self) -> Report:
        """The report of `polarsim latency`."""
        return Report(self._native.latency())

    def code(self) -> Report:
        """The report of `polarsim code`: the code, and the nodes of its pruned tree."""
        return Report(self._native.code())

    def encode(self, payloads: ArrayLike) -> Bits:
        """(frames, A) bits in, (frames, E) out, with any CRC, interleavers and rate matching."""
        bits = _arrays.payloads(payloads, self.payload_bits)
        return self._native.encode(bits.tobytes()).reshape(*bits.shape[:-1], self.transmitted_bits)

    def _decode(self, llrs: _arrays.Llrs, threads: int | None) -> tuple[Bits, "_native.Outcomes"]:
        decoder = self._decoder
        bits = np.empty((len(llrs.array), self.information_bits), np.uint8)
        outcomes = decoder.decode(llrs, bits, _arguments.threads(threads))
        _warn(outcomes["notes"])
        return bits, outcomes

    def decode(
        self,
        llrs: ArrayLike,
        *,
        received: bool = False,
        scale: Scale | None = None,
        threads: int | None = None,
    ) -> Bits:
        """(frames, N) LLRs in, (frames, K) bits out, exactly as the hardware decides them.

        The bits are in the order of u, with any CRC; `run` also gives the payload. It takes the SIMD path
        on `threads`, or else on every CPU core, and releases the GIL.
        """
        given = _arrays.llrs(llrs, self._sizes, received, scale)
        bits, _ = self._decode(given, threads)
        return bits.reshape(-1) if given.is_single else bits

    def run(
        self,
        llrs: ArrayLike,
        *,
        received: bool = False,
        scale: Scale | None = None,
        threads: int | None = None,
    ) -> Decoded:
        """As `decode`, with each frame's payload, CRC verdict and cycles."""
        given = _arrays.llrs(llrs, self._sizes, received, scale)
        bits, outcomes = self._decode(given, threads)

        def shaped(rows: Any) -> Any:
            return rows[0] if given.is_single and rows is not None else rows

        return Decoded(
            bits=shaped(bits),
            payload=shaped(bits.take(self._decoder.payload_places(), axis=1)),
            crc_passed=shaped(outcomes["crc_passed"]),
            cycles=shaped(outcomes["cycles"]),
        )

    def _given(self, llrs: _arrays.Llrs) -> _native.Frames:
        frames = _native.Frames.given(self._native, llrs)
        _warn(frames.notes)
        return frames

    def _random(self, count: float, seed: int, first: int, ebn0_db: float | None) -> _native.Frames:
        return _native.Frames.random(
            _arguments.count("count", count),
            _arguments.count("seed", seed),
            _arguments.count("first", first),
            _arguments.awgn(ebn0_db),
        )

    def _arrays_of(self, frames: _native.Frames) -> Frames:
        arrays = frames.arrays(self._native)
        llrs: NDArray[Any] = arrays["llrs"].reshape(-1, self._sizes["llrs"])
        if self._native.is_fixed_point:
            llrs = llrs.astype(np.int32)
        payloads = arrays["payloads"]
        is_known = payloads.size == len(llrs) * self.payload_bits
        return Frames(payloads.reshape(len(llrs), self.payload_bits) if is_known else None, llrs)

    def channel_llrs(
        self, llrs: ArrayLike, *, received: bool = False, scale: Scale | None = None
    ) -> NDArray[Any]:
        """What the channel memory gets for `llrs`: (frames, N), after rate recovery and quantisation."""
        given = _arrays.llrs(llrs, self._sizes, received, scale)
        stored = self._arrays_of(self._given(given)).llrs
        return stored.reshape(-1) if given.is_single else stored

    def frames(
        self, count: float = 1, *, seed: int = 1, first: int = 1, ebn0_db: float | None = None
    ) -> Frames:
        """The random frames of `run`, `vectors` and `ber`, from frame `first` on.

        They go over the config's channel, or over AWGN at `ebn0_db`.
        """
        return self._arrays_of(self._random(count, seed, first, ebn0_db))

    def trace(
        self, llrs: ArrayLike | None = None, *, received: bool = False, scale: Scale | None = None
    ) -> Trace:
        """Steps the machine over `llrs`, or else over the first random frame of seed 1."""
        if llrs is None:
            return Trace(self._native, self._random(1, 1, 1, None))
        return Trace(self._native, self._given(_arrays.llrs(llrs, self._sizes, received, scale)))

    def ber(self, ebn0_db: ArrayLike | None = None, **options: Any) -> Report:
        """This design's error rates. See `polarsim.ber`."""
        return ber([self], ebn0_db, **options)

    def sweep(
        self,
        vary: Mapping[str, Any],
        *,
        ebn0_db: float | None = None,
        max_frames: float = 1e7,
        min_errors: float = 100,
        seed: int = 1,
        threads: int | None = None,
    ) -> Report:
        """Every combination of some fields' values, as `polarsim sweep`.

        `vary` maps a path to a list, or to a string as for `--vary`: `{"pe.count": "1:*2:64"}`.
        With `ebn0_db`, each point gets its FER.
        """
        if not isinstance(vary, Mapping):
            raise Error(f'vary is {vary!r}; give a dict, such as {{"pe.count": [1, 2, 4]}}')
        axes = [_arguments.axis(path, values) for path, values in vary.items()]
        limits = _arguments.limits(max_frames, min_errors, seed, threads)
        return Report(_native.sweep(self._source, axes, _arguments.awgn(ebn0_db), limits))

    def check(
        self,
        dump: FilePath,
        map: FilePath,
        llrs: ArrayLike | FilePath | None = None,
        *,
        received: bool = False,
        frames: str | int | None = None,
    ) -> CheckReport:
        """Holds a VCD, FST or GHW file, or a logic analyser's CSV, against the model, as `polarsim check`.

        `llrs` is an array or a file. `frames` picks some, such as 2 or "1:3". A mismatch raises nothing,
        so write `assert report, report`.
        """
        stimulus: _native.Frames | tuple[FilePath, bool] | None = None
        if isinstance(llrs, str | os.PathLike):
            stimulus = (llrs, bool(received))
        elif llrs is not None:
            stimulus = self._given(_arrays.llrs(llrs, self._sizes, received, None))
        picked = None if frames is None else str(frames)
        document, notes = _native.check(self._native, dump, map, stimulus, picked)
        _warn(notes)
        return CheckReport(document)

    def __reduce__(self) -> tuple[Any, ...]:
        return Design, (self._place, dict(self._settings))

    def __repr__(self) -> str:
        settings = f", {dict(self._settings)!r}" if self._settings else ""
        return f"Design({self._config!r}{settings})"

    def _repr_html_(self) -> str:
        report = self.latency()
        table = html_table(
            [
                ["design", self.name],
                ["N", self.length],
                ["K", report["code"]["information_bits"]],
                ["P", self.pes],
                ["scheduler", report["scheduler"]],
                ["cycles", report["cycles"]["decode"]],
            ]
        )
        picture = ""
        with contextlib.suppress(Error):
            picture = compare([self]).render("svg")
        return table + picture


def _natives(designs: Iterable[Design | FilePath]) -> list[_native.Design]:
    if isinstance(designs, Design | str | os.PathLike):
        designs = [designs]
    return [(each if isinstance(each, Design) else Design(each))._native for each in designs]


def ber(
    designs: Iterable[Design | FilePath],
    ebn0_db: ArrayLike | None = None,
    *,
    crossover: ArrayLike | None = None,
    erasure: ArrayLike | None = None,
    max_frames: float = 1e7,
    min_errors: float = 100,
    seed: int = 1,
    threads: int | None = None,
    checkpoint: FilePath | None = None,
) -> Report:
    """Bit and frame error rates, with a curve for each design, as `polarsim ber`.

    The channel is AWGN at `ebn0_db`, a BSC at `crossover`, a BEC at `erasure`, or else the first design's.
    A point ends at `max_frames`, or at `min_errors` frame errors unless that is 0. With a `checkpoint`, an
    interrupted call resumes.
    """
    noises = _arguments.noises(ebn0_db=ebn0_db, crossover=crossover, erasure=erasure)
    limits = _arguments.limits(max_frames, min_errors, seed, threads)
    return Report(_native.ber(_natives(designs), noises, limits, checkpoint))


def compare(
    designs: Iterable[Design | FilePath],
    *,
    ebn0_db: float | None = None,
    max_frames: float = 1e7,
    min_errors: float = 100,
    seed: int = 1,
    threads: int | None = None,
) -> Report:
    """Designs side by side, as `polarsim compare`. With `ebn0_db`, each gets its FER."""
    limits = _arguments.limits(max_frames, min_errors, seed, threads)
    return Report(_native.compare(_natives(designs), _arguments.awgn(ebn0_db), limits))
