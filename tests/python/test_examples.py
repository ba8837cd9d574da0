"""The examples of the release archive: sound, and with each seeded fault."""

import subprocess

import pytest


@pytest.fixture
def make(archive, build):
    def make(example, *settings):
        words = ["make", f"BUILD={build}", *settings]
        folder = archive / "examples" / example
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=600, check=False)
        return done.returncode, done.stdout + done.stderr

    return make


def test_the_c_example_mends_its_frame(make):
    status, printed = make("c")
    assert status == 0, printed
    assert "payload right, CRC passes" in printed


@pytest.mark.parametrize("example", ["cocotb", "dpi"])
def test_the_reference_rtl_passes(make, example):
    status, printed = make(example)
    assert status == 0, printed
    assert "data:   pass" in printed
    # A reset cuts one of the twenty short.
    assert "19 frame(s) checked" in printed


# The cycles are those of Fig. 3 with P = 2. After the reset, the start and the load, cycle 1 ends at 90 ns
# in cocotb's testbench and at 95 ns in the other.
@pytest.mark.parametrize(("fault", "cycle"), [("skip", 10), ("bit", 15)])
@pytest.mark.parametrize(("example", "first_ns"), [("cocotb", 90), ("dpi", 95)])
def test_a_fault_stops_the_simulation_in_its_cycle(make, example, first_ns, fault, cycle):
    status, printed = make(example, f"FAULT={fault}")
    time_ns = first_ns + 10 * (cycle - 1)
    assert status != 0
    assert f"cycle {cycle} ({time_ns} ns)" in printed
    stopped_at = f" {time_ns}.00ns WARNING" if example == "cocotb" else f"[{time_ns}000] %Error"
    assert stopped_at in printed
