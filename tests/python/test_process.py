"""What a call does to the interpreter around it."""

import doctest
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import polarsim

# Each would take many minutes.
LONG_CALLS = [
    "design.ber(9, max_frames=1e12)",
    "design.sweep({'pe.count': [1, 2]}, ebn0_db=9, max_frames=1e12)",
    "design.decode(np.zeros((1_000_000, 1024), 'i1'), threads=1)",
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_ctrl_c_stops_a_long_call_and_the_design_goes_on(call):
    script = f"""
import os, signal, threading, numpy as np, polarsim
signal.signal(signal.SIGINT, signal.default_int_handler)
design = polarsim.Design("nr-scl8", {{"list.size": 32, "list.metric_bits": None, "llr": "Exact"}})
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print("stopped", design.decode(np.ones(1024)).sum())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120) == "stopped 0\n"


def test_other_threads_run_while_it_decodes():
    design = polarsim.Design("nr-scl8")
    llrs = np.zeros((4096, 1024), "i1")
    design.decode(llrs[:1])
    is_decoding = False
    seen = threading.Event()

    def watch():
        while not seen.wait(0.001):
            if is_decoding:
                seen.set()

    # Now a thread gets the GIL only if another one lets go of it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=watch, daemon=True).start()
        is_decoding = True
        design.decode(llrs, threads=1)
        assert seen.is_set()
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("on_worker", [False, True])
def test_a_panic_is_an_ordinary_exception(on_worker):
    with pytest.raises(polarsim.InternalError, match="on request; this is a bug"):
        polarsim._native.panic(on_worker)


def test_the_package_brings_the_command(command):
    program = Path(sys.executable).with_name("polarsim")
    for words in ["run", "fig3-p2"], ["latency", "missing.ron"], ["--help"]:
        ours = subprocess.run([program, *words], capture_output=True, text=True, check=False)
        theirs = command.run(*words)
        assert (ours.returncode, ours.stdout, ours.stderr) == (
            theirs.returncode,
            theirs.stdout,
            theirs.stderr,
        )


def test_ctrl_c_ends_the_command():
    def restore_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words = ["-m", "polarsim", "ber", "nr-scl8", "--ebn0", "9", "--max-frames", "1000000000000"]
    with subprocess.Popen([sys.executable, *words], preexec_fn=restore_ctrl_c) as process:
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == -signal.SIGINT


def test_the_stubs_match_the_module_and_the_docstring_runs():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "polarsim._native"], check=True)
    assert Path(polarsim.__file__).with_name("py.typed").exists()
    failed, tried = doctest.testmod(polarsim)
    assert (failed, tried) == (0, 3)
