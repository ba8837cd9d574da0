"""The scoreboard without a simulator, on the schedule of Fig. 3 of Hashemi et al."""

from pathlib import Path

import pytest

import polarsim

FIG_3 = "fffggfggffggfg"


@pytest.fixture
def scoreboard():
    Path("map.ron").write_text('(clock: "clk", decoding: "state != 0", f: "state == 1", g: "state == 2")')
    return polarsim.Scoreboard("fig3-p4", "map.ron", {"state": 2}, timing_only=True)


def play(scoreboard, cycles):
    for number, cycle in enumerate(cycles):
        scoreboard.edge(10 * number, {"state": {".": 0, "f": 1, "g": 2, "x": "xx"}[cycle]})


def test_the_papers_schedule_passes(scoreboard):
    play(scoreboard, f"..{FIG_3}.{FIG_3}..")
    assert [frame["measured_cycles"] for frame in scoreboard.finish()["frames"]] == [14, 14]


@pytest.mark.parametrize("cycle", range(1, 15))
@pytest.mark.parametrize("fault", ["swap", "x"])
def test_it_stops_in_the_wrong_cycle(scoreboard, cycle, fault):
    wrong = "x" if fault == "x" else {"f": "g", "g": "f"}[FIG_3[cycle - 1]]
    cycles = f"..{FIG_3}..{FIG_3[: cycle - 1]}{wrong}"
    with pytest.raises(polarsim.Mismatch, match=rf"\b{10 * (len(cycles) - 1)} ns"):
        play(scoreboard, cycles)


@pytest.mark.parametrize("cycles", ["", "....", f"..{FIG_3}.fff"])
def test_what_was_not_seen_whole_does_not_pass(scoreboard, cycles):
    play(scoreboard, cycles)
    with pytest.raises(polarsim.Mismatch):
        scoreboard.finish()


@pytest.mark.parametrize("values", [{"state": 4}, {"state": "101"}, {"state": "1?"}, {"stat": 1}, {}])
def test_a_bad_value_is_refused(scoreboard, values):
    with pytest.raises(polarsim.Error, match="stat"):
        scoreboard.edge(0, values)
