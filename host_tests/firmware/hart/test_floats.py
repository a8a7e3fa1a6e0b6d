import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from headtx.hart import floats
from host_tests.firmware.hart.wire import NAN, f32

SIZES = st.floats(2.0**-80, 2.0**80, width=32)


@given(SIZES, st.sampled_from([1, -1]))
@example(float(np.float32(0.1)), 1)
@example(2.0**24 - 1, 1)
@example(2.0**-20, -1)
def test_float_comes_back_bit_for_bit_from_its_shortest_text(size, sign):
    text = floats.to_text(f32(sign * size))
    assert floats.to_bytes(text) == f32(sign * size)
    assert float(text) == float(str(np.float32(sign * size)))


@given(st.integers(-(10**12), 10**12), st.integers(-12, 3))
@example(99999999999, -11)
@example(16777217, 0)
def test_text_becomes_the_nearest_float(digits, exponent):
    assert floats.to_bytes(f"{digits}e{exponent}") == f32(float(f"{digits}e{exponent}"))


@pytest.mark.parametrize("data", [NAN, bytes.fromhex("ffc00000"), f32(float("inf")), f32(3e38)])
def test_nan_and_infinity_are_beyond_every_limit(data):
    assert float(floats.to_text(data)) > 1e20


@pytest.mark.parametrize("value", [0.0, -0.0, 1e-45, -1e-30])
def test_next_to_nothing_is_zero(value):
    assert floats.to_text(f32(value)) == "0"
