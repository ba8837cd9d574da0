"""An estimate of the clock's period, from the times at which signals change."""

import statistics
from collections import Counter, defaultdict, deque
from collections.abc import Iterable

_REMEMBERED_CHANGES = 32


class ClockPeriod:
    """Takes the wire that changes most often as the clock."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()
        self._times: defaultdict[int, deque[int]] = defaultdict(lambda: deque(maxlen=_REMEMBERED_CHANGES))

    def note(self, time: int, wires: Iterable[int]) -> None:
        """Notes that `wires` have changed at `time`."""
        for wire in wires:
            self._counts[wire] += 1
            self._times[wire].append(time)

    def estimate(self) -> int | None:
        """The median of the latest periods, which a pause does not move. It is None before a whole period."""
        if not self._counts:
            return None
        clock, _ = self._counts.most_common(1)[0]
        times = list(self._times[clock])
        # A clock changes twice in a period.
        periods = [end - start for start, end in zip(times, times[2:], strict=False)]
        return statistics.median_high(periods) if periods else None
