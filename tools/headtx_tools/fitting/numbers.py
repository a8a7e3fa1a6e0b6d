"""Numbers as people write them, and what a comma or a point in them means."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from headtx_tools.errors import UserError
from headtx_tools.fitting import units
from headtx_tools.fitting.sheets import Stored
from headtx_tools.fitting.units import Unit
from headtx_tools.toml_file import shown

POINT, COMMA = ".", ","
MAX_LETTERS = 60

_HUGE = Fraction(10**30)
_CELL = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9.,' ]*?)(?P<power>[eE][-+]?[0-9]{1,3})? ?(?P<unit>[^0-9.,]*)"
)
_FORMS = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}((?P=group)\d{{3}})*)"
        rf"([{mark}](?P<fraction>\d*|(\d{{3}} )+\d{{1,3}}))?"
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}


@dataclass(frozen=True)
class Number:
    """A cell's value under each decimal mark that it could be written with."""

    text: str
    readings: dict[str, Fraction]
    unit: Unit | None

    @property
    def ambiguous(self) -> bool:
        """Like 1,234 or 1.234."""
        return len(set(self.readings.values())) > 1

    @property
    def mark(self) -> str:
        """The mark that an ambiguous number has in it."""
        return COMMA if COMMA in self.text else POINT


Cell = tuple[int, Number]  # with its line


def rough(text: str) -> float | None:
    """A cell's smaller reading: good enough to tell what a column holds, but not to fit."""
    number = parse(text)
    return None if number is None else float(min(max(min(number.readings.values(), key=abs), -_HUGE), _HUGE))


@lru_cache(maxsize=100_000, typed=True)
def parse(text: str, quantity: str | None = None) -> Number | None:
    cell = _CELL.fullmatch(text) if len(text) <= MAX_LETTERS else None
    if not cell or not re.search(r"\d", cell["digits"]):
        return None
    unit = units.find(cell["unit"], quantity) if cell["unit"] else None
    if cell["unit"] and not unit:
        return None
    if isinstance(text, Stored):
        return Number(text, dict.fromkeys((POINT, COMMA), Fraction(text)), None)
    readings = {}
    for mark, form in _FORMS.items():
        if (found := form.fullmatch(cell["digits"])) and not (found["group"] and cell["power"]):
            whole, fraction = (re.sub(r"\D", "", found[part] or "0") for part in ("whole", "fraction"))
            readings[mark] = Fraction(f"{cell['sign']}{whole}.{fraction}{cell['power'] or ''}")
    return Number(text, readings, unit) if readings else None


def evident_marks(column: Sequence[Cell]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    return {mark for _, number in column if len(number.readings) == 1 for mark in number.readings}


def resolve(
    column: Sequence[Cell], stated: str | None, elsewhere: set[str], possible: Callable[[list[Fraction]], bool]
) -> list[Fraction]:
    """The values of a column.

    `stated` is the user's decimal mark and `elsewhere` those that the rest of the file uses. `possible` says whether
    values could belong to a sensor: 138,506 has a decimal comma if 138506 could not.
    """
    doubtful = [(line, number) for line, number in column if number.ambiguous]
    mark = stated or (_infer(column, doubtful, elsewhere, possible) if doubtful else POINT)
    for line, number in column:
        if stated and stated not in number.readings:
            raise UserError(f"line {line}: {shown(number.text)} does not agree with --decimal; correct one of them")
    return [number.readings.get(mark, next(iter(number.readings.values()))) for _, number in column]


def _infer(
    column: Sequence[Cell], doubtful: list[Cell], elsewhere: set[str], possible: Callable[[list[Fraction]], bool]
) -> str:
    line, first = doubtful[0]
    written = {number.mark for _, number in doubtful}
    evident = evident_marks(column)
    if len(written) == 1 and evident == written:
        return first.mark
    if len(written) == 1:
        if possible([max(number.readings.values(), key=abs) for _, number in doubtful]):
            if len(marks := evident or elsewhere) == 1:
                return next(iter(marks))
        elif not evident:
            return first.mark
    small, large = sorted(first.readings.values(), key=abs)
    raise UserError(
        f"line {line}: {shown(first.text)} is ambiguous: it could be {float(small):g} or {large}; "
        "say which is the decimal mark with --decimal point or --decimal comma"
    )
