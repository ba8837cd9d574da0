"""However the monitor's block ends, the test gets a true verdict. countdown_bench.py has the cases."""

import pytest


@pytest.mark.parametrize(
    "case",
    [
        "goes_on_after_a_pass",
        "goes_on_after_a_wait_for_the_frame",
        "catches_a_mismatch_within_the_block",
        "catches_a_mismatch_within_a_timeout",
        "catches_a_mismatch_in_the_wait",
        "catches_a_decoder_that_never_began",
        "catches_two_monitors_at_one_edge",
        "catches_a_mismatch_from_finish",
        "catches_its_own_error",
        "ends_within_a_frame",
        "is_ended_after_a_frame",
        "cancels_a_block",
        "clock_pauses/periods=5",
        "clock_pauses/periods=50000",
        "clock_pauses_within_a_longer_timeout",
        "few_edges_count",
    ],
)
def test_a_right_frame_passes(simulate, case):
    passed, log = simulate("countdown.v", "countdown_bench", case)
    assert passed, log
    assert "1 frame(s) checked" in log


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("mismatch_without_a_block", "frame 1"),
        ("ends_before_any_frame", "no whole frame is seen"),
        ("is_passed_before_any_frame", "no whole frame is seen"),
        ("is_ended_before_any_frame", "no whole frame is seen"),
        ("is_ended_within_a_timeout", "no whole frame is seen"),
        ("leaves_a_block_open_in_another_task", "no whole frame is seen"),
        ("is_ended_in_the_wait", "another task ended the test"),
        # That is 100 periods of 10 ns for each of 16 cycles, and 100,000 periods more.
        ("clock_stops", "stopped waiting for the frame under way after 1016000 ns"),
        ("frame_outlasts_the_timeout", "stopped waiting for the frame under way after 5000 ns"),
    ],
)
def test_what_was_not_seen_right_fails(simulate, case, message):
    passed, log = simulate("countdown.v", "countdown_bench", case)
    assert not passed
    assert "Mismatch" in log
    assert message in log


@pytest.mark.parametrize("case", ["has_its_own_error_beside_an_open_block", "gives_a_bad_timeout"])
def test_another_error_gets_no_verdict(simulate, case):
    passed, log = simulate("countdown.v", "countdown_bench", case)
    assert passed, log
    assert "no whole frame" not in log
