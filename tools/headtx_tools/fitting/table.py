"""Points as a table that the transmitter interpolates linearly."""

import numpy as np
from scipy.interpolate import CubicSpline

from headtx_tools.errors import UserError
from headtx_tools.fitting import units
from headtx_tools.fitting.points import MEASURABLE_OHMS, Fit, Floats, Points, is_standard_platinum, rounded

MAX_PAIRS = 64
REPEATS_AGREE_K = 0.2

_MAX_OHMS = 1e7
_TERMINALS_C = (0, 50)
_SAME_K = 0.001
_NEIGHBOURS = 3  # on each side


def fit(points: Points) -> Fit:
    notes: list[str] = []
    distinct = _merged(points)
    if len(distinct) < len(points):
        notes.append("Readings at the same temperature were averaged.")
    _check_monotonic(distinct)
    signal, celsius = distinct.signal, distinct.celsius
    if points.unit == units.OHM:
        if is_standard_platinum(signal, celsius) and not is_standard_platinum(celsius, signal):
            raise UserError(
                "the columns are swapped: the other way round they are a platinum sensor; swap the headings"
            )
        if signal.min() > MEASURABLE_OHMS:
            raise UserError(f"every resistance is above the {MEASURABLE_OHMS} Ω that can be measured; check the unit")
        if signal.max() > _MAX_OHMS:
            i = int(signal.argmax())
            raise UserError(f"line {distinct.lines[i]}: {distinct.describe(i)} is above a table's 10 MΩ; remove it")
    elif celsius[0] > _TERMINALS_C[0] or celsius[-1] < _TERMINALS_C[1]:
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
    if len(distinct) > 2:
        order = smooth.argsort()
        middles = (smooth[1:] + smooth[:-1]) / 2
        curved = CubicSpline(smooth[order], celsius[order])(middles)
        sag = np.abs(celsius_at(np.exp(middles) if logarithmic else middles) - curved)
        notes.append(
            f"Between the points, straight lines stray up to about {sag.max():.3f} K from a smooth curve through them, "
            f"near {curved[sag.argmax()]:z.0f} °C."
        )
    type_name = "table-ohm" if points.unit == units.OHM else "table-mV"
    return Fit(type_name, celsius_at, {}, tuple((float(x), float(t)) for x, t in pairs), tuple(notes))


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
    return Points(celsius, signal, points.lines[starts], points.unit)


def _check_monotonic(points: Points) -> None:
    # As the transmitter will hold them: values that only a PC can tell apart are equal there.
    steps = np.sign(np.diff(points.signal.astype(np.float32)))
    wrong = steps != (1 if steps.sum() >= 0 else -1)
    if wrong.any():
        i = int(wrong.argmax())
        raise UserError(
            f"line {points.lines[i + 1]}: {points.describe(i + 1)} after line {points.lines[i]}'s {points.describe(i)} "
            "is not monotonic; the values must rise or fall throughout, so correct or remove one of the two"
        )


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
    floor = 0.3 + 4 * points.rounding_k()
    notes = []
    for i in range(1, len(points) - 1):
        start = min(max(i - _NEIGHBOURS, 0), len(points) - width)
        others = [n for n in range(start, start + width) if n != i]
        design = np.vander((smooth[others] - smooth[i]) / np.ptp(smooth[others]), 4)
        cubic = np.linalg.lstsq(design, points.celsius[others], rcond=None)[0]
        miss = abs(cubic[-1] - points.celsius[i])
        if miss > max(floor, 25 * np.abs(design @ cubic - points.celsius[others]).max()):
            notes.append(
                f"Warning: line {points.lines[i]}, {points.describe(i)}, may be an outlier: "
                f"it is {miss:.3g} K from the curve through its neighbours."
            )
    return notes
