"""Encoding and decoding arrays."""

from functools import reduce

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import polarsim
from polarsim import Design


def digits(rows):
    return ["".join(map(str, row)) for row in rows]


def textbook_sc(llrs, frozen):
    """Min-sum SC. It returns u and x."""
    if len(frozen) == 1:
        bit = (llrs < 0) & ~frozen
        return bit, bit
    a, b = np.hsplit(llrs, 2)
    half = len(frozen) // 2
    left_u, left_x = textbook_sc(np.sign(a * b) * np.minimum(abs(a), abs(b)), frozen[:half])
    right_u, right_x = textbook_sc(np.where(left_x, b - a, b + a), frozen[half:])
    return np.hstack([left_u, right_u]), np.hstack([left_x ^ right_x, right_x])


@pytest.fixture(scope="module")
def design():
    return Design("nr-sc", {"code": "(length: 64, construction: Nr(k: 32))", "llr": "Float", "pe.count": 4})


@pytest.fixture(scope="module")
def llrs():
    return np.random.default_rng(1).integers(-100, 100, (70, 64))


def expected(design, llrs):
    return textbook_sc(llrs.astype(float), design.frozen)[0][:, ~design.frozen]


def test_encoding_is_the_kronecker_product(design):
    payloads = np.random.default_rng(2).integers(0, 2, (9, 32))
    generator = reduce(np.kron, [[[1, 0], [1, 1]]] * 6)
    assert_array_equal(design.encode(payloads), payloads @ generator[~design.frozen] % 2)


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", ">i4", "f2", "f4", "f8", ">f8", np.longdouble])
def test_any_signed_dtype_decodes_as_the_textbook(design, llrs, dtype):
    assert_array_equal(design.decode(llrs.astype(dtype)), expected(design, llrs))


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4", "u8"])
def test_large_unsigned_numbers_stay_positive(design, dtype):
    assert not design.decode(np.full(64, np.iinfo(dtype).max, dtype)).any()


def test_any_order_or_stride_works(design, llrs):
    unaligned = np.frombuffer(b"\0" + llrs.tobytes(), llrs.dtype, offset=1).reshape(llrs.shape)
    repeated = np.broadcast_to(llrs[0], (5, 64))
    for view in np.asfortranarray(llrs), llrs[::-3, ::-1], unaligned, repeated, llrs[:0]:
        assert_array_equal(design.decode(view), expected(design, view))
    assert_array_equal(design.decode(llrs[0].tolist()), expected(design, llrs)[0])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (np.ones((3, 63)), r"give \(frames, 64\)"),
        (np.ones((64, 3)), "transpose"),
        (np.ones((2, 2, 64)), "shape"),
        (1.0, "shape"),
        (np.ones(64, complex), "dtype"),
        (np.ones(64, bool), "dtype"),
        (np.ma.masked_equal(np.arange(64), 3), "masked"),
        (np.full((2, 64), np.nan), "NaN"),
    ],
)
def test_what_is_not_llrs_is_a_value_error(design, given, message):
    with pytest.raises(ValueError, match=message):
        design.decode(given)


def test_what_is_not_a_bit_is_named(design):
    with pytest.raises(ValueError, match=r"payloads\[2\] is 2"):
        design.encode(np.arange(32))


def test_whole_floats_are_quantised_already_and_that_is_said():
    design = Design("nr-dci")
    ones = np.ones(design.length)
    with pytest.warns(polarsim.InputWarning, match="already quantised"):
        assert set(design.channel_llrs(ones)) == {1}
    # It has two fraction bits.
    assert set(design.channel_llrs(ones, scale="real")) == {4}


@pytest.mark.parametrize(
    "preset", ["nr-fast-ssc", "nr-sr", "nr-scl8", "nr-sr-list8", "nr-adaptive", "nr-flip", "nr-uci", "nr-dci"]
)
def test_frames_decode_as_in_the_stepped_machine(command, preset):
    settings = {"channel": "Awgn(EbN0Db(1.0))"}
    design = Design(preset, settings)
    stepped = command.json("run", preset, "--frames", 6, "--seed", 5, "--set", "channel=Awgn(EbN0Db(1.0))")
    decoded = design.run(design.frames(6, seed=5).llrs)
    assert digits(decoded.bits) == [frame["bits"] for frame in stepped["frames"]]
    assert digits(decoded.payload) == [frame["payload"] for frame in stepped["frames"]]
    assert decoded.cycles.tolist() == [frame["cycles"] for frame in stepped["frames"]]
    if decoded.crc_passed is not None:
        assert decoded.crc_passed.tolist() == [frame["crc_passed"] for frame in stepped["frames"]]


@pytest.mark.parametrize(
    "construction", ["Uci(a: 16, e: 60)", "Uci(a: 401, e: 1200)", "Dci(a: 40, e: 216)", "Bch"]
)
def test_the_5g_chain_gives_back_its_payloads(construction):
    design = Design("nr-uci", {"code.construction": construction})
    payloads = np.random.default_rng(3).integers(0, 2, (4, design.payload_bits))
    decoded = design.run(2.5 - 5 * design.encode(payloads), received=True)
    assert_array_equal(decoded.payload, payloads)
    assert decoded.crc_passed.all()
