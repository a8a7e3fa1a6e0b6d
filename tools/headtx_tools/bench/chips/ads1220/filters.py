"""The digital filter at each data rate: how long it takes, what it rejects and how noisy it is."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from headtx_tools.bench.analog.window import Window
from headtx_tools.bench.chips.ads1220 import registers as reg

CLOCK_HZ = 4.096e6

# Table 11, in clocks, by mode and data rate.
_PERIODS = {
    reg.NORMAL: (204768, 91120, 46128, 23664, 12464, 6896, 4144),
    reg.DUTY_CYCLED: (823120, 364560, 184592, 94736, 49936, 27664, 16656),
    reg.TURBO: (102384, 45560, 23064, 11832, 6232, 3448, 2072),
}
_SINGLE_SHOTS = {
    reg.NORMAL: (204850, 91218, 46226, 23762, 12562, 6994, 4242),
    reg.TURBO: (102434, 45618, 23122, 11890, 6290, 3506, 2130),
}
_FIRST_START_CLOCKS = {reg.NORMAL: 210, reg.TURBO: 114}
_WAKE_S = {reg.NORMAL: 50e-6, reg.TURBO: 25e-6}
_EDGE_CLOCKS = {reg.NORMAL: 192, reg.TURBO: 96}  # two such averages give the plain filters their printed bandwidth

# Tables 1, 3, 5 and 7, in µV rms, by data rate: gains 1 to 128 with the PGA, then 1 to 4 without it.
_NOISE_UV = {
    reg.NORMAL: (
        (3.71, 1.54, 1.15, 0.80, 0.35, 0.23, 0.10, 0.09, 3.89, 1.85, 1.26),
        (7.36, 2.93, 1.71, 0.88, 0.50, 0.29, 0.19, 0.12, 6.97, 2.94, 1.41),
        (10.55, 4.50, 2.43, 1.51, 0.65, 0.42, 0.27, 0.18, 8.50, 4.49, 2.07),
        (11.90, 6.45, 3.26, 1.82, 1.01, 0.57, 0.34, 0.26, 12.99, 6.24, 3.04),
        (19.19, 9.38, 4.25, 2.68, 1.45, 0.79, 0.50, 0.34, 18.18, 8.12, 4.71),
        (24.78, 13.35, 6.68, 3.66, 2.10, 1.14, 0.70, 0.55, 25.29, 12.77, 6.27),
        (37.53, 18.87, 9.53, 5.37, 2.95, 1.65, 1.03, 0.70, 38.04, 18.40, 9.48),
    ),
    reg.TURBO: (
        (4.56, 2.40, 1.22, 0.71, 0.35, 0.19, 0.16, 0.09, 4.22, 2.30, 0.93),
        (5.74, 2.97, 1.47, 1.13, 0.50, 0.32, 0.23, 0.15, 6.57, 3.53, 1.59),
        (8.49, 4.66, 2.30, 1.24, 0.72, 0.42, 0.28, 0.24, 8.41, 4.30, 2.31),
        (13.42, 5.86, 3.39, 1.88, 1.05, 0.64, 0.43, 0.28, 12.68, 6.02, 3.22),
        (17.09, 9.34, 4.81, 2.97, 1.54, 0.82, 0.58, 0.41, 17.81, 9.06, 4.24),
        (25.71, 12.31, 6.81, 3.72, 2.09, 1.23, 0.80, 0.57, 25.43, 12.70, 6.28),
        (36.23, 18.24, 9.24, 5.49, 2.89, 1.77, 1.13, 0.82, 36.11, 17.30, 8.77),
    ),
}


class _Mains(NamedTuple):
    """The coefficients are not published. Two moving averages make the notches, and a third fills the time."""

    notches_hz: tuple[float, float]
    hz: tuple[float, ...]
    decibels: tuple[float, ...]  # the guaranteed figure within 3 % of the mains; beside that, figures 47, 49 and 51


_MAINS = {
    1: _Mains((50, 60), (46, 47, 48.5, 51.5, 54.5, 58.2, 61.8, 63, 64), (61, 68, 90, 90, 77, 90, 90, 76, 68)),
    2: _Mains((50, 50), (46, 47, 48, 52, 53, 54), (78, 91, 105, 105, 92, 79)),
    3: _Mains((60, 60), (56, 57, 63, 64), (90, 105, 105, 92)),
}


class Filter(NamedTuple):
    window: Window
    single_s: float  # from START to the result
    first_s: float  # the same in continuous mode
    period_s: float
    noise_volts: tuple[float, ...]  # rms, by gain code
    bypassed_noise_volts: tuple[float, ...]


def has_mains_filter(mode: int, rate: int) -> bool:
    return rate == 0 and mode != reg.TURBO


@lru_cache(maxsize=64)
def decode(mode: int, rate: int, fir: int, speed: float) -> Filter:
    """On a clock that runs `speed` times as fast as it should."""
    running = reg.NORMAL if mode == reg.DUTY_CYCLED else mode  # a duty-cycled chip rests between normal conversions
    busy_s = _PERIODS[running][rate] / CLOCK_HZ
    if fir and has_mains_filter(mode, rate):
        mains = _MAINS[fir]
        averages, printed = [1 / hz for hz in mains.notches_hz], partial(_printed_gain, mains, speed)
    else:
        averages, printed = [_EDGE_CLOCKS[running] / CLOCK_HZ] * 2, None
    averages.append(busy_s - sum(averages))
    noise_volts = tuple(microvolts * 1e-6 for microvolts in _NOISE_UV[running][rate])
    return Filter(
        Window([seconds / speed for seconds in averages], printed),
        _WAKE_S[running] + _SINGLE_SHOTS[running][rate] / CLOCK_HZ / speed,
        (_FIRST_START_CLOCKS[running] / CLOCK_HZ + busy_s) / speed,
        _PERIODS[mode][rate] / CLOCK_HZ / speed,
        noise_volts[:8],
        noise_volts[8:],
    )


def _printed_gain(mains: _Mains, speed: float, hz: float, gain: float) -> float:
    if not mains.hz[0] <= hz / speed <= mains.hz[-1]:
        return gain
    return float(10 ** (-np.interp(hz / speed, mains.hz, mains.decibels) / 20))
