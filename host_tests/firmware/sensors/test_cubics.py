import math
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headtx.sensors.cubics import Cubics


def packed(*numbers):
    return struct.pack(f"<{len(numbers)}f", *numbers)


def test_a_row_is_a_cubic_in_the_distance_from_its_start():
    assert Cubics(packed(10, 1, 2, 3, 4, 20)).at(12) == 1 + 2 * 2 + 3 * 4 + 4 * 8


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(-2000, 2000), min_size=2, max_size=30, unique=True).map(sorted))
def test_the_index_finds_the_right_row_however_the_rows_are_spaced(edges):
    rows = [number for n, start in enumerate(edges[:-1]) for number in (start, n, 0, 0, 0)]
    cubics = Cubics(packed(*rows, edges[-1]))
    for n, start in enumerate(edges[:-1]):
        assert cubics.at(start) == n
        assert cubics.at(math.nextafter(edges[n + 1], -math.inf)) == n
    assert cubics.at(edges[-1]) == len(edges) - 2


@pytest.mark.parametrize("x", [-1.001, 1.001, 1e300, math.inf, -math.inf, math.nan])
def test_nothing_outside_the_table_has_a_value(x):
    assert Cubics(packed(-1, 0, 1, 0, 0, 1)).at(x) is None
