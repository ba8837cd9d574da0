"""Configs, settings, and what a design tells of itself."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import polarsim
from polarsim import Design


@pytest.mark.parametrize("pes", [1, 8, 64])
def test_the_latency_is_the_formula_of_leroux(pes):
    n = 1024
    cycles = Design("nr-sc", {"pe.count": pes}).latency()["cycles"]["decode"]
    assert cycles == 2 * n + n / pes * np.log2(n / (4 * pes))


@pytest.mark.parametrize("preset", polarsim.presets())
def test_reports_are_the_commands(command, preset):
    design = Design(preset)
    assert design.latency() == command.json("latency", preset)
    assert design.code() == command.json("code", preset)


@pytest.mark.parametrize(
    ("path", "value", "ron"),
    [
        ("pe.count", np.int64(8), "8"),
        ("pe.count", "N/2", "N/2"),
        ("pe", {"count": 4, "pipeline_cycles": 1}, "(count: 4, pipeline_cycles: 1)"),
        ("clock_mhz", np.float32(250), "250"),
        ("crc_check.stop_early", np.False_, "false"),
        ("llr.internal_bits", np.array([8, 8, 7]), "[8, 8, 7]"),
        ("list.metric_bits", None, "None"),
    ],
)
def test_a_setting_is_as_for_set(command, path, value, ron):
    report = Design("nr-dci", {path: value}).latency()
    assert report == command.json("latency", "nr-dci", "--set", f"{path}={ron}")


@pytest.mark.parametrize(("path", "value"), [("pe.cuont", 8), ("pe.count", 0), ("scheduler", "SSC")])
def test_an_error_has_the_commands_message(command, path, value):
    with pytest.raises(ValueError) as raised:
        Design("nr-sc", {path: value})
    assert str(raised.value) == command.error("latency", "nr-sc", "--set", f"{path}={value}")


def test_an_error_in_a_file_names_the_place(command):
    Path("mine.ron").write_text("(\n    pe: (cuont: 2),\n)")
    with pytest.raises(polarsim.Error, match=r"mine\.ron:2:10") as raised:
        Design(Path("mine.ron"))
    assert str(raised.value) == command.error("latency", "mine.ron")


def test_the_sizes_of_a_5g_code_are_the_standards():
    design = Design("nr-bch")
    assert (design.payload_bits, design.information_bits) == (32, 56)
    assert (design.length, design.transmitted_bits) == (512, 864)
    assert design.frozen.sum() == 512 - 56


def test_designs_and_reports_can_go_to_another_process():
    design = Design("nr-sc", {"pe.count": 8})
    report = design.latency()
    assert pickle.loads(pickle.dumps(design)).latency() == report
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_a_notebook_gets_a_table_and_a_picture_in_which_a_name_stays_text():
    design = Design("fig3-p2", {"name": '"<script>&"'})
    for shown in design, design.latency(), design.trace():
        assert "<script>" not in shown._repr_html_()
    page = design._repr_html_()
    assert "<td>cycles</td><td>16</td>" in page
    assert "<svg" in page
