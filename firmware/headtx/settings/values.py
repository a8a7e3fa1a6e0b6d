"""A complete set of settings that has passed every check. It never changes; `changed` makes another.

The settings table is on the heap only while settings are made or described, so these keep what they need of it.
"""

import json

from headtx import units
from headtx.lazy import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from headtx.sensors.curve import SensorType
    from headtx.settings.row import Setting

# Units that depend on other settings.
TEMPERATURE = "temperature"  # in `unit`
PV = "PV"  # as the primary value: a temperature, a temperature difference, ohms or mV
READING = "reading"  # as the sensors read
SPAN = "difference"  # a difference of readings

MIN_SPAN = 0.1  # K, ohm or mV

# What a change needs, in an order in which none is slow to load.
CHANGING = (
    "settings.kinds",
    "diagnostics.table",
    "sensors.catalog",
    "settings.hart_rows",
    "settings.table",
    "settings.rules",
    "settings.changing",
)

# HART's device variables, by their codes.
VARIABLES = ("sensor1", "sensor2", "junction", "average", "difference", "minimum", "maximum", "backup", "range_switch")


class SettingError(ValueError):
    """A refused change. The message names the setting, what is wrong and what is allowed."""


def shown(text: str) -> str:
    """A user's text, short enough for a message."""
    return "'" + (text if len(text) <= 40 else text[:37] + "...") + "'"


def _interned(name: str) -> str:
    """MicroPython keeps an attribute's name where the collector does not look, and gives that for an equal slice.

    A hundred ordinary strings in one dictionary would overflow the collector's stack, and double its time.
    """
    hasattr(name, name)
    return name[:]


class Settings:
    def __init__(self, lacks: tuple[str, ...] = (), texts: dict[str, str] | None = None) -> None:
        """The defaults, for a board that `lacks` these parts. `texts` are taken unchecked."""
        table = load("headtx.settings.table")
        self.lacks = lacks
        self.texts = texts or {_interned(setting.name): setting.default for setting in table.SETTINGS}
        self._literal_units: dict[str, str] = table.LITERAL_UNITS
        self._sensors: list[SensorType | None] = [table.TYPES.get(self.texts[f"sensor{n}.type"]) for n in (1, 2)]

    def __getitem__(self, name: str) -> "Any":
        """The value in the user's unit. It is parsed on each call: look it up when the settings change."""
        return json.loads(self.texts[name]) if name in self._literal_units else self.texts[name]

    def internal(self, name: str) -> float:
        """A number with temperatures in °C."""
        unit, difference = self._resolve(self._literal_units[name])
        return units.to_celsius(float(self.texts[name]), unit, difference)

    def sensor(self, n: int) -> "SensorType | None":
        return self._sensors[n - 1]

    def sensor_unit(self, n: int) -> str | None:
        sensor = self._sensors[n - 1]
        if sensor is None:
            return None
        return self.texts["unit"] if sensor.temperature else sensor.signal

    def pv_unit(self) -> tuple[str, bool]:
        """The primary value's unit, and whether it is a difference."""
        source = self.texts["output.source"]
        return self.sensor_unit(2 if source == "sensor2" else 1) or self.texts["unit"], source == "difference"

    def unit_of(self, setting: "Setting") -> tuple[str, bool]:
        """A setting's unit as things stand, and whether the setting is a difference."""
        return self._resolve(setting.unit)

    def changed(self, changes: dict[str, str]) -> "Settings":
        """These settings with `changes` made, all of them or, with a SettingError, none."""
        new: Settings = load("headtx.settings.changing").changed(self, changes)
        return new

    def _resolve(self, declared: str) -> tuple[str, bool]:
        if declared == TEMPERATURE:
            return self.texts["unit"], False
        if declared not in (PV, READING, SPAN):
            return declared, False
        unit, difference = self.pv_unit()
        return unit, declared == SPAN or (declared == PV and difference)
