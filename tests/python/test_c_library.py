"""libpolarsim, called as MATLAB's loadlibrary would."""

import ctypes
from ctypes import byref, c_char_p, c_double, c_int, c_longlong
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import polarsim

OK, MISMATCH, BAD_INPUT, BAD_HANDLE = range(4)
QUANTISED, REAL, RECEIVED = range(3)
PIECES = [b"", b"\xff", b"nan", b"inf", b"1e999", *(character.encode() for character in "01x-.;=(), \né")]


@pytest.fixture(scope="module")
def library(archive):
    library = ctypes.CDLL(archive / "lib/libpolarsim.so")
    library.polarsim_message.restype = c_char_p
    return library


def counted(array):
    return array.ctypes, array.size


def open_design(library, config, settings=b""):
    handle = c_int()
    assert library.polarsim_design_open(config, settings, byref(handle)) == OK
    return handle.value


def test_it_encodes_and_decodes_as_python_does(library):
    design = polarsim.Design("nr-dci", {"list.size": 2, "pe.count": 8})
    handle = open_design(library, b"nr-dci", b"list.size=2; pe.count=8")
    random = np.random.default_rng(1)
    payloads = random.integers(0, 2, (40, 40), np.uint8)
    sent = np.empty((40, 216), np.uint8)
    assert library.polarsim_encode(handle, *counted(payloads), *counted(sent)) == OK
    assert_array_equal(sent, design.encode(payloads))

    llrs = random.normal(1 - 2.0 * sent, 1.3)
    bits = np.empty((40, 64), np.uint8)
    assert library.polarsim_decode(handle, *counted(llrs), REAL + RECEIVED, *counted(bits)) == OK
    assert_array_equal(bits, design.decode(llrs, received=True))


def test_an_error_has_the_commands_message(library, command):
    assert library.polarsim_design_open(b"nr-sc", b"pe.cuont=1", byref(c_int())) == BAD_INPUT
    assert library.polarsim_message().decode() == command.error("latency", "nr-sc", "--set", "pe.cuont=1")


def right_calls(library):
    """Arguments that work, for each function that takes a pointer or a handle."""
    Path("map.ron").write_text('(clock: "clk", decoding: "on")')
    design = open_design(library, b"fig3-p4")
    scoreboard = c_int()
    assert library.polarsim_scoreboard_open(design, b"map.ron", 0, byref(scoreboard)) == OK
    design = c_int(design)
    llrs, stored = counted(np.ones(8)), counted(np.ones(8))
    payload, sent = counted(np.ones(4, np.uint8)), counted(np.ones(8, np.uint8))
    number, long, text = byref(c_int()), byref(c_longlong()), byref(c_char_p())
    return {
        "design_open": [b"fig3-p4", b"", number],
        "design_get": [design, b"cycles", long],
        "encode": [design, *payload, *sent],
        "encode_text": [design, b"1011", text],
        "channel_llrs": [design, *llrs, QUANTISED, *stored],
        "decode": [design, *llrs, QUANTISED, *payload],
        "decode_text": [design, b"1 2 3 4 5 6 7 8", QUANTISED, text],
        "run": [design, *llrs, QUANTISED, *payload, number, long],
        "scoreboard_open": [design, b"map.ron", False, number],
        "scoreboard_expect": [scoreboard, *llrs, QUANTISED],
        "scoreboard_expect_text": [scoreboard, b"1 2 3 4 5 6 7 8", QUANTISED],
        "scoreboard_discard": [scoreboard],
        "scoreboard_set": [scoreboard, b"on", b"0"],
        "scoreboard_set_typed": [scoreboard, b"on", b"logic[1:1]", b"0"],
        "scoreboard_edge": [scoreboard, c_double(5)],
        "scoreboard_busy": [scoreboard, number],
        "scoreboard_close": [scoreboard],
        "design_close": [design],
    }


def wrong_values(argument):
    """What to put in its place, and the status that this must give."""
    if isinstance(argument, bool):
        return []
    if isinstance(argument, c_int):
        return [(handle, BAD_HANDLE) for handle in (0, -1, 2**31 - 1)]
    if isinstance(argument, int):
        return [(-1, BAD_INPUT), (-(2**31), BAD_INPUT), (7 if argument == 0 else argument - 1, BAD_INPUT)]
    if isinstance(argument, c_double):
        return [(c_double(np.nan), BAD_INPUT), (c_double(-1), BAD_INPUT)]
    if isinstance(argument, bytes):
        return [(None, BAD_INPUT), (b"\xff", BAD_INPUT)]
    return [(None, BAD_INPUT)]


def test_each_wrong_argument_of_each_function_is_an_error(library):
    for name, arguments in right_calls(library).items():
        function = getattr(library, f"polarsim_{name}")
        for place, argument in enumerate(arguments):
            for wrong, status in wrong_values(argument):
                assert function(*arguments[:place], wrong, *arguments[place + 1 :]) == status, (name, place)
                assert library.polarsim_message()
        assert function(*arguments) == OK, library.polarsim_message()


def test_a_closed_handle_stays_stale_and_kinds_do_not_mix(library):
    calls = right_calls(library)
    assert library.polarsim_design_close(*calls["scoreboard_close"]) == BAD_HANDLE
    assert library.polarsim_scoreboard_finish(*calls["design_close"]) == BAD_HANDLE
    assert library.polarsim_scoreboard_finish(*calls["scoreboard_close"]) == BAD_INPUT
    assert library.polarsim_scoreboard_set(*calls["scoreboard_set"]) == OK
    assert library.polarsim_scoreboard_edge(*calls["scoreboard_edge"]) == OK
    assert library.polarsim_scoreboard_finish(*calls["scoreboard_close"]) == MISMATCH
    assert library.polarsim_scoreboard_close(*calls["scoreboard_close"]) == OK
    assert library.polarsim_design_close(*calls["design_close"]) == OK

    right_calls(library)
    del calls["design_open"]
    for name, arguments in calls.items():
        assert getattr(library, f"polarsim_{name}")(*arguments) == BAD_HANDLE, name


def damaged(random, text):
    """A few bytes put in, taken out or changed."""
    text = bytearray(text)
    for _ in range(random.integers(1, 4)):
        at = random.integers(len(text) + 1)
        text[at : at + random.integers(3)] = random.choice(PIECES)
    return bytes(text)


def test_damaged_text_is_taken_or_refused_and_never_a_bug(library):
    random = np.random.default_rng(1)
    calls = right_calls(library)
    calls["design_open"][1] = b"pe.count=2; llr=Fixed(channel_bits: 4, internal_bits: 6)"
    for name, place in [
        ("design_open", 1),
        ("encode_text", 1),
        ("decode_text", 1),
        ("scoreboard_expect_text", 1),
        ("scoreboard_set", 2),
    ]:
        arguments = calls[name]
        function = getattr(library, f"polarsim_{name}")
        statuses = {function(*arguments)}
        for _ in range(1000):
            text = damaged(random, arguments[place])
            status = function(*arguments[:place], text, *arguments[place + 1 :])
            if name == "scoreboard_set":
                status = status or library.polarsim_scoreboard_edge(*calls["scoreboard_edge"])
            statuses.add(status)
        assert statuses - {MISMATCH} == {OK, BAD_INPUT}, name
