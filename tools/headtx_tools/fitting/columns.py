"""The reader's second step: which of a table's columns hold the temperature and the signal."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from headtx_tools.errors import UserError
from headtx_tools.fitting import captions, headings, layout, numbers, units
from headtx_tools.fitting.headings import LIMIT, Heading
from headtx_tools.fitting.hints import Hints
from headtx_tools.fitting.layout import Table
from headtx_tools.fitting.points import Floats, is_standard_platinum
from headtx_tools.fitting.sheets import Row
from headtx_tools.fitting.units import RESISTANCE, SIGNAL, TEMPERATURE, VOLTAGE
from headtx_tools.toml_file import shown

_CHOOSE = "choose with --columns T,S, the numbers of the temperature's and the signal's"
_SAMPLE_ROWS = 200
_SAME_DEGREES = 0.6  # a second scale is often rounded to whole degrees


@dataclass(frozen=True)
class Column:
    index: int
    text: str
    heading: Heading


def choose(table: Table, hints: Hints, resistance_only: bool) -> tuple[Column, Column, list[str]]:
    """The temperature's, the signal's, and notes on a choice that the user may not expect."""
    header = table.header or Row(table.body[0].line, ())
    found = headings.of_row(header.cells)
    sample = _sample(table)
    notes: list[str] = []
    if chosen := table.columns or hints.columns:
        _check_chosen(table, header, found, chosen)
    elif any(heading.quantity == TEMPERATURE for heading in found.values()):
        # A column of words, such as one of units, is no rival to a column of numbers.
        held = {n: heading for n, heading in found.items() if n in sample}
        found = held if len({heading.quantity == TEMPERATURE for heading in held.values()}) == 2 else found
        first = _temperature(header, found, sample)
        chosen = first, _signal(table, header, found, sample, first, hints, resistance_only)
        if any(heading.role == LIMIT and heading.quantity != TEMPERATURE for heading in found.values()):
            notes.append(f"The nominal values were taken, from column {chosen[1] + 1}, {shown(header[chosen[1]])}.")
    else:
        chosen = _unnamed(table, header, sample, notes)

    temperature, signal = (
        Column(n, header[n], found.get(n) or headings.chosen(header[n], quantity))
        for n, quantity in zip(chosen, (TEMPERATURE, SIGNAL), strict=True)
    )
    if signal.heading.role == LIMIT:
        notes.append(f"Warning: column {signal.index + 1}, {shown(signal.text)}, is a limit and not the nominal value.")
    return temperature, signal, notes


def scale_by_twin(table: Table, n: int) -> units.Unit | None:
    """°F or kelvin, if another column is the same temperatures in °C."""
    sample = _sample(table)
    for unit in (units.FAHRENHEIT, units.KELVIN):
        if n in sample and any(_same(_celsius(sample[n], unit), sample[other]) for other in sample if other != n):
            return unit
    return None


def _sample(table: Table) -> dict[int, Floats]:
    """The first values of each column that has numbers; NaN for other cells."""
    rows = [row for row in table.body[:_SAMPLE_ROWS] if len(layout.number_columns(row)) >= 2]
    held = sorted({n for row in rows for n in layout.number_columns(row)})
    return {n: np.array([numbers.rough(row[n]) for row in rows], dtype=float) for n in held}


def _celsius(values: Floats, unit: units.Unit | None) -> Floats:
    return (values - float(unit.zero)) * float(unit.scale) if unit else values


def _same(first: Floats, second: Floats) -> bool:
    return len(first) >= 3 and bool(np.mean(np.abs(first - second) < _SAME_DEGREES) > 0.8)


def _check_chosen(table: Table, header: Row, found: dict[int, Heading], chosen: tuple[int, int]) -> None:
    width = max(row.width for row in table.body)
    if max(chosen) >= width:
        raise UserError(f"--columns: there is no column {max(chosen) + 1}; the table has {width}")
    for n in chosen:
        if n in found and (found[n].quantity == TEMPERATURE) != (n == chosen[0]):
            raise UserError(f"--columns: {shown(header[n])} is a {found[n].quantity}; give the temperature's first")


def _temperature(header: Row, found: dict[int, Heading], sample: dict[int, Floats]) -> int:
    best = _best({n: (h.role == LIMIT, h.weak, h.unclear) for n, h in found.items() if h.quantity == TEMPERATURE})
    scales = [found[n].unit for n in best]
    if len(best) > 1 and None not in scales and len(set(scales)) == len(best) and set(best) <= set(sample):
        # The same temperatures in two scales. The one with the shorter numbers is the original.
        first, *others = (_celsius(sample[n], found[n].unit) for n in best)
        if all(_same(first, other) for other in others):
            return min(best, key=lambda n: (_irregularity(sample[n]), found[n].unit != units.CELSIUS))
    return _only(header, best, "temperature")


def _irregularity(values: Floats) -> tuple[int, int]:
    return len(np.unique(np.diff(values).round(6))), int(np.count_nonzero(values % 1))


def _signal(
    table: Table,
    header: Row,
    found: dict[int, Heading],
    sample: dict[int, Floats],
    temperature: int,
    hints: Hints,
    resistance_only: bool,
) -> int:
    ranks = {
        n: (resistance_only and h.quantity == VOLTAGE, h.role == LIMIT, h.weak, h.unclear, _is_derived(h, hints))
        for n, h in found.items()
        if h.quantity != TEMPERATURE
    }
    unnamed = [n for n in sample if n not in found]
    if not ranks:
        # Part numbers, perhaps. They are taken for a signal only if something says that they head one.
        said = hints.signal_unit or any(unit.quantity != TEMPERATURE for unit in captions.stated_units(table))
        if len(unnamed) < 2 and not (unnamed and said):
            raise UserError(f"line {header.line}: no heading names a resistance or voltage; add one, or {_CHOOSE}")
        return _only(header, unnamed, "sensor's signal")
    n = _only(header, _best(ranks), "sensor's signal")
    if found[n].role == LIMIT:
        raise UserError(f"line {header.line}: {shown(header[n])} is a limit, and no column is the nominal; {_CHOOSE}")
    # Limits under words that are not known here: the heading may stand over the lowest of the three.
    close = [other for other in unnamed if n in sample and _tracks(sample[n], sample[other])]
    sides = {bool(np.nanmedian(sample[other] - sample[n]) > 0) for other in close}
    return _only(header, sorted([n, *close]), "sensor's signal") if len(close) >= 2 and len(sides) == 1 else n


def _is_derived(heading: Heading, hints: Hints) -> bool:
    """Ohms are better than ratios or logarithms, unless the user has given the resistance for the ratios."""
    return (heading.ratio_to is None) if hints.reference else (heading.ratio_to is not None or bool(heading.log_base))


def _tracks(first: Floats, second: Floats) -> bool:
    return bool(np.mean(np.abs(first - second) < 0.4 * np.abs(first)) > 0.8)


def _best(ranks: Mapping[int, tuple[bool, ...]]) -> list[int]:
    return [n for n, rank in ranks.items() if rank == min(ranks.values())]


def _only(header: Row, candidates: list[int], what: str) -> int:
    if len(candidates) > 1:
        names = " and ".join(f"{n + 1} {shown(header[n])}" for n in candidates[:4])
        more = f" and {len(candidates) - 4} more" if len(candidates) > 4 else ""
        raise UserError(f"line {header.line}: columns {names}{more} could each be the {what}; {_CHOOSE}")
    return candidates[0]


def _unnamed(table: Table, header: Row, sample: dict[int, Floats], notes: list[str]) -> tuple[int, int]:
    """Either the cells carry units, or the numbers can only be a standard platinum sensor in °C and ohms."""
    first = next((row for row in table.body if len(layout.number_columns(row)) >= 2), header)
    pair = layout.number_columns(first)
    for t, s in [pair, pair[::-1]] if len(pair) == 2 else []:
        stated = [cell.unit.quantity for n in (t, s) if (cell := numbers.parse(first[n])) and cell.unit]
        if stated in ([TEMPERATURE, RESISTANCE], [TEMPERATURE, VOLTAGE]):
            return t, s
        if t in sample and s in sample and is_standard_platinum(sample[t], sample[s]):
            notes.append(
                f"There is no known header, but only a platinum sensor with its temperature in column {t + 1} fits."
            )
            return t, s
    raise UserError(
        f"line {header.line}: there is no header that names a temperature and a resistance or voltage, and the "
        f"numbers alone do not tell; put a line such as {layout.EXAMPLE} above the points, or {_CHOOSE}"
    )
