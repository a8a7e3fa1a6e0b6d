"""Follows a reference function with as few float32 cubics as a tolerance allows."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from headtx_tools.curves.piecewise import Function, Reference

# Rows meet at multiples of this, or at the reference's own joins. With so few choices, the last bits of a maths
# library cannot move them.
STEP_K = 0.25
# With the ends, these are Chebyshev's nodes stretched to the row, which spread the error evenly along it.
_INNER_NODES = (0.2929, 0.7071)
_CHECKS = 24

Point = tuple[float, float]


class Row(NamedTuple):
    """a + bu + cu² + du³ with u = x - start, for x from start to end. Every number is exact in float32."""

    start: float
    end: float
    a: float
    b: float
    c: float
    d: float

    def at(self, x: float, number: Callable[[float], float | np.float32] = float) -> float:
        start, _, a, b, c, d = map(number, self)
        u = number(x) - start
        return float(((d * u + c) * u + b) * u + a)


def fit(reference: Reference, low_c: float, high_c: float, tolerance: float, *, inverse: bool) -> list[Row]:
    """Rows, in rising x, for the signal from the temperature, or with `inverse` for the temperature from the signal.

    The tolerance is in the unit of the result.
    """

    def point(function: Function, celsius: float) -> Point:
        return (function(celsius), celsius) if inverse else (celsius, function(celsius))

    def fits(first_c: float, last_c: float) -> bool:
        piece = reference.piece_at(first_c)
        row = _cubic([point(piece, t) for t in _nodes(first_c, last_c)])
        checks = (point(piece, first_c + (last_c - first_c) * n / _CHECKS) for n in range(1, _CHECKS))
        # Where the curve is flat, float32 cannot resolve the signal as finely as the tolerance asks.
        return all(abs(row.at(x) - y) <= max(tolerance, abs(row.b) * _ulp(x)) for x, y in checks)

    def shared(celsius: float) -> float:
        """The published pieces do not quite meet; rows do, half way between them."""
        return (reference.piece_at(celsius - 1e-6)(celsius) + reference(celsius)) / 2

    # A knot at 0 °C makes the ice point exact.
    knots = [low_c]
    for stop in sorted(t for t in {0, *reference.joins, high_c} if low_c < t <= high_c):
        while knots[-1] < stop:
            knots.append(_furthest(knots[-1], stop, fits))

    spans = [[point(shared, t) for t in _nodes(*span)] for span in pairwise(knots)]
    return sorted(_without_overshoot(_cubic(points), _single(max(points)[1])) for points in spans)


def _nodes(first_c: float, last_c: float) -> list[float]:
    return [first_c, *(first_c + (last_c - first_c) * share for share in _INNER_NODES), last_c]


def _furthest(first_c: float, stop_c: float, fits: Callable[[float, float], bool]) -> float:
    """The last temperature that one row from `first_c` can reach."""
    if fits(first_c, stop_c):
        return stop_c
    good, bad = int(first_c // STEP_K) + 1, int(stop_c // STEP_K)
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if fits(first_c, middle * STEP_K) else (good, middle)
    return min(good * STEP_K, stop_c)


def _cubic(points: list[Point]) -> Row:
    """The row through four points, by divided differences."""
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = sorted(points)
    start, end = _single(x0), _single(x3)
    u1, u2, u3 = x1 - start, x2 - start, end - start
    y0, y3 = _single(y0), _single(y3)
    s1, s2, s3 = (y1 - y0) / u1, (y2 - y0) / u2, (y3 - y0) / u3
    q2, q3 = (s2 - s1) / (u2 - u1), (s3 - s1) / (u3 - u1)
    d = (q3 - q2) / (u3 - u2)
    return Row(start, end, y0, _single(s1 - q2 * u1 + d * u1 * u2), _single(q2 - d * (u1 + u2)), _single(d))


def _without_overshoot(row: Row, next_a: float) -> Row:
    """Eases the slope until rounding, in either precision, cannot carry the row past the start of the next."""
    direction = 1 if next_a > row.a else -1
    nudge = _ulp(max(abs(row.b), abs(next_a - row.a) / (row.end - row.start)))
    while any(direction * (row.at(row.end, number) - next_a) > 0 for number in (float, np.float32)):
        row = row._replace(b=_single(row.b - direction * nudge))
    return row


def _single(x: float) -> float:
    return float(np.float32(x))


def _ulp(x: float) -> float:
    return float(np.spacing(np.float32(abs(x))))
