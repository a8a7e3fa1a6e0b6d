"""What the text around a table says about its numbers."""

import re

from headtx_tools.errors import UserError
from headtx_tools.fitting import headings, numbers, units
from headtx_tools.fitting.layout import Table
from headtx_tools.fitting.numbers import Cell
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE, VOLTAGE, Unit

MAX_LETTERS = 300  # of a line

_ALL_VALUES = re.compile(r"(?i)(?:(?:all |table )?(?:values|units?)(?: are)?(?: in |: ?| ))?[(\[]?([^()\[\]]+)[)\]]?")
# A Lake Shore curve file's "Data Format": its number, the words that follow it, and the unit of the column "Units".
_LAKE_SHORE = {
    "1": ("m(illi)?v", units.MILLIVOLT),
    "2": ("v", units.VOLT),
    "3": ("ohm", units.OHM),
    "4": ("log ?ohms?/k", units.LOG_OHM),
}
_ANOTHER = re.compile(r"\W*(?:or|and|to)?\W*\d[\d.,]* ?(?:k|Ω|[Oo]hm)|;\d[\d.,]*(?:;|$)")
_THERMOCOUPLE = re.compile(r"(?i)\btype?[ -][a-z]\b|thermocouple|thermoelement")
_OTHER_UNITS = {
    TEMPERATURE: r"(?i)° ?[FR]\b|\bdeg ?F\b|fahrenheit|kelvin|rankine",
    RESISTANCE: r"(?i)\b(k|kilo?|m|milli|mega?) ?(Ω|ohm)|\blog(10)? ?\(?(r\b|ohm|Ω)|\b[mμ]V\b",
}


def stated_units(table: Table) -> set[Unit]:
    """Those given for the whole table, as in "EMF in mV". A unit that goes with one value is not."""
    stated = set()
    for line, text in _lines(table):
        if declared := re.match(r"(?i)data format\W*(\d+)\W*(.*)", text):
            stated |= {_lake_shore_unit(line, declared[1], declared[2]), units.KELVIN}
        elif (whole := _ALL_VALUES.fullmatch(text)) and len(text) > 1 and (unit := units.find(whole[1])):
            stated.add(unit)
        else:
            clauses = [clause.strip() for clause in re.split(r"[,;]|\. ", text)]
            for clause, following in zip(clauses, [*clauses[1:], ""], strict=True):
                if not numbers.parse(following) and (unit := _unit_of_clause(clause, text)):
                    stated.add(unit)
    return stated


def mentions_other_unit(table: Table, quantity: str) -> bool:
    """Whether °C or ohms must not be taken for granted."""
    return bool(re.search(_OTHER_UNITS[quantity], " ".join(cell for row in table.sheet.rows for cell in row.cells)))


def references(table: Table, name: str) -> list[tuple[Cell, Unit | None]]:
    """The values that are given for a resistance such as R25: "R25 = 10 kΩ", "Resistance at 25 °C (Ω),10000"."""
    unit = r"[kKM]?(?:Ω|[Oo]hms?|OHMS?)|[Kk]ilo-?ohms?|[kK]"
    given = re.compile(
        rf"(?<![\w/])(?i:r|(?:nominal )?resistance)[ _]?(?i:at |@ ?)?\(?{'[0oO]' if name == '0' else f'(?i:{name})'}"
        rf"(?![\d/])(?: ?°? ?C\b)?\)?(?: ?[(\[](?P<before>{unit})[)\]])?[ =:,;]+"
        rf"(?P<number>\d(?:[\d.,']|[eE][-+]?\d| (?=\d{{3}}\b))*)(?:[ ;]?(?P<after>{unit})\b|(?! ?[^\W\d]|[ ]?[%°]))"
    )
    found = []
    for line, text in _lines(table):
        for match in given.finditer(text):
            # The pattern may have stopped inside a number, or at the first of several.
            if re.match(r"[.,']?\d", text[match.end("number") :]) or _ANOTHER.match(text, match.end()):
                return []
            if number := numbers.parse(match["number"].rstrip(".,")):
                spelled = (match["after"] or match["before"] or "").replace("-", "")
                found.append(((line, number), units.find(spelled, RESISTANCE)))
    return found


def promised_points(table: Table) -> int | None:
    counts = (re.match(r"(?i)number of (?:break)?points\W*(\d{1,6})\b", text) for _, text in _lines(table))
    return next((int(count[1]) for count in counts if count), None)


def _lines(table: Table) -> list[tuple[int, str]]:
    return [(row.line, table.sheet.text(row)[:MAX_LETTERS].lstrip("#%/* ")) for row in table.above]


def _unit_of_clause(clause: str, line: str) -> Unit | None:
    heading = headings.parse(clause)
    if not heading or heading.unclear or heading.weak or heading.role or heading.log_base:
        return None
    has_value = re.search(r"(?<![\w-])\d|\bR\d", clause)
    named = headings.names_quantity(clause) or (heading.quantity == VOLTAGE and _THERMOCOUPLE.search(line))
    return heading.unit if named and not has_value else None


def _lake_shore_unit(line: int, number: str, words: str) -> Unit:
    if number not in _LAKE_SHORE:
        raise UserError(f"line {line}: data format {number} cannot be read; save the curve in format 1, 2, 3 or 4")
    spelling, unit = _LAKE_SHORE[number]
    if words and not re.match(
        spelling, re.sub(r"[,;]| vs\.? ", lambda found: "/" if "vs" in found[0] else " ", words), re.I
    ):
        raise UserError(f"line {line}: data format {number} is {unit.symbol}, but its words say otherwise; correct one")
    return unit
