"""The monitor reads each type of signal as a dump has it."""

import pytest


@pytest.mark.parametrize(
    "decoding",
    ["descending[1]", "ascending[3]", "memory[1][0]", "negated < 0", "negated[31]", "busy && ONE[0]"],
)
def test_a_verilog_signal_keeps_its_indices_and_its_sign(simulate, decoding):
    passed, log = simulate("types.sv", "types_bench", "one_frame", DECODING=decoding)
    assert passed, log
    assert "1 frame(s) checked" in log


@pytest.mark.parametrize(
    "decoding", ["number[0]", "negated < 0", "state[0]", "ascending[0]", "ascending > 0"]
)
def test_a_vhdl_signal_keeps_its_indices_and_its_sign(simulate, decoding):
    passed, log = simulate("vhdl_types.vhd", "types_bench", "one_frame", DECODING=decoding)
    assert passed, log
    assert "1 frame(s) checked" in log


@pytest.mark.parametrize(
    "unknown",
    ["x_integer", "z_integer", "partly_x_integer", "x_integers[0]", "x_time", "x_integer_enum", "x_enum"],
)
def test_an_unknown_number_reaches_the_judge_as_unknown(simulate, unknown):
    passed, log = simulate("types.sv", "types_bench", "one_frame", DECODING=f"busy && {unknown} == 0")
    assert not passed
    assert "Mismatch" in log

    passed, log = simulate("types.sv", "types_bench", "one_frame", DECODING=f"busy && $isunknown({unknown})")
    assert passed, log
