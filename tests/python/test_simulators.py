"""What the examples leave out. SIM picks cocotb's simulator."""

import os
import subprocess
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

BENCHES = Path(__file__).parent / "benches"


@pytest.mark.parametrize(
    ("map_name", "fault", "message"),
    [
        ("list_decoder", {}, "8 frame(s) checked"),
        ("list_values", {}, "8 frame(s) checked"),
        ("list_decoder", {"SORT_CYCLES": 2}, "timing first differs in frame 1"),
        ("list_values", {"NORMALISE": 1}, "metric"),
    ],
)
def test_the_monitor_follows_a_list_decoder(archive, monkeypatch, map_name, fault, message):
    rtl = archive / "tests/rtl"
    written = (rtl / f"list/{map_name}.map.ron").read_text().replace("list_tb.dut", "list_decoder")
    Path("map.ron").write_text("".join(line for line in written.splitlines(True) if "llrs:" not in line))

    runner = get_runner(os.environ.get("SIM", "icarus"))
    sources = [path for path in rtl.glob("list/list_*.v") if path.name != "list_tb.v"]
    runner.build(
        sources=[*sources, rtl / "encoder.v", rtl / "frame_control.v", rtl / "pe.v"],
        hdl_toplevel="list_decoder",
        parameters={"L": 4, "COPY_CYCLES": 1, **fault},
        timescale=("1ns", "1ps"),
    )
    monkeypatch.syspath_prepend(BENCHES)
    # Under pytest the runner would exit on a failure, which some of these expect.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    results = runner.test(
        "list_bench", "list_decoder", extra_env={"MAP": os.path.abspath("map.ron")}, log_file="log.txt"
    )
    log = Path("log.txt").read_text()
    assert get_results(results) == (1, len(fault)), log
    assert message in log


def test_systemverilog_encodes_and_decodes(archive):
    lib = archive / "lib"
    words = ["verilator", "--binary", "-Wall", "-j", "0", "--top-module", "decode_tb"]
    link = ["-LDFLAGS", f"-L{lib} -lpolarsim -Wl,-rpath,{lib}"]
    sources = [archive / "include/polarsim_pkg.sv", BENCHES / "decode_tb.sv"]
    subprocess.run([*words, *link, *sources], check=True, timeout=600)
    printed = subprocess.check_output(["obj_dir/Vdecode_tb"], text=True, timeout=60)
    assert printed.splitlines()[:3] == ["cycles: 14", "short frame: 2", "stale handle: 3"]
