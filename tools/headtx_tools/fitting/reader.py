"""Calibration points from a file as people save it. Whatever could mean two things is refused."""

import itertools
import re
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from headtx_tools.errors import UserError
from headtx_tools.fitting import layout as layouts
from headtx_tools.fitting import numbers, sheets, units
from headtx_tools.fitting.layout import Layout
from headtx_tools.fitting.numbers import Number
from headtx_tools.fitting.points import MAX_CELSIUS, MAX_MV, MEASURABLE_OHMS, Points, is_standard_platinum
from headtx_tools.fitting.sheets import Row, Sheet
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE, VOLTAGE, Unit
from headtx_tools.toml_file import located, shown

_MAX_OHMS = 10**9
_LIMITS = {TEMPERATURE: (-273, MAX_CELSIUS), RESISTANCE: (0, _MAX_OHMS), VOLTAGE: (-MAX_MV, MAX_MV)}
_OTHER_UNITS = {
    TEMPERATURE: r"(?i)° ?[FR]\b|\bdeg ?F\b|fahrenheit|kelvin|rankine",
    RESISTANCE: r"(?i)\b(k|kilo?|m|milli) ?(Ω|ohm)",
}


@dataclass(frozen=True)
class Hints:
    """What the user has said to settle a doubt."""

    decimal: str | None = None
    columns: tuple[int, int] | None = None  # temperature and signal, from 0
    sheet: str | None = None


@dataclass(frozen=True)
class _Column:
    quantity: str
    cells: dict[int, Number]  # by line
    units: dict[int, Unit]
    assumed: bool  # nothing states its unit


def read(path: Path, hints: Hints, resistance_only: bool = False) -> Points:
    """An error gives the line and the cause; the caller adds the file's name."""
    layout = _find(sheets.load(path, hints.sheet), hints, resistance_only)
    if not layout.sheet.name:
        return _points(layout, hints)
    with located(f"sheet {shown(layout.sheet.name)}"):
        return _points(layout, hints)


def _find(candidates: Iterable[Sheet], hints: Hints, resistance_only: bool) -> Layout:
    tried, found = [], []
    for sheet in candidates:
        tried.append(sheet)
        if layout := layouts.headed(sheet, resistance_only, hints.columns):
            if not sheet.name:
                return layout
            found.append(layout)
    found = found or [layout for sheet in tried if (layout := layouts.bare(sheet, hints.columns))]
    if not found:
        raise layouts.missing_header(tried)
    if len(found) > 1 and found[0].sheet.name:
        names = ", ".join(shown(layout.sheet.name) for layout in found)
        raise UserError(f"the sheets {names} each hold points; choose one with --sheet")
    return found[0]


def _points(layout: Layout, hints: Hints) -> Points:
    rows, footer = layouts.point_rows(layout)
    if not rows:
        raise layouts.missing_header([layout.sheet])
    notes = [f"From line {footer[0].line}, lines that hold no point were left out."] if footer else []
    if layout.header:
        return _headed(layout, layout.header, rows, hints, notes)
    return _headless(layout, rows, hints, notes)


def _headed(layout: Layout, header: Row, rows: list[Row], hints: Hints, notes: list[str]) -> Points:
    headings = layouts.row_headings(header)
    columns = []
    for n in layout.columns:
        heading = headings[n]
        if (heading.quantity == TEMPERATURE) != (n == layout.columns[0]):
            raise UserError(f"--columns: {shown(header[n])} is a {heading.quantity}; give the temperature's first")
        column = _column(rows, n, heading.quantity, heading.unit)
        if heading.unclear or (column.assumed and _unit_is_in_doubt(layout, column.quantity)):
            raise UserError(
                f"line {header.line}: the unit of {shown(header[n])} is not clear; put one in brackets after the "
                "name: (°C), (°F), (K), (Ω), (kΩ), (mΩ), (mV), (µV) or (V)"
            )
        columns.append(column)
    return _assemble(columns[0], columns[1], layout, hints, notes)


def _unit_is_in_doubt(layout: Layout, quantity: str) -> bool:
    """Whether °C or ohms must not be taken for granted. Volts, mV and µV are all usual."""
    text = " ".join(cell for row in layout.sheet.rows for cell in row.cells)
    return quantity == VOLTAGE or bool(re.search(_OTHER_UNITS[quantity], text))


def _headless(layout: Layout, rows: list[Row], hints: Hints, notes: list[str]) -> Points:
    """Either the cells carry units, or the numbers can only be a standard platinum sensor in °C and ohms."""
    orders = [layout.columns] if hints.columns else [layout.columns, layout.columns[::-1]]
    for n in layout.columns:
        for row in rows:
            _number(row, n, RESISTANCE)
    for first, second in orders:
        stated = [unit.quantity for n in (first, second) if (cell := numbers.parse(rows[0][n])) and (unit := cell.unit)]
        if stated in ([TEMPERATURE, RESISTANCE], [TEMPERATURE, VOLTAGE]):
            temperature, signal = _column(rows, first, TEMPERATURE, None), _column(rows, second, stated[1], None)
            return _assemble(temperature, signal, layout, hints, notes)
    for first, second in orders:
        try:
            temperature, signal = _column(rows, first, TEMPERATURE, None), _column(rows, second, RESISTANCE, None)
            note = (
                f"There is no known header, but only a platinum sensor with its temperature in column {first + 1} fits."
            )
            points = _assemble(temperature, signal, layout, hints, [*notes, note])
        except UserError:
            continue
        if is_standard_platinum(points.celsius, points.signal):
            return points
    raise layouts.missing_header([layout.sheet])


def _number(row: Row, n: int, quantity: str) -> Number:
    text = row[n]
    # A unit may have a column of its own.
    beside = units.find(row[n + 1])
    number = numbers.parse(text, quantity)
    if number is None:
        problem = f"{shown(text)} is not a number" if text else "the value is missing"
        raise UserError(f"line {row.line}, column {n + 1}: {problem}; write one such as 138.51, or remove the line")
    if beside and beside.quantity == quantity and not number.unit:
        return Number(text, number.readings, beside)
    return number


def _column(rows: list[Row], n: int, quantity: str, headed: Unit | None) -> _Column:
    cells = {row.line: _number(row, n, quantity) for row in rows}
    stated = {cell.unit for cell in cells.values() if cell.unit}
    default = headed or units.BASE[quantity]
    for line, cell in cells.items():
        if cell.unit and (cell.unit.quantity != quantity or (headed and cell.unit != headed)):
            expected = f"is in {headed.symbol}" if headed else f"holds a {quantity}"
            raise UserError(
                f"line {line}: {shown(cell.text)} is in {cell.unit.symbol}, but its column {expected}; correct one"
            )
        if not cell.unit and not headed and stated - {default}:
            raise UserError(f"line {line}: {shown(cell.text)} has no unit, but others in its column do; add it")
    return _Column(
        quantity, cells, {line: cell.unit or default for line, cell in cells.items()}, not (headed or stated)
    )


def _values(
    column: _Column, other: _Column, layout: Layout, hints: Hints, possible: Callable[[list[Fraction]], bool]
) -> dict[int, Fraction]:
    """°C, ohms or mV by line."""
    elsewhere = numbers.evident_marks(list(other.cells.values()))
    if layout.sheet.delimiter == "," and not any("," in cell.text for cell in column.cells.values()):
        elsewhere = elsewhere or {numbers.POINT}
    smallest = min(column.units.values(), key=lambda unit: unit.scale)
    written = numbers.resolve(
        column.cells, hints.decimal, elsewhere, lambda values: possible([smallest.to_base(value) for value in values])
    )
    values = {line: column.units[line].to_base(value) for line, value in written.items()}
    low, high = _LIMITS[column.quantity]
    for line, value in values.items():
        if not low <= value <= high:
            raise UserError(
                f"line {line}: {shown(column.cells[line].text)} is not a possible {column.quantity} in "
                f"{column.units[line].symbol}; check the value, the unit, and that the columns are not swapped"
            )
    return values


def _assemble(temperature: _Column, signal: _Column, layout: Layout, hints: Hints, notes: list[str]) -> Points:
    celsius = _values(temperature, signal, layout, hints, lambda values: max(map(abs, values)) <= MAX_CELSIUS)

    def possible(values: list[Fraction]) -> bool:
        if signal.quantity == VOLTAGE:
            return max(map(abs, values)) <= MAX_MV
        by_celsius = [max(signal.cells[line].readings.values()) for line in sorted(celsius, key=celsius.__getitem__)]
        rising = 2 * sum(cold < hot for cold, hot in itertools.pairwise(by_celsius)) >= len(by_celsius) - 1
        # A thermistor's table may well go on far beyond what the transmitter measures.
        return statistics.median(values) < (MEASURABLE_OHMS if rising else 1_000_000)

    signals = _values(signal, temperature, layout, hints, possible)
    lines: dict[tuple[float, float], int] = {}
    for line in celsius:
        lines.setdefault((float(celsius[line]), float(signals[line])), line)
    if repeats := sorted(set(celsius) - set(lines.values())):
        notes = [*notes, f"Points that repeat another exactly count once; the first is on line {repeats[0]}."]
    if assumed := [units.BASE[column.quantity].symbol for column in (temperature, signal) if column.assumed]:
        notes = [*notes, f"Where the file gives no unit, it was read as {' and '.join(assumed)}."]
    # Sorted, so that the order of the lines cannot change a digit of the result.
    pairs = sorted(lines)
    return Points(
        np.array([pair[0] for pair in pairs]),
        np.array([pair[1] for pair in pairs]),
        np.array([lines[pair] for pair in pairs]),
        units.BASE[signal.quantity],
        signal.assumed,
        tuple(notes),
    )
