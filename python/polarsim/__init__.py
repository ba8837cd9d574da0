"""A cycle-accurate simulator of polar-code decoders in hardware.

>>> import polarsim
>>> design = polarsim.Design("nr-ssc", {"pe.count": 16})
>>> design.latency()["cycles"]["decode"]
734
"""

from . import _native
from .design import Design, ber, compare
from .errors import Error, InputWarning, InternalError, Mismatch
from .results import CheckReport, Decoded, Frames, Plot, Report
from .scoreboard import Scoreboard
from .trace import Trace

__all__ = [
    "CheckReport",
    "Decoded",
    "Design",
    "Error",
    "Frames",
    "InputWarning",
    "InternalError",
    "Mismatch",
    "Plot",
    "Report",
    "Scoreboard",
    "Trace",
    "ber",
    "compare",
    "presets",
]
__version__: str = _native.VERSION


def presets() -> dict[str, str]:
    """Each name that `Design` takes in place of a path, with a line about it."""
    return dict(_native.presets())
