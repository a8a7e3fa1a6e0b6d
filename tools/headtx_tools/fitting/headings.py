"""What a column's heading says: its quantity, and its unit and role if it gives them."""

import contextlib
import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from headtx_tools.fitting import units
from headtx_tools.fitting.units import RESISTANCE, SIGNAL, TEMPERATURE, VOLTAGE, Unit

MAX_LETTERS = 100
LIMIT, NOMINAL = "limit", "nominal"

_NAMES = {
    TEMPERATURE: r"t|[θϑ]|theta|tref|te?mp|\w*temp[eé]ratu\w*",
    RESISTANCE: r"r|rt|res|r[eé]sist[aeê]n\w+|\w*widerstand\w*|weerstand",
    VOLTAGE: r"e|u|emf|emk|voltage|\w*spannung|tension",
}
# Columns in the same units that are not the points themselves.
_BESIDE = re.compile(
    r"[±δ∆]|\bu ?\([a-z]+\) ?[(\[/]|\b(d[tr]|unc|uncert\w*|dev|deviation|diff\w*|delta|err|error|tol|toleran\w+"
    r"|corr\w*ion|residual|std\w*|sd|sigma|ambient|room|leads?|junction|cj|sensitivity|slope|coeff\w*"
    r"|\w*unsicherheit|\w*abweichung|fehler|korrektur|umgebung\w*|raum\w*)\b"
)
# What may stand where a unit is expected without being one.
_REMARKS = re.compile(r"r|its|ipts|ref|reference|measured|actual|true|mean|avg|dut|uut|sensor|bath|ist|soll|pt|rtd|ntc")
_SCALED = re.compile(r"[x×*] ?10|10 ?\^|\b10+ ?(Ω|ohm)|%|[(\[]1 ?/", re.IGNORECASE)
_ROLES = {
    LIMIT: r"min|minimum|minimal|max|maximum|maximal|low|lower|lo|high|upper|hi",
    NOMINAL: r"nom|nominal|nor|typ|typical|cent|center|centre|mid|nenn",
}
_ANY_ROLE = "|".join(_ROLES.values())
_RATIO = re.compile(
    r"(?i)\br ?(?:t|th|ntc|\(t(?:90)?\))? ?/ ?r ?\(?(?P<to>\d+|o|tpw|ref|nom|n)\b ?(?:°? ?C\b)?\)?"
    r"|\b(?:resistance )?ratio\b|^w(?: ?\(t(?:90)?\))?$"
)
_LOGARITHM = re.compile(r"(?i)\b(ln|log ?e|lg|log ?10|log)(?=\b|r\b|ohm)")
# The 10k of "NTC 10k" names the part, and is no unit.
_PART = re.compile(r"(?i)[\w-]*\d[^\W\d][\w-]*|(?<![\w.])\d[\d.,]* (k|[kM]?(Ω|ohms?))\b")


@dataclass(frozen=True)
class Heading:
    quantity: str
    unit: Unit | None = None
    unclear: bool = False  # it seems to give a unit, but not a known one
    weak: bool = False  # a word with other common meanings: U is also an uncertainty
    role: str | None = None  # in a table of tolerances
    ratio_to: str | None = None  # "25" for R/R25; empty for a ratio that does not say
    log_base: float | None = None


def of_row(cells: tuple[str, ...]) -> dict[int, Heading]:
    """By column. In "R (Ω) min, typ, max" the first heading goes on over the other two."""
    found: dict[int, Heading] = {}
    for n, cell in enumerate(cells):
        heading, left = parse(cell if n else cell.lstrip("# ")), found.get(n - 1)
        if heading and heading.quantity == SIGNAL and heading.role and left and left.quantity != TEMPERATURE:
            heading = replace(left, role=heading.role)
        if heading:
            found[n] = heading
    return found


@lru_cache(maxsize=1000)
def parse(text: str) -> Heading | None:
    """None if the text does not head temperatures or a sensor's signal."""
    if not text or len(text) > MAX_LETTERS or re.match(r"[-+]?[.,]?\d", text):
        return None
    text = _spaced(text)
    if _BESIDE.search(text.lower()):
        return None
    role = next((role for role, words in _ROLES.items() if re.search(rf"(?i)\b({words})\b", text)), None)
    logarithm, ratio = _LOGARITHM.search(text), _RATIO.search(text)
    text = _LOGARITHM.sub(" ", re.sub(rf"(?i)\b({_ANY_ROLE})\b\.?", " ", _RATIO.sub(" ", text))).strip()
    text = re.sub(r"(?i)\b([re]) ?\(t(90)?\)", r"\1", text)
    if ratio:
        heading = Heading(RESISTANCE, None, bool(_SCALED.search(text)), not ratio["to"], ratio_to=_reference(ratio))
    elif text.lower() == "units" or (role and not _words(text)):
        return Heading(SIGNAL, None, "%" in text, True, role)
    elif named := _named(_PART.sub(" ", text), bool(_SCALED.search(text))):
        heading = named
    else:
        return None
    if not logarithm:
        return replace(heading, role=role)
    base = math.e if logarithm[1].lower() in ("ln", "loge", "log e") else 10
    return replace(heading, role=role, log_base=base, unclear=heading.unclear or heading.quantity != RESISTANCE)


def chosen(text: str, quantity: str) -> Heading:
    """For a column that the user has chosen, though its heading names no quantity: only brackets give a unit."""
    text = _spaced(text[:MAX_LETTERS])
    for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text):
        unit = units.find(inside, RESISTANCE if quantity == SIGNAL else None)
        if unit and (unit.quantity == TEMPERATURE) == (quantity == TEMPERATURE):
            return Heading(unit.quantity, unit, bool(_SCALED.search(text)))
        if not re.search(r"\d", inside) and not _REMARKS.fullmatch(inside.lower()):
            return Heading(quantity, unclear=True)
    return Heading(quantity)


def names_quantity(text: str) -> bool:
    """Whether it has a word such as "resistance", and not only a unit."""
    return bool(_quantities(_words(_spaced(text))))


def _reference(ratio: re.Match[str]) -> str:
    if ratio[0][0] in "wW":
        return "tpw"
    to = (ratio["to"] or "").lower()
    return "0" if to == "o" else to


def _quantities(words: list[str]) -> set[str]:
    return {quantity for quantity, name in _NAMES.items() for word in words if re.fullmatch(name, word.lower())}


def _named(text: str, scaled: bool) -> Heading | None:
    words = _words(text)
    named = _quantities(words)
    if len(named) > 1:
        return None
    quantity = next(iter(named), None)
    found = {unit for word in words if (unit := units.find(word, quantity))}
    weak = bool(words) and words[0].lower() in ("u", "e", "v", "c", "f", "k")
    if quantity is None:
        # A lone letter among other words is more often a label, as in "Probe C", than a unit.
        labelled = len(words) > 1 and all(len(word) == 1 for word in words if units.find(word))
        if len(found) != 1 or (labelled and not re.search(r"[(\[/]", text)):
            return None
        unit = found.pop()
        # A bare V may be the quantity's letter as well as the unit.
        return Heading(unit.quantity, unit, scaled or text.lower() == "v", weak)
    own = {unit for unit in found if unit.quantity == quantity}
    if weak and found and not own:
        return None
    if len(own) == 1:
        return Heading(quantity, own.pop(), scaled, weak)
    remarks = [word for part in re.split(r"[(\[/,]| in ", text)[1:] for word in _words(part)]
    unclear = bool(found) or scaled or not all(_REMARKS.fullmatch(word.lower()) for word in remarks)
    return Heading(quantity, None, unclear or "MOHM" in text, weak)


def _spaced(text: str) -> str:
    """With a space between a name and its unit, and none inside a unit."""
    with contextlib.suppress(UnicodeError):  # UTF-8 that was once opened as Windows-1252
        text = text.encode("cp1252").decode()
    text = " ".join(text.replace("_", " ").split())
    text = re.sub(r"(?i)\btype?[ -]?[a-z]\b|\b[a-z][ -]type\b|\bk ?= ?\d", " ", text)
    text = re.sub(rf"(?i)\b(r|rt|t|res|resistance|temp)({_ANY_ROLE})\b", r"\1 \2", text)
    text = re.sub(r"(?i)\b(temperature|temp|resistance|res|emf)((?:deg)?[cfk]|k?ohms?|[mu]v)\b", r"\1 \2", text)
    text = re.sub(r"(?i)\b(k|kilo|m|milli|mega?|micro)[ -](?=Ω|ohm|volt|v\b)", r"\1", text)
    text = re.sub(r"(?i)(°|\bdeg\b\.?) ?", lambda found: " " + found[1].rstrip("."), text)
    return re.sub(r"\?(?=[CF]\b)", "°", text).strip()


def _words(text: str) -> list[str]:
    return re.findall(r"\b[kKmM]\?|°?[^\W\d]+|\?", text)
