import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx_tools.install import mpy
from headtx_tools.install.chips import RP2040
from headtx_tools.install.tree import compile_tree


def compiled(source):
    return compile_tree({"part.py": source.encode()}, RP2040)["part.mpy"]


SAMPLE = "x = (1.5, b'ab', 'a longer text', 1 << 40, (None, ...))\ndef f():\n    yield lambda: 1"
LEAVES = st.none() | st.booleans() | st.integers() | st.binary() | st.text() | st.integers(-99, 99).map(lambda n: n / 8)
VALUES = st.recursive(LEAVES, lambda inner: st.lists(inner, min_size=1).map(tuple), max_leaves=8)


@settings(max_examples=40)
@given(VALUES)
def test_a_constant_is_read_as_it_was_written(value):
    assert repr(mpy.read(compiled(f"x = ({value!r}, 0)")).constants) == repr(((value, 0),))


def test_code_keeps_its_nesting_and_knows_a_generator():
    body = mpy.read(compiled(SAMPLE)).code
    [function] = body.children
    [inner] = function.children
    assert (body.is_generator, function.is_generator, inner.is_generator) == (False, True, False)


def test_a_file_of_any_other_length_is_refused():
    data = compiled(SAMPLE)
    for other in (data + b"\0", *(data[:length] for length in range(len(data)))):
        with pytest.raises(mpy.MpyError):
            mpy.read(other)


@given(st.data())
def test_a_damaged_file_raises_nothing_else(data):
    damaged = bytearray(compiled(SAMPLE))
    damaged[data.draw(st.integers(0, len(damaged) - 1))] = data.draw(st.integers(0, 255))
    with contextlib.suppress(mpy.MpyError):
        assert mpy.read(bytes(damaged)).code.bytecode in damaged


@pytest.mark.parametrize(
    ("data", "cause"),
    [(bytes(mpy.MAX_BYTES + 1), "larger than"), (b"M\x06\0\x1f\0\x01" + b"\x0a\x01" * 5000, "nests more than")],
    ids=["size", "depth"],
)
def test_the_limits_are_named(data, cause):
    with pytest.raises(mpy.MpyError, match=cause):
        mpy.read(data)
