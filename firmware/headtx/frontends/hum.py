"""Takes mains hum out of a burst of quick samples: a least-squares fit of a straight line and one sine."""

from math import cos, pi, sin, sqrt

MAINS_HZ = (50, 60)


class Fit:
    def __init__(self, seconds: list[float], values: list[float], hz: int) -> None:
        middle, offset = sum(seconds) / len(seconds), values[0]  # taken out, so that 32-bit floats keep their digits
        seconds = [t - middle for t in seconds]
        level, slope, rest = _straightened(seconds, [value - offset for value in values])
        cos_level, cos_slope, cosines = _straightened(seconds, [cos(2 * pi * hz * t) for t in seconds])
        sin_level, sin_slope, sines = _straightened(seconds, [sin(2 * pi * hz * t) for t in seconds])
        cc, ss, cs = _dot(cosines, cosines), _dot(sines, sines), _dot(cosines, sines)
        rc, rs = _dot(rest, cosines), _dot(rest, sines)
        # Samples that fall on the same few phases cannot show a sine.
        determinant = cc * ss - cs * cs
        a, b = ((rc * ss - rs * cs) / determinant, (rs * cc - rc * cs) / determinant) if determinant > 1 else (0, 0)
        level, slope = offset + level - a * cos_level - b * sin_level, slope - a * cos_slope - b * sin_slope
        self.hz = hz
        self.first, self.last = level + slope * seconds[0], level + slope * seconds[-1]  # the line's ends
        self.amplitude = sqrt(a * a + b * b)
        self.misfit = sqrt(max(_dot(rest, rest) - a * rc - b * rs, 0) / len(values))  # rms


def closest_three(values: list[float]) -> float:
    """How far apart the three are that are nearest to each other."""
    ordered = sorted(values)
    return min(high - low for low, high in zip(ordered, ordered[2:]))


def _dot(one: list[float], two: list[float]) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * two[index]
    return total


def _straightened(seconds: list[float], values: list[float]) -> tuple[float, float, list[float]]:
    """The mean, the slope, and what is left without them."""
    mean, slope = sum(values) / len(values), _dot(seconds, values) / _dot(seconds, seconds)
    return mean, slope, [value - mean - slope * t for t, value in zip(seconds, values)]
