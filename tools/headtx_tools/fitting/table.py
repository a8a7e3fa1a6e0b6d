"""Points as a table that the transmitter interpolates linearly."""

import numpy as np
from scipy.interpolate import CubicSpline

from headtx_tools.errors import UserError
from headtx_tools.fitting import units
from headtx_tools.fitting.points import Fit, Floats, Points, is_standard_platinum, rounded

MAX_PAIRS = 64
REPEATS_AGREE_K = 0.2

# Type E, the strongest thermocouple, gives 0.081 mV/K, and 9.8 mV from absolute zero to 0 °C.
_MOST_THERMOCOUPLE_MV_PER_K = 0.09
_MOST_THERMOCOUPLE_OFFSET_MV = 10
_ZERO_MV = 0.05
_TERMINALS_C = (0, 50)
_SAME_K = 0.001
_MOST_ROUNDED_K = 5  # over which a rounded value may stand still
_NEIGHBOURS = 3  # on each side


def fit(points: Points) -> Fit:
    notes: list[str] = []
    distinct = _pooled(_merged(points))
    if len(distinct) < len(points):
        notes.append("Readings at one temperature, or too close for their values to tell apart, were averaged.")
    signal, celsius = distinct.signal, distinct.celsius
    if points.unit == units.OHM and is_standard_platinum(signal, celsius) and not is_standard_platinum(celsius, signal):
        raise UserError("the columns are swapped: the other way round they are a platinum sensor; swap the headings")
    uncompensated = points.unit != units.OHM and not _is_thermocouple(distinct)
    if uncompensated:
        notes.append("No thermocouple gives these voltages, so the settings turn cold-junction compensation off.")
    elif points.unit != units.OHM and (celsius[0] > _TERMINALS_C[0] or celsius[-1] < _TERMINALS_C[1]):
        notes.append(
            f"Warning: the table must reach the cold junction's temperature, often {_TERMINALS_C[0]} to "
            f"{_TERMINALS_C[1]} °C. Add points there, such as 0 mV at 0 °C, or use a fixed junction at 0 °C."
        )

    chosen = _choose(signal, celsius)
    pairs = np.array([(rounded(signal[i]), rounded(celsius[i])) for i in chosen])
    if len(chosen) < len(distinct):
        notes.append(
            f"The table keeps {len(chosen)} of {len(distinct)} points, chosen to keep the largest error small."
        )
    rising = pairs[pairs[:, 0].argsort()]

    def celsius_at(values: Floats) -> Floats:
        return np.asarray(np.interp(values, rising[:, 0], rising[:, 1]))

    # A thermistor is nearly straight in the logarithm of its resistance.
    logarithmic = points.unit == units.OHM and signal[0] > signal[-1] > 0
    smooth = np.log(signal) if logarithmic else signal
    notes += _kinks(distinct, smooth)
    # The slope between two close readings is mostly their noise, and would swing a spline.
    gaps = np.diff(celsius)
    beside = np.maximum(np.append(gaps[1:], 0), np.insert(gaps[:-1], 0, 0))
    apart = np.insert(gaps > np.minimum(REPEATS_AGREE_K, beside / 10), 0, True)
    if apart.sum() > 2:
        order = smooth[apart].argsort()
        middles = (smooth[apart][1:] + smooth[apart][:-1]) / 2
        curved = CubicSpline(smooth[apart][order], celsius[apart][order])(middles)
        sag = np.abs(celsius_at(np.exp(middles) if logarithmic else middles) - curved)
        notes.append(
            f"Between the points, straight lines stray up to about {sag.max():.3f} K from a smooth curve through them, "
            f"near {curved[sag.argmax()]:z.0f} °C."
        )
        if logarithmic and sag.max() > REPEATS_AGREE_K and celsius[0] > -100:
            notes.append("For a thermistor, `headtx fit steinhart` follows the bend between the points.")
    type_name = "table-ohm" if points.unit == units.OHM else "table-mV"
    return Fit(type_name, celsius_at, {}, tuple((float(x), float(t)) for x, t in pairs), tuple(notes), uncompensated)


def _is_thermocouple(points: Points) -> bool:
    """As opposed to a diode or an amplifier, to whose voltage that of a cold junction must not be added."""
    t, mv = points.celsius, points.signal
    slope = (mv[-1] - mv[0]) / (t[-1] - t[0])
    spans_zero = t[0] <= 0 <= t[-1]
    near = int(np.abs(t).argmin())
    at_zero = np.interp(0, t, mv) if spans_zero else mv[near] - slope * t[near]
    if abs(slope) > _MOST_THERMOCOUPLE_MV_PER_K or abs(at_zero) > _MOST_THERMOCOUPLE_OFFSET_MV:
        return False
    # Between points far from 0 °C, a straight line misses zero by the curve's own bend.
    if spans_zero and abs(at_zero) > _ZERO_MV + abs(slope * t[near]) / 2:
        raise UserError(
            f"the points give {at_zero:.4g} mV at 0 °C, but a thermocouple's table must be against a junction at 0 °C; "
            "take that voltage off each of them"
        )
    return True


def _merged(points: Points) -> Points:
    """One point for each temperature."""
    starts = np.flatnonzero(np.diff(points.celsius, prepend=-np.inf) > _SAME_K / 2)
    if len(starts) < 2:
        raise UserError("too few points: a table needs at least 2, at different temperatures, and has 1")
    groups = np.split(np.arange(len(points)), starts[1:])
    celsius, signal = (
        np.array([values[group].mean() for group in groups]) for values in (points.celsius, points.signal)
    )
    for group, slope in zip(groups, np.abs(np.gradient(signal, celsius)), strict=True):
        if np.ptp(points.signal[group]) > REPEATS_AGREE_K * slope:
            first, last = group[0], group[-1]
            raise UserError(
                f"line {points.lines[last]}: {points.describe(last)} contradicts line {points.lines[first]}'s "
                f"{points.describe(first)}; keep one"
            )
    return Points(celsius, signal, points.lines[starts], points.unit, points.rounding_k[starts])


def _pooled(points: Points) -> Points:
    """Rising or falling throughout. Neighbours that do not are averaged, if noise or rounding explains it."""
    t, signal = points.celsius, points.signal
    direction = 1 if np.sign(np.diff(signal)).sum() >= 0 else -1
    starts: list[int] = []
    means: list[float] = []
    for i in range(len(points)):
        start, mean = i, float(signal[i])
        # As the transmitter will hold them: values that only a PC can tell apart are equal there.
        while means and direction * (np.float32(mean) - np.float32(means[-1])) <= 0:
            start, _ = starts.pop(), means.pop()
            if not _agree(points, start, i):
                raise UserError(
                    f"line {points.lines[i]}: {points.describe(i)} after line {points.lines[i - 1]}'s "
                    f"{points.describe(i - 1)} is not monotonic; the values must rise or fall throughout, so correct "
                    "or remove one of the two, or fit a part of the table with --range"
                )
            mean = float(signal[start : i + 1].mean())
        starts.append(start)
        means.append(mean)
    if len(starts) < 2:
        raise UserError("too few points: a table needs at least 2 whose values differ")
    celsius = np.add.reduceat(t, starts) / np.diff(starts, append=len(t))
    return Points(celsius, np.array(means), points.lines[starts], points.unit, points.rounding_k[starts])


def _agree(points: Points, first: int, last: int) -> bool:
    span_k, spread = points.celsius[last] - points.celsius[first], np.ptp(points.signal[first : last + 1])
    if spread == 0:
        return bool(span_k <= min(REPEATS_AGREE_K + 3 * points.rounding_k[first : last + 1].max(), _MOST_ROUNDED_K))
    before, after = max(first - 1, 0), min(last + 1, len(points) - 1)
    slope = abs(points.signal[after] - points.signal[before]) / (points.celsius[after] - points.celsius[before])
    return bool(span_k <= REPEATS_AGREE_K + _SAME_K and spread <= REPEATS_AGREE_K * slope)


def _choose(signal: Floats, celsius: Floats) -> list[int]:
    """All the points if they fit; else those that meet the tightest tolerance that the table has room for."""
    if len(signal) <= MAX_PAIRS:
        return list(range(len(signal)))
    too_tight, enough = 0.0, float(np.ptp(celsius))
    best = [0, len(signal) - 1]
    for _ in range(36):
        tolerance = (too_tight + enough) / 2
        chosen = [0]
        while chosen[-1] < len(signal) - 1 and len(chosen) < MAX_PAIRS:
            chosen.append(_reach(signal, celsius, chosen[-1], tolerance))
        if chosen[-1] == len(signal) - 1:
            best, enough = chosen, tolerance
        else:
            too_tight = tolerance
    return best


def _reach(signal: Floats, celsius: Floats, start: int, tolerance: float) -> int:
    """The furthest point to which a straight line from `start` passes near enough to all those between."""
    run, rise = np.abs(signal[start + 1 :] - signal[start]), celsius[start + 1 :] - celsius[start]
    least, most = np.maximum.accumulate((rise - tolerance) / run), np.minimum.accumulate((rise + tolerance) / run)
    return start + 1 + int(np.flatnonzero((least <= rise / run) & (rise / run <= most))[-1])


def _kinks(points: Points, smooth: Floats) -> list[str]:
    """A table may have any shape, so a point that leaves the curve of its neighbours earns only a warning."""
    width = 2 * _NEIGHBOURS + 1
    if len(points) < width:
        return []
    floor = 0.3 + 4 * points.rounding_k
    notes = []
    for i in range(1, len(points) - 1):
        start = min(max(i - _NEIGHBOURS, 0), len(points) - width)
        others = [n for n in range(start, start + width) if n != i]
        design = np.vander((smooth[others] - smooth[i]) / np.ptp(smooth[others]), 4)
        cubic = np.linalg.lstsq(design, points.celsius[others], rcond=None)[0]
        miss = abs(cubic[-1] - points.celsius[i])
        if miss > max(floor[i], 25 * np.abs(design @ cubic - points.celsius[others]).max()):
            notes.append(
                f"Warning: line {points.lines[i]}, {points.describe(i)}, may be an outlier: "
                f"it is {miss:.3g} K from the curve through its neighbours."
            )
    return notes
