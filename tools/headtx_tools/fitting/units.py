"""The units that points come in, and their spellings."""

import re
from dataclasses import dataclass
from fractions import Fraction

TEMPERATURE, RESISTANCE, VOLTAGE = "temperature", "resistance", "voltage"


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    scale: Fraction = Fraction(1)
    zero: Fraction = Fraction(0)

    def to_base(self, value: Fraction) -> Fraction:
        """°C, ohms or mV. Exact, so that the same points in another unit give the same digits."""
        return (value - self.zero) * self.scale


CELSIUS = Unit("°C", TEMPERATURE)
OHM = Unit("Ω", RESISTANCE)
KILOHM = Unit("kΩ", RESISTANCE, Fraction(1000))
MILLIVOLT = Unit("mV", VOLTAGE)
BASE = {TEMPERATURE: CELSIUS, RESISTANCE: OHM, VOLTAGE: MILLIVOLT}

_DEGREES = "(°|o|deg|degrees?|grad)?"
_OHMS = "(Ω|ohms?)"
# Letter case counts only between milli and mega, so MOHM is neither.
_SPELLINGS = {
    f"(?i){_DEGREES}(c|celsius|celcius|centigrade)": CELSIUS,
    f"(?i){_DEGREES}(f|fahrenheit)": Unit("°F", TEMPERATURE, Fraction(5, 9), Fraction(32)),
    f"(?i){_DEGREES}(k|kelvins?)": Unit("K", TEMPERATURE, zero=Fraction("273.15")),
    f"(?i)(°|deg)ra?|{_DEGREES}rankine": Unit("°R", TEMPERATURE, Fraction(5, 9), Fraction("491.67")),
    f"(?i){_OHMS}": OHM,
    f"(?i)(k|kilo?){_OHMS}": KILOHM,
    f"(m|(?i:milli))(?i:{_OHMS})": Unit("mΩ", RESISTANCE, Fraction(1, 1000)),
    f"M(Ω|[Oo]hms?)|(?i:mega?{_OHMS})": Unit("MΩ", RESISTANCE, Fraction(1_000_000)),
    "(?i)mv|millivolts?": MILLIVOLT,
    "(?i)[μu]v|mi[ck]rovolts?": Unit("µV", VOLTAGE, Fraction(1, 1000)),
    "(?i)v|volts?": Unit("V", VOLTAGE, Fraction(1000)),
}


def find(text: str, quantity: str | None = None) -> Unit | None:
    """The unit with this spelling. Knowing the quantity admits spellings that mean nothing without it."""
    word = text.replace(" ", "")
    if quantity == RESISTANCE:
        if word in ("k", "K"):
            return KILOHM
        # Windows-1252 has no Ω, so programs save one of these in its place.
        word = re.sub(r"^([kKmM]?)[?O]$", r"\1Ω", word)
    return next((unit for spelling, unit in _SPELLINGS.items() if re.fullmatch(spelling, word)), None)
