"""The units that points come in, and their spellings."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

TEMPERATURE, RESISTANCE, VOLTAGE = "temperature", "resistance", "voltage"
SIGNAL = "signal"  # a resistance or a voltage; the heading does not say which
REFERENCES = {"25": 25, "0": 0, "tpw": 0.01}  # the °C of R25, R0 and Rtpw, to which a table may give ratios


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    scale: Fraction = Fraction(1)
    zero: Fraction = Fraction(0)
    log_base: float | None = None  # the numbers are logarithms

    def to_base(self, value: Fraction) -> Fraction:
        """°C, ohms or mV. Exact, so that the same points in another unit give the same digits."""
        if self.log_base:
            # Held within what a float can raise; such a value is refused later as no resistance.
            return Fraction(self.log_base ** (float(value) if abs(value) < 100 else 100)) * self.scale
        return (value - self.zero) * self.scale


CELSIUS = Unit("°C", TEMPERATURE)
OHM = Unit("Ω", RESISTANCE)
KILOHM = Unit("kΩ", RESISTANCE, Fraction(1000))
LOG_OHM = Unit("log10 Ω", RESISTANCE, log_base=10)
LN_OHM = Unit("ln Ω", RESISTANCE, log_base=math.e)
MILLIVOLT = Unit("mV", VOLTAGE)
VOLT = Unit("V", VOLTAGE, Fraction(1000))
FAHRENHEIT = Unit("°F", TEMPERATURE, Fraction(5, 9), Fraction(32))
KELVIN = Unit("K", TEMPERATURE, zero=Fraction("273.15"))
BASE = {TEMPERATURE: CELSIUS, RESISTANCE: OHM, VOLTAGE: MILLIVOLT}

_DEGREES = "(°|o|deg|degrees?|grad)?"
_OHMS = "(Ω|ohms?)"
# Letter case counts only between milli and mega, so MOHM is neither.
_SPELLINGS = {
    f"(?i){_DEGREES}(c|celsius|celcius|centigrade)": CELSIUS,
    f"(?i){_DEGREES}(f|fahrenheit)": FAHRENHEIT,
    f"(?i){_DEGREES}(k|kelvins?)": KELVIN,
    f"(?i)(°|deg)ra?|{_DEGREES}rankine": Unit("°R", TEMPERATURE, Fraction(5, 9), Fraction("491.67")),
    f"(?i){_OHMS}": OHM,
    f"(?i)(k|kilo?){_OHMS}": KILOHM,
    f"(m|(?i:milli))(?i:{_OHMS})": Unit("mΩ", RESISTANCE, Fraction(1, 1000)),
    f"M(Ω|[Oo]hms?)|(?i:mega?{_OHMS})": Unit("MΩ", RESISTANCE, Fraction(1_000_000)),
    "(?i)mv|millivolts?": MILLIVOLT,
    "(?i)[μu]v|mi[ck]rovolts?": Unit("µV", VOLTAGE, Fraction(1, 1000)),
    "(?i)v|volts?": VOLT,
    f"(?i)log(10)?-?{_OHMS}": LOG_OHM,
    f"(?i)ln-?{_OHMS}": LN_OHM,
}


@lru_cache(maxsize=1000)
def find(text: str, quantity: str | None = None) -> Unit | None:
    """The unit with this spelling. Knowing the quantity admits spellings that mean nothing without it."""
    word = text.replace(" ", "")
    if quantity == RESISTANCE:
        if word in ("k", "K"):
            return KILOHM
        # Windows-1252 has no Ω, so programs save one of these in its place.
        word = re.sub(r"^([kKmM]?)[?O]$", r"\1Ω", word)
    return next((unit for spelling, unit in _SPELLINGS.items() if re.fullmatch(spelling, word)), None)
