"""Error rates, sweeps, comparisons and checks, against the commands."""

import json
from pathlib import Path

import numpy as np
import pytest

import polarsim
from polarsim import Design


def counts(report):
    return [(point["frames"], point["frame_errors"]) for point in report["points"]]


def test_error_rates_are_the_commands_and_those_of_the_frames(command):
    design = Design("nr-fast-ssc")
    report = design.ber(np.array([1.5, 2]), max_frames=500, min_errors=0, seed=7)
    limits = ["--max-frames", 500, "--min-errors", 0, "--seed", 7]
    assert counts(report) == counts(command.json("ber", "nr-fast-ssc", "--ebn0", "1.5,2", *limits))

    frames = design.frames(500, seed=7, ebn0_db=2)
    wrong = (design.run(frames.llrs).payload != frames.payload).any(axis=1)
    assert counts(report)[1] == (500, wrong.sum())


def test_sweeps_and_comparisons_are_the_commands(command):
    swept = Design("nr-sc").sweep({"pe.count": "1:*4:64", "scheduler": ["Sc", "Ssc"]})
    assert swept == command.json("sweep", "nr-sc", "--vary", "pe.count=1:*4:64", "--vary", "scheduler=Sc,Ssc")
    assert polarsim.compare(["nr-sc", Design("nr-ssc")]) == command.json("compare", "nr-sc", "nr-ssc")


def test_a_report_saves_itself_by_extension():
    report = Design("nr-sc").sweep({"pe.count": [1, 2]})
    report.save("result.json")
    report.save(Path("result.svg"))
    assert json.loads(Path("result.json").read_text()) == report
    assert "<svg" in Path("result.svg").read_text()
    with pytest.raises(ValueError, match="docx"):
        report.save("result.docx")


@pytest.mark.parametrize(
    "options", [{"max_frames": -1}, {"max_frames": 0.5}, {"threads": 0}, {"seed": "1"}, {"crossover": 0.1}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Design("fig3-p2").ber(2, **options)


def test_check_gives_the_commands_verdict(archive, command):
    example = archive / "docs/example"
    config, dump = example / "decoder.ron", example / "dump.vcd"
    bits = 'bits: (strobe: "bits_valid", value: "bits", content: All)'
    Path("map.ron").write_text(f'(scope: "tb.rtl.dut", clock: "clk", decoding: "decoding", {bits})')

    report = Design(config).check(dump, "map.ron", example / "llr.hex")
    assert report
    assert report == command.json("check", config, dump, "--map", "map.ron", "--llr", example / "llr.hex")
    assert not Design(config, {"pe.pipeline_cycles": 0}).check(dump, "map.ron")
    assert not Design(config).check(dump, "map.ron", np.ones((2, 8), int))


def test_a_front_is_the_commands(command):
    report = Design("nr-sc").sweep({"pe.count": [1, 2]})
    command.run("sweep", "nr-sc", "--vary", "pe.count=1,2", "--plot-memory", "front.svg")
    assert report.plot("memory")._repr_svg_() == Path("front.svg").read_text()
    with pytest.raises(ValueError, match="Eb/N0"):
        report.plot("fer")
