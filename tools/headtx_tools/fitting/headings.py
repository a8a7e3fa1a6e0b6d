"""What a column's heading says: its quantity, and its unit if it gives one."""

import contextlib
import re
from dataclasses import dataclass
from functools import lru_cache

from headtx_tools.fitting import units
from headtx_tools.fitting.units import RESISTANCE, TEMPERATURE, VOLTAGE, Unit

MAX_LETTERS = 100

_NAMES = {
    TEMPERATURE: r"t|[θϑ]|theta|tref|te?mp|\w*temp[eé]ratu\w*",
    RESISTANCE: r"r|rt|res|r[eé]sist[aeê]n\w+|\w*widerstand\w*|weerstand",
    VOLTAGE: r"e|u|emf|emk|voltage|\w*spannung|tension",
}
# Columns in the same units that are not the points themselves.
_BESIDE = re.compile(
    r"[±δ∆]|\bu ?\([a-z]+\) ?[(\[/]|\b(d[tr]|unc|uncert\w*|dev|deviation|diff\w*|delta|err|error|tol|toleran\w+"
    r"|corr\w*ion|residual|std\w*|sd|sigma|ambient|room|leads?|junction|cj|sensitivity|slope"
    r"|\w*unsicherheit|\w*abweichung|fehler|korrektur|umgebung\w*|raum\w*)\b"
)
# What may stand where a unit is expected without being one.
_REMARKS = re.compile(r"its|ipts|ref|reference|measured|actual|true|mean|avg|dut|uut|sensor|bath|ist|soll|pt|rtd|ntc")
_SCALED = re.compile(r"[x×*] ?10|10 ?\^|\b10+ ?(Ω|ohm)|/ ?r ?\(?0|%|ratio\b", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    quantity: str
    unit: Unit | None = None
    unclear: bool = False  # it seems to give a unit, but not a known one
    weak: bool = False  # a letter with other common meanings: U is also an uncertainty


@lru_cache(maxsize=1000)
def parse(text: str) -> Heading | None:
    """None if the text does not head temperatures, resistances or voltages."""
    if len(text) > MAX_LETTERS or re.match(r"[-+]?[.,]?\d", text):
        return None
    text = _spaced(text)
    if _BESIDE.search(text.lower()):
        return None
    words = _words(text)
    named = {quantity for quantity, name in _NAMES.items() for word in words if re.fullmatch(name, word.lower())}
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
        return Heading(unit.quantity, unit, bool(_SCALED.search(text)) or text.lower() == "v", weak)
    own = {unit for unit in found if unit.quantity == quantity}
    if weak and found and not own:
        return None
    if len(own) == 1:
        return Heading(quantity, own.pop(), bool(_SCALED.search(text)), weak)
    remarks = [word for part in re.split(r"[(\[/,]| in ", text)[1:] for word in _words(part)]
    unclear = bool(found or _SCALED.search(text)) or not all(_REMARKS.fullmatch(word.lower()) for word in remarks)
    return Heading(quantity, None, unclear or "MOHM" in text, weak)


def _spaced(text: str) -> str:
    """With a space between a name and its unit, and none inside a unit."""
    with contextlib.suppress(UnicodeError):  # UTF-8 that was once opened as Windows-1252
        text = text.encode("cp1252").decode()
    text = " ".join(text.replace("_", " ").split())
    text = re.sub(r"(?i)\btype?[ -]?[a-z]\b|\b[a-z][ -]type\b|\bk ?= ?\d", " ", text)
    text = re.sub(r"(?i)\b(temperature|temp|resistance|res|emf)((?:deg)?[cfk]|k?ohms?|[mu]v)\b", r"\1 \2", text)
    text = re.sub(r"(?i)\b(k|kilo|m|milli|mega?|micro)[ -](?=Ω|ohm|volt|v\b)", r"\1", text)
    text = re.sub(r"(?i)(°|\bdeg\b\.?) ?", lambda found: " " + found[1].rstrip("."), text)
    return re.sub(r"\?(?=[CF]\b)", "°", text).strip()


def _words(text: str) -> list[str]:
    return re.findall(r"\b[kKmM]\?|°?[^\W\d]+|\?", text)
