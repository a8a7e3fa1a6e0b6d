"""Calibration points from a file as people save it. Whatever could mean two things is refused.

It finds the table (`layout`, `folds`), then the two columns (`columns`), then their units (`scales`), and only then
reads the numbers.
"""

import contextlib
import itertools
import re
import statistics
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

import numpy as np

from headtx_tools.errors import UserError
from headtx_tools.fitting import captions, columns, folds, layout, numbers, rounding, scales, sheets, units
from headtx_tools.fitting.hints import Hints
from headtx_tools.fitting.layout import Table
from headtx_tools.fitting.points import MAX_CELSIUS, Points
from headtx_tools.fitting.scales import Scaled
from headtx_tools.fitting.sheets import Sheet
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE, VOLTAGE
from headtx_tools.toml_file import located, shown

# What a sensor's table could hold, whether or not a transmitter can measure it.
_LIMITS: dict[str, tuple[float, float]] = {
    TEMPERATURE: (-273.15, MAX_CELSIUS),
    RESISTANCE: (0, 10**10),
    VOLTAGE: (-10_000, 10_000),
}
# Beyond these, a doubtful mark such as that of 138,506 is a decimal one.
_USUAL_MV = 1000
_USUAL_RISING_OHMS = 45_000
_USUAL_FALLING_OHMS = 1_000_000
_USUAL_RATIO = 1000


def read(path: Path, hints: Hints, resistance_only: bool = False) -> Points:
    """An error gives the line and the cause; the caller adds the file's name."""
    table = _table(sheets.load(path, hints.sheet), hints)
    with located(f"sheet {shown(table.sheet.name)}") if table.sheet.name else contextlib.nullcontext():
        if table.columns and hints.columns not in (None, table.columns):
            raise UserError("--columns: the table is a grid, in which each column is another temperature; leave it out")
        if not hints.columns and not table.columns:
            table = folds.stacked(table)
        first, second, notes = columns.choose(table, hints, resistance_only)
        rows, left_out = layout.point_rows(table, (first.index, second.index))
        if not rows:
            raise layout.not_found([table.sheet])
        if (promised := captions.promised_points(table)) not in (None, len(rows)):
            notes.append(f"Warning: the file says that it has {promised} points, but {len(rows)} were found.")
        temperature, signal = (scales.of_column(table, rows, column, hints) for column in (first, second))
        notes = [*table.notes, *left_out, *notes, *temperature.notes, *signal.notes]
        points = _points(temperature, signal, table, hints, notes)
        if hints.reference:
            _check_reference(points, *hints.reference, second.heading.ratio_to)
        return points


def _table(candidates: Iterable[Sheet], hints: Hints) -> Table:
    """Of a workbook's sheets, or of the ways to split a text."""
    tried, found = [], []
    for sheet in candidates:
        tried.append(sheet)
        if table := folds.grid(sheet) or layout.find(sheet):
            if table.named and not sheet.name:
                return table
            found.append(table)
    if not found:
        raise layout.not_found(tried)
    if not found[0].sheet.name:
        return max(found, key=_clean_rows)
    found = [table for table in found if table.named] or found
    if len(found) > 1:
        names = ", ".join(shown(table.sheet.name) for table in found)
        raise UserError(f"the sheets {names} each hold points; choose one with --sheet")
    return found[0]


def _clean_rows(table: Table) -> int:
    """The wrong delimiter leaves the right one inside the cells: commas cut "0,5 138,5" into 0, 5 138 and 5."""
    inside = re.compile(r"\d[;\t| ]+[-+]?\d" if table.sheet.delimiter == "," else r"\d[;\t|]")
    rows = (row for row in table.body[: layout.MAX_HEADER_ROW] if len(layout.number_columns(row)) >= 2)
    return sum(not any(map(inside.search, row.cells)) for row in rows)


def _written(
    column: Scaled, other: Scaled, table: Table, hints: Hints, possible: Callable[[list[Fraction]], bool]
) -> list[Fraction]:
    """The column's numbers in their own units."""
    elsewhere = numbers.evident_marks(other.cells)
    if table.sheet.delimiter == "," and not any("," in number.text for _, number in column.cells):
        elsewhere = elsewhere or {numbers.POINT}
    smallest = min(column.units, key=lambda unit: unit.scale)

    def could_be(values: list[Fraction]) -> bool:
        if column.derived:
            return statistics.median(values) < _USUAL_RATIO
        return possible([smallest.to_base(value) for value in values])

    written = numbers.resolve(column.cells, hints.decimal, elsewhere, could_be)
    low, high = _LIMITS[column.quantity]
    for (line, number), unit, value in zip(column.cells, column.units, written, strict=True):
        if not low <= unit.to_base(value) <= high:
            option = "--temperature-in" if column.quantity == TEMPERATURE else "--signal-in"
            remedy = f"the unit ({option} gives it)" if column.assumed else "the unit"
            raise UserError(
                f"line {line}: {shown(number.text)} is not a possible {column.quantity} in {unit.symbol}; check the "
                f"value, {remedy}, and that the columns are not swapped"
            )
    return written


def _in_base(column: Scaled, values: Iterable[Fraction]) -> list[float]:
    return [float(unit.to_base(value)) for unit, value in zip(column.units, values, strict=True)]


def _points(temperature: Scaled, signal: Scaled, table: Table, hints: Hints, notes: list[str]) -> Points:
    degrees = _written(temperature, signal, table, hints, lambda values: max(map(abs, values)) <= MAX_CELSIUS)
    celsius = _in_base(temperature, degrees)

    def possible(values: list[Fraction]) -> bool:
        if signal.quantity == VOLTAGE:
            return max(map(abs, values)) <= _USUAL_MV
        by_celsius = [max(signal.cells[i][1].readings.values()) for i in np.argsort(celsius, kind="stable")]
        rising = 2 * sum(cold < hot for cold, hot in itertools.pairwise(by_celsius)) >= len(by_celsius) - 1
        return statistics.median(values) < (_USUAL_RISING_OHMS if rising else _USUAL_FALLING_OHMS)

    written = _written(signal, temperature, table, hints, possible)
    signals = _in_base(signal, written)
    firsts: dict[tuple[float, float], int] = {}
    for i, pair in enumerate(zip(celsius, signals, strict=True)):
        firsts.setdefault(pair, i)
    lines = np.array([line for line, _ in signal.cells])
    if repeats := sorted(set(range(len(lines))) - set(firsts.values())):
        notes = [*notes, f"Points that repeat another exactly count once; the first is on line {lines[repeats[0]]}."]
    if assumed := [units.BASE[column.quantity].symbol for column in (temperature, signal) if column.assumed]:
        notes = [*notes, f"Where the file gives no unit, it was read as {' and '.join(assumed)}."]

    # Sorted, so that the order of the lines cannot change a digit of the result.
    order = [firsts[pair] for pair in sorted(firsts)]
    t, x = np.array(celsius)[order], np.array(signals)[order]
    if signal.derived:
        digits = rounding.last_digits(np.array(written, dtype=float)[order], t)
        unit = signal.units[0]
        steps = digits * (x * np.log(unit.log_base) if unit.log_base else float(unit.scale))
    else:
        steps = rounding.last_digits(x, t)
    guessed = frozenset(column.quantity for column in (temperature, signal) if column.assumed)
    return Points(t, x, lines[order], units.BASE[signal.quantity], rounding.kelvin(t, x, steps), guessed, tuple(notes))


def _check_reference(points: Points, name: str, ohms: Fraction, headed: str | None) -> None:
    """A ratio is 1 at its own temperature. Thermistors' makers write R0 for R25 too, so the numbers count first."""
    celsius = units.REFERENCES[name]
    if points.celsius[0] - 1 <= celsius <= points.celsius[-1] + 1 and points.signal.min() > 0:
        ratio = float(np.exp(np.interp(celsius, points.celsius, np.log(points.signal))) / float(ohms))
        gap = float(np.abs(points.celsius - celsius).min())
        if abs(ratio - 1) > 0.02 + (0.1 * min(gap / 10, 3) if points.signal[0] > points.signal[-1] else 0):
            raise UserError(
                f"--r{name}: the values are not ratios to R{name}, for they give {ratio:.4g} at {celsius} °C, not 1"
            )
    elif headed != name:
        raise UserError(f"--r{name}: no point is near {celsius} °C to confirm the ratios; head their column R/R{name}")
