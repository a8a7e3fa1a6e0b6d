"""The digital filters: how long they take, what they weigh, what they reject and how noisy they are."""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from headtx_tools.bench.analog.window import Window
from headtx_tools.bench.chips.ad7124 import registers as reg

CLOCK_HZ = (76_800.0, 153_600.0, 614_400.0)  # by power mode

_DEAD_CLOCKS, _DEAD_CLOCKS_FS_1, _DEAD_CLOCKS_IN_SEQUENCE = 95, 61, 30


class _Rejection(NamedTuple):
    """The least dB at 50 and 60 Hz ± 1 Hz."""

    exact_clock: float
    internal_clock: float


class _Post(NamedTuple):
    period_s: float
    settling_ms: tuple[float, float, float]  # by power mode
    rejection: _Rejection


# The data sheet has no internal-clock figure for the first and the last; these follow their neighbours.
_POSTS = {
    2: _Post(11 / 300, (39.66, 39.00, 38.50), _Rejection(47, 35)),
    3: _Post(1 / 25, (43.00, 42.33, 41.83), _Rejection(62, 50)),
    5: _Post(1 / 20, (53.00, 52.33, 51.83), _Rejection(86, 67)),
    6: _Post(3 / 50, (63.00, 62.33, 61.83), _Rejection(92, 67)),
}
_POST_PREFILTER_S = 2 / 1200  # what a sinc3 at 1200 SPS adds to the window
# By order and first notch in Hz; the 50 Hz ones with REJ60.
_SINC_REJECTIONS = {
    (3, 50.0): _Rejection(65, 52),
    (4, 50.0): _Rejection(80, 66),
    (3, 10.0): _Rejection(100, 73),
    (4, 10.0): _Rejection(120, 98),
}
# Both mains bands, and how far a clock that is 5 % off moves their edges.
_BAND_EDGES_HZ = (49 / 1.05, 49, 51, 51 / 0.95, 59 / 1.05, 59, 61, 61 / 0.95)

# µV rms at the input with the 20 SPS post filter, by power mode and PGA code.
_NOISE_UV = (
    (1.7, 1.1, 0.65, 0.46, 0.36, 0.26, 0.21, 0.17),
    (1.1, 0.70, 0.41, 0.33, 0.23, 0.18, 0.14, 0.12),
    (0.53, 0.36, 0.23, 0.18, 0.11, 0.078, 0.062, 0.051),
)
_NOISE_EXPONENT = 0.52  # of the bandwidth
# At the smallest FS the modulator's own noise gets through. It is given in µV rms at gain 1, by order, from FS 1 on.
_MODULATOR_NOISE_UV = {3: (880, 110, 24.5, 9.5, 4.6, 2.6), 4: (70, 5)}
_AVERAGING_CUTS_IT = 1.25  # times the number of values averaged
_SINC4_EXCESS = {1: 1.9, 2: 1.3}  # of the amplifier's noise, by FS


class Filter(NamedTuple):
    window: Window
    period_s: float
    settling_s: float
    settling_in_sequence_s: float
    noise_volts: tuple[float, ...]  # rms, by PGA code


@lru_cache(maxsize=128)
def decode(word: int, power: int, speed: float) -> Filter:
    """The filter of a FILTER register, on a clock that runs `speed` times as fast as it should."""
    clock_s = 1 / CLOCK_HZ[power]
    kind, fs = word >> 21, max(word & 0x7FF, 1)
    dead_clocks, modulator_uv, excess = _DEAD_CLOCKS, 0.0, 1.0
    if kind == reg.POST:
        post = _POSTS.get(word >> 17 & 7, _POSTS[3])
        averages, period_s, rejection = _post_averages(post), post.period_s, post.rejection
        busy_s = post.settling_ms[power] * 1e-3 - dead_clocks * clock_s
        printed = partial(_printed_gain, rejection, speed, exactly=True)
    else:
        order = 3 if kind in (reg.SINC3, reg.SINC3_AVERAGE) else 4
        step_s = 32 * fs * clock_s
        averages, printed = [step_s] * order, None
        modulator_uv = _MODULATOR_NOISE_UV[order][fs - 1] if fs <= len(_MODULATOR_NOISE_UV[order]) else 0.0
        if kind in (reg.SINC4_AVERAGE, reg.SINC3_AVERAGE):
            count = 8 if power == reg.LOW_POWER else 16
            averages[0] *= count
            modulator_uv /= _AVERAGING_CUTS_IT * count
            busy_s = period_s = sum(averages)
        else:
            busy_s = order * step_s
            excess = _SINC4_EXCESS.get(fs, 1.0) if order == 4 else 1.0
            period_s = busy_s if word & 1 << 16 else step_s
            dead_clocks = _DEAD_CLOCKS_FS_1 if fs == 1 else _DEAD_CLOCKS
            notch_hz = CLOCK_HZ[power] / (32 * fs)
            rejects_60_hz = notch_hz == 50 and word & 1 << 20
            if rejects_60_hz:
                averages[0] = 1 / 60
            if rejects_60_hz or notch_hz == 10:
                printed = partial(_printed_gain, _SINC_REJECTIONS[order, notch_hz], speed, exactly=False)
    window = Window([seconds / speed for seconds in averages], printed)
    noise_scale = excess * (window.noise_hz / _TABLE_NOISE_HZ) ** _NOISE_EXPONENT
    return Filter(
        window,
        period_s / speed,
        (busy_s + dead_clocks * clock_s) / speed,
        (busy_s + _DEAD_CLOCKS_IN_SEQUENCE * clock_s) / speed,
        tuple(1e-6 * math.hypot(uv * noise_scale, modulator_uv / 2**pga) for pga, uv in enumerate(_NOISE_UV[power])),
    )


def _post_averages(post: _Post) -> list[float]:
    """The coefficients are not published. These have the right length, and notches at 50 and 60 Hz."""
    return [1 / 50, 1 / 60, post.period_s + _POST_PREFILTER_S - 1 / 50 - 1 / 60]


def _printed_gain(rejection: _Rejection, speed: float, hz: float, gain: float, *, exactly: bool) -> float:
    """Near the mains frequencies the data sheet's figure holds: exactly, or as the best that the filter does."""
    seen_hz = hz / speed
    if not _BAND_EDGES_HZ[0] - 1e-9 <= seen_hz <= _BAND_EDGES_HZ[-1] + 1e-9:
        return gain
    exact, internal = rejection
    decibels = float(np.interp(seen_hz, _BAND_EDGES_HZ, (internal, exact, exact, internal) * 2))
    printed: float = 10 ** (-decibels / 20)
    return printed if exactly else max(printed, gain)


_TABLE_NOISE_HZ = Window(_post_averages(_POSTS[5])).noise_hz
