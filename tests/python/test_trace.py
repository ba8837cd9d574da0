"""A trace as columns."""

import pandas as pd
import pytest

from polarsim import Design


@pytest.mark.parametrize("preset", ["fig3-p2", "nr-pipelined", "nr-dci"])
def test_pandas_gets_what_it_reads_from_the_commands_csv(command, preset):
    command.run("run", preset, "--trace", "trace.csv")
    written = pd.read_csv("trace.csv")
    table = pd.DataFrame(Design(preset).trace())
    pd.testing.assert_frame_equal(table, written, check_dtype=False)


def test_it_is_fig_3_of_hashemi():
    trace = Design("fig3-p4").trace([1, -2, 3, 4, -5, 6, 7, 8])
    first_pe = pd.DataFrame(trace).query("pe == 0")
    assert "".join(first_pe.op) == "fffggfggffggfg"
    assert first_pe.stage.tolist() == [2, 1, 0, 0, 1, 0, 0] * 2
    assert trace.report["cycles"]["decode"] == 14


@pytest.mark.parametrize("preset", ["fig3-p2", "nr-ssc"])
def test_a_notebook_gets_a_picture_and_a_short_table(preset):
    page = Design(preset).trace()._repr_html_()
    assert "<svg" in page
    assert page.count("<tr>") == 17
    assert len(page) < 200_000
