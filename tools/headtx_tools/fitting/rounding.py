"""How much of a point's error is only the rounding of its numbers."""

import numpy as np

from headtx_tools.fitting.points import Floats

_LEAST_FIGURES = 3


def last_digits(values: Floats, celsius: Floats) -> Floats:
    """What the last digit of each value is worth."""
    printed = len(values) >= 6 and len(np.unique(np.diff(celsius).round(6))) <= len(values) / 3
    # Elsewhere, round values are more likely set on a decade box than rounded.
    if not printed:
        return np.full(len(values), _common_step(values, 0))
    # A printed table keeps a number of decimals, or of figures: 884600 and 550.2 have four.
    decades = 10 ** np.floor(np.log10(np.maximum(np.abs(values), 1e-9)))
    figures = min(_common_step(values / decades, 0), 10.0 ** (1 - _LEAST_FIGURES))
    return np.asarray(np.maximum(_common_step(values, 2), figures * decades))


def kelvin(celsius: Floats, signal: Floats, steps: Floats) -> Floats:
    """The most that the last digits of each point can be worth. The points are in order of temperature."""
    # Whole degrees are set points, not rounded readings.
    celsius_step = step if (step := _common_step(celsius, 0)) < 1 else 0
    # Neighbours that were rounded to one value count as one.
    starts = np.flatnonzero(np.diff(signal, prepend=np.inf))
    middles = np.add.reduceat(celsius, starts) / np.diff(starts, append=len(celsius))
    if len(starts) < 2:
        return np.full(len(celsius), celsius_step / 2)
    slopes = np.diff(middles) / np.maximum(np.abs(np.diff(signal[starts])), 1e-12)
    # The middle one of three, so that a wrong value cannot excuse itself.
    if len(slopes) >= 3:
        slopes = np.pad(np.median(np.lib.stride_tricks.sliding_window_view(slopes, 3), axis=1), 1, mode="edge")
    else:
        slopes = np.full(len(slopes), slopes.min())
    return np.asarray(steps * np.interp(celsius, (middles[1:] + middles[:-1]) / 2, slopes) + celsius_step) / 2


def _common_step(values: Floats, most_power: int) -> float:
    """The coarsest power of ten of which all the values are multiples."""
    places = (n for n in range(-most_power, 7) if np.allclose(values, values.round(n), 1e-14, 1e-9))
    return next((10.0**-n for n in places), 0.0)
