"""The reader's third step: the unit of each number in a column."""

from dataclasses import dataclass, replace
from fractions import Fraction

from headtx_tools.errors import UserError
from headtx_tools.fitting import captions, columns, numbers, units
from headtx_tools.fitting.columns import Column
from headtx_tools.fitting.hints import Hints
from headtx_tools.fitting.layout import Table
from headtx_tools.fitting.numbers import Cell, Number
from headtx_tools.fitting.sheets import Row
from headtx_tools.fitting.units import RESISTANCE, SIGNAL, TEMPERATURE, VOLTAGE, Unit
from headtx_tools.toml_file import shown

_MOST_REFERENCE_OHMS = 10**7
_REMEDIES = {
    TEMPERATURE: "(°C), (°F) or (K), or give it with --temperature-in",
    SIGNAL: "(Ω), (kΩ), (mΩ), (mV), (µV) or (V), or give it with --signal-in",
}


@dataclass(frozen=True)
class Scaled:
    quantity: str
    cells: list[Cell]
    units: list[Unit]  # one a cell
    assumed: bool = False  # nothing states its unit
    derived: bool = False  # ratios or logarithms
    notes: tuple[str, ...] = ()


def of_column(table: Table, rows: list[Row], column: Column, hints: Hints) -> Scaled:
    """From the heading or the cells; else from an option; else from the text above; else °C and ohms."""
    heading = column.heading
    is_temperature = heading.quantity == TEMPERATURE
    option = hints.temperature_unit if is_temperature else hints.signal_unit
    cells = [(row.line, _number(row, column.index, heading.quantity)) for row in rows]
    if not is_temperature and (heading.ratio_to is not None or hints.reference):
        return _ratios(table, column, cells, hints)

    headed = None if heading.unclear else heading.unit
    if heading.log_base and not heading.unclear and not option:
        unit = headed or units.OHM
        headed = replace(
            unit, symbol=f"{'log10' if heading.log_base == 10 else 'ln'} {unit.symbol}", log_base=heading.log_base
        )
    elif heading.log_base:
        headed = None
    if option and (headed or option) != option:
        raise UserError(f"{shown(column.text)} is not in {option.symbol}, as the option says; correct one of them")
    if option and heading.quantity not in (option.quantity, SIGNAL):
        raise UserError(f"{shown(column.text)} is a {heading.quantity}, and {option.symbol} is not; correct one")
    if heading.unclear and not option:
        raise _unclear(table, column)
    if (stated := headed or option) or any(number.unit for _, number in cells):
        return _with_cells(heading.quantity, cells, stated)

    kinds = (RESISTANCE, VOLTAGE) if heading.quantity == SIGNAL else (heading.quantity,)
    above = {unit for unit in captions.stated_units(table) if unit.quantity in kinds}
    if len(above) == 1:
        (unit,) = above
        scaled = _with_cells(heading.quantity, cells, unit)
        return replace(scaled, notes=(f"The text above the table gives the {unit.quantity} in {unit.symbol}.",))
    if is_temperature and not above and (twin := columns.scale_by_twin(table, column.index)):
        note = f"Column {column.index + 1} was read as {twin.symbol}, since another has its temperatures in °C."
        return replace(_with_cells(TEMPERATURE, cells, twin), notes=(note,))
    # Volts, mV and µV are all usual.
    if above or kinds[0] == VOLTAGE or captions.mentions_other_unit(table, kinds[0]):
        raise _unclear(table, column)
    return Scaled(kinds[0], cells, [units.BASE[kinds[0]]] * len(cells), assumed=True)


def _unclear(table: Table, column: Column) -> UserError:
    what = shown(column.text) if column.text and not table.columns else f"the {column.heading.quantity}"
    remedy = _REMEDIES[TEMPERATURE if column.heading.quantity == TEMPERATURE else SIGNAL]
    line = (table.header or table.body[0]).line
    return UserError(f"line {line}: the unit of {what} is not clear; put one in its heading, such as {remedy}")


def _number(row: Row, n: int, quantity: str) -> Number:
    text, quantity = row[n], RESISTANCE if quantity == SIGNAL else quantity
    number = numbers.parse(text, quantity)
    if number is None:
        problem = f"{shown(text)} is not a number" if text else "the value is missing"
        raise UserError(f"line {row.line}, column {n + 1}: {problem}; write one such as 138.51, or remove the line")
    # A unit may have a column of its own.
    beside = units.find(row[n + 1])
    if beside and (beside.quantity == TEMPERATURE) == (quantity == TEMPERATURE) and not number.unit:
        return replace(number, unit=beside)
    return number


def _with_cells(quantity: str, cells: list[Cell], stated: Unit | None) -> Scaled:
    """A cell's own unit must agree with its column's."""
    own = {number.unit for _, number in cells if number.unit}
    if quantity == SIGNAL:
        quantity = VOLTAGE if any(unit.quantity == VOLTAGE for unit in ([stated] if stated else own)) else RESISTANCE
    default = stated or units.BASE[quantity]
    for line, number in cells:
        if number.unit and (number.unit.quantity != quantity or (stated and number.unit != stated)):
            expected = f"is in {stated.symbol}" if stated else f"holds a {quantity}"
            raise UserError(
                f"line {line}: {shown(number.text)} is in {number.unit.symbol}, but its column {expected}; correct one"
            )
        if not number.unit and not stated and own - {default}:
            raise UserError(f"line {line}: {shown(number.text)} has no unit, but others in its column do; add it")
    each = [number.unit or default for _, number in cells]
    if not default.log_base:
        return Scaled(quantity, cells, each)
    return Scaled(quantity, cells, each, derived=True, notes=(f"The values were read as {default.symbol}.",))


def _ratios(table: Table, column: Column, cells: list[Cell], hints: Hints) -> Scaled:
    heading = column.heading
    has_unit = heading.unit or heading.quantity == VOLTAGE or any(number.unit for _, number in cells)
    if has_unit or hints.signal_unit:
        if hints.reference:
            raise UserError(
                f"--r{hints.reference[0]} is for ratios, but column {column.index + 1} has a unit; leave it out"
            )
        raise UserError(f"{shown(column.text)} is a ratio, which has no unit; give its resistance with --r25 or --r0")
    if heading.unclear and heading.ratio_to is not None:
        raise UserError(f"{shown(column.text)} is not a plain ratio; give the points as R/R25, R/R0 or in ohms")
    if hints.reference:
        name, ohms, assumed, source = *hints.reference, False, "the option"
    else:
        name, ohms, assumed, source = _reference_above(table, column, numbers.evident_marks(cells), hints)
    unit = Unit(f"R/R{name}", RESISTANCE, ohms, log_base=heading.log_base)
    note = f"The ratios were multiplied by R{name} = {float(ohms):.10g} Ω, from {source}."
    return Scaled(RESISTANCE, cells, [unit] * len(cells), assumed, derived=True, notes=(note,))


def _reference_above(table: Table, column: Column, marks: set[str], hints: Hints) -> tuple[str, Fraction, bool, str]:
    """Its name, its ohms, whether they were only assumed to be ohms, and where it stands."""
    names = [column.heading.ratio_to] if column.heading.ratio_to else list(units.REFERENCES)
    found = {}
    for name in names:
        for cell, unit in captions.references(table, name):
            scale = (unit or units.OHM).scale
            (value,) = numbers.resolve([cell], hints.decimal, marks, lambda _: True)
            found[value * scale] = name, value * scale, unit is None, f"line {cell[0]}"
    if len(found) == 1 and 0 < next(iter(found)) <= _MOST_REFERENCE_OHMS:
        return next(iter(found.values()))
    options = " or ".join(f"--r{name}" for name in (names if names[0] in units.REFERENCES else units.REFERENCES))
    line = (table.header or table.body[0]).line
    raise UserError(
        f"line {line}: {shown(column.text)} is a ratio, and the text above it gives no single resistance to multiply "
        f"it by; give that in ohms with {options}"
    )
