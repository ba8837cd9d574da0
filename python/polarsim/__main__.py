"""The `polarsim` command."""

import os
import signal
import sys
import sysconfig
from pathlib import Path

from . import _native


def _program() -> Path:
    """The file that starts this command again, for Slurm's scripts."""
    started = Path(sys.argv[0])
    if started.suffix != ".py" and os.access(started, os.X_OK):
        return started.absolute()
    return Path(sysconfig.get_path("scripts"), "polarsim")


def main() -> int:
    """Runs the command line, and returns its exit status."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["polarsim", *sys.argv[1:]], _program())


if __name__ == "__main__":
    sys.exit(main())
