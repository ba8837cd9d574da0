"""Through DPI, a map's indices are those that the signal was declared with."""

import ctypes
import subprocess
from pathlib import Path

import pytest
from pyslang.ast import Compilation
from pyslang.syntax import SyntaxTree

BENCH = Path(__file__).parent / "benches/ranges_tb.sv"
OK = 0


@pytest.fixture(scope="module")
def run_bench(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ranges")
    lib = archive / "lib"
    words = ["verilator", "--binary", "-Wall", "-j", "0", "--top-module", "ranges_tb", "--Mdir", folder]
    link = ["-LDFLAGS", f"-L{lib} -lpolarsim -Wl,-rpath,{lib}"]
    subprocess.run([*words, *link, archive / "include/polarsim_pkg.sv", BENCH], check=True, timeout=600)

    def run_bench(decoding):
        Path("map.ron").write_text(f'(clock: "clk", decoding: "{decoding}")')
        program = folder / "Vranges_tb"
        return subprocess.run(program, capture_output=True, text=True, timeout=60, check=False)

    return run_bench


@pytest.mark.parametrize(
    "bit",
    [
        "busy",
        "descending[1]",
        "ascending[3]",
        "negative[0]",
        "single[5]",
        "nested[4]",
        "sliced[5]",
        "named[4]",
        "record.field[1]",
        "memory[1][1]",
    ],
)
def test_verilator_sends_each_range(run_bench, bit):
    done = run_bench(bit)
    assert done.returncode == 0, done.stdout
    assert "1 frame(s) checked" in done.stdout


def test_a_coarse_timescale_gives_true_times(run_bench):
    # This decode is a cycle short. Its sixteenth edge is the nineteenth of the clock.
    done = run_bench("busy && $past(busy)")
    assert done.returncode != 0
    assert "195000 ns" in done.stdout


def type_name(declaration):
    """The $typename of `signal`, as slang works it out. Every tool but Verilator sends that."""
    compilation = Compilation()
    text = f"module top; {declaration}; localparam string NAME = $typename(signal); endmodule"
    compilation.addSyntaxTree(SyntaxTree.fromText(text))
    return compilation.getRoot().lookupName("top.NAME").value.value


@pytest.mark.parametrize(
    ("declaration", "busy_digits", "bit"),
    [
        ("logic signal", "1", "signal"),
        ("wire [2:1] signal", "01", "signal[1]"),
        ("reg signed [0:3] signal", "0001", "signal[3]"),
        ("bit [1:-2] signal", "0100", "signal[0]"),
        ("logic [5:5] signal", "1", "signal[5]"),
        ("typedef logic [5:4] named_t; named_t signal", "01", "signal[4]"),
        ("logic [1:0][0:3] signal", "00010000", "signal[4]"),
        ("struct packed {logic [1:2] field;} signal", "01", "signal[0]"),
        ("enum logic [1:0] {IDLE, RUN} signal", "01", "signal[0]"),
        ("byte signal", "00000001", "signal[0]"),
    ],
)
def test_the_library_takes_the_range_from_a_standard_type_name(archive, declaration, busy_digits, bit):
    Path("map.ron").write_text(f'(clock: "clk", decoding: "{bit}")')
    library = ctypes.CDLL(archive / "lib/libpolarsim.so")
    design, scoreboard = ctypes.c_int(), ctypes.c_int()
    assert library.polarsim_design_open(b"fig3-p2", b"", ctypes.byref(design)) == OK
    assert library.polarsim_scoreboard_open(design, b"map.ron", 1, ctypes.byref(scoreboard)) == OK

    typed = type_name(declaration).encode()
    idle = ["0" * len(busy_digits)] * 3
    for edge, digits in enumerate([*idle, *[busy_digits] * 16, *idle]):
        assert library.polarsim_scoreboard_set_typed(scoreboard, b"signal", typed, digits.encode()) == OK
        assert library.polarsim_scoreboard_edge(scoreboard, ctypes.c_double(edge)) == OK
    assert library.polarsim_scoreboard_finish(scoreboard) == OK
