"""What a budget needs to know from a transmitter's settings."""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headtx import units
from headtx.sensors import catalog
from headtx.settings.table import BY_NAME, OFF
from headtx_tools import toml_file
from headtx_tools.curves import resistors
from headtx_tools.curves.reference import REFERENCES
from headtx_tools.errors import UserError

OWN_CURVES = ("cvd", "steinhart", "table-ohm", "table-mV")

_CURVE_KEYS = ("type", "table", "cvd.r0", "cvd.a", "cvd.b", "cvd.c", "steinhart.a", "steinhart.b", "steinhart.c")
_CURVE_NAMES = {f"sensor{n}.{key}" for n in (1, 2) for key in _CURVE_KEYS}


@dataclass(frozen=True)
class Sensor:
    name: str
    signal: str  # catalog.RESISTANCE or catalog.VOLTAGE
    low_c: float
    high_c: float
    signal_at: Callable[[float], float]

    def slope(self, celsius: float) -> float:
        """Ohms or mV per kelvin, without its sign."""
        low, high = celsius - 0.05, celsius + 0.05
        return abs(self.signal_at(high) - self.signal_at(low)) / (high - low)


@dataclass(frozen=True)
class Configuration:
    number: int
    sensor: Sensor
    unit: str
    source: str
    wires: int
    lead_ohms: float
    junction: str
    junction_c: float  # if it is fixed
    filter: str
    lower_c: float
    upper_c: float


def from_settings(given: dict[str, str], number: int | None) -> Configuration:
    """`given` are texts by dotted name; the rest have their defaults. `number` is the input, else the output's."""
    texts = {name: setting.default for name, setting in BY_NAME.items()}
    for name, text in given.items():
        if name not in BY_NAME and name not in _CURVE_NAMES:
            nearest = toml_file.nearest(name, [*BY_NAME, *sorted(_CURVE_NAMES)])
            raise UserError(f"there is no setting {toml_file.shown(name)}; the nearest is {nearest}")
        try:
            texts[name] = text if name in _CURVE_NAMES else BY_NAME[name].kind.clean(text)
        except ValueError as error:
            raise UserError(f"{name}: {error}") from None

    def celsius(name: str) -> float:
        return units.to_celsius(float(texts[name]), texts["unit"] if name in given else "C")

    number = number or (2 if texts["output.source"] == "sensor2" else 1)
    prefix = f"sensor{number}"
    if celsius("output.lower") == celsius("output.upper"):
        raise UserError("output.lower and output.upper are equal; give the range a span")
    return Configuration(
        number,
        _sensor(texts, prefix),
        texts["unit"],
        texts["output.source"],
        int(texts[f"{prefix}.wires"]),
        float(texts[f"{prefix}.lead_ohms"]),
        texts[f"{prefix}.junction"],
        celsius(f"{prefix}.junction_temperature"),
        texts["filter"],
        celsius("output.lower"),
        celsius("output.upper"),
    )


def _sensor(texts: dict[str, str], prefix: str) -> Sensor:
    name = texts[f"{prefix}.type"]
    if name.strip().lower() == OFF:
        raise UserError(f"{prefix}.type is off; give it a type, or choose the other input with --sensor")
    try:
        name = toml_file.choice(name, OWN_CURVES)
    except UserError:
        return _standard(name, prefix)

    def coefficient(key: str, low: float, high: float) -> float:
        with toml_file.located(setting := f"{prefix}.{name}.{key}"):
            return toml_file.number(texts.get(setting, ""), low, high)

    if name == "cvd":
        limits = {"r0": (1, 45000), "a": (1e-3, 1e-2), "b": (-1e-4, 1e-4), "c": (-1e-8, 1e-8)}
        curve = resistors.platinum(*(coefficient(key, *limit) for key, limit in limits.items()))
        return Sensor(name, catalog.RESISTANCE, -200, 850, curve)
    if name == "steinhart":
        a, b, c = coefficient("a", -0.1, 0.1), coefficient("b", 1e-6, 0.01), coefficient("c", -1e-4, 1e-4)
        ohms = np.geomspace(45000, 10, 20000)
        inverse = a + b * np.log(ohms) + c * np.log(ohms) ** 3
        real = inverse > 1e-3
        return _tabulated(name, catalog.RESISTANCE, ohms[real], 1 / inverse[real] - resistors.ZERO_CELSIUS_K, prefix)
    try:
        signals, degrees = np.array(json.loads(texts.get(f"{prefix}.table", "")), dtype=float).T
        temperatures = np.array([units.to_celsius(value, texts["unit"]) for value in degrees])
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise UserError(
            f"{prefix}.table: it must be pairs of [ohm or mV, temperature]; `headtx fit` writes it"
        ) from None
    signal = catalog.RESISTANCE if name == "table-ohm" else catalog.VOLTAGE
    return _tabulated(name, signal, signals, temperatures, prefix)


def _standard(name: str, prefix: str) -> Sensor:
    try:
        found = catalog.find(name)
    except ValueError as error:
        raise UserError(f"{prefix}.type: {error}") from None
    if found.name not in REFERENCES:
        raise UserError(f"{prefix}.type: {found.name} is not a temperature sensor, and a budget is in kelvin")
    return Sensor(found.name, found.signal, found.low, found.high, REFERENCES[found.name])


def _tabulated(name: str, signal: str, signals: np.ndarray, celsius: np.ndarray, prefix: str) -> Sensor:
    def monotonic(values: np.ndarray) -> bool:
        return bool(np.isfinite(values).all() and ((np.diff(values) > 0).all() or (np.diff(values) < 0).all()))

    if signals.ndim != 1 or len(signals) < 2 or not (monotonic(signals) and monotonic(celsius)):
        raise UserError(f"{prefix}: the {name} curve must rise or fall throughout; `headtx fit` writes one that does")
    order = celsius.argsort()
    celsius, signals = celsius[order], signals[order]

    def signal_at(t: float) -> float:
        # Unlike np.interp, this carries the end segments on, so that the slope at an end is not halved.
        i = int(np.clip(np.searchsorted(celsius, t), 1, len(celsius) - 1))
        return float(signals[i] + (t - celsius[i]) * (signals[i] - signals[i - 1]) / (celsius[i] - celsius[i - 1]))

    return Sensor(name, signal, float(celsius[0]), float(celsius[-1]), signal_at)
