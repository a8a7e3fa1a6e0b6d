"""A complete set of settings that has passed every check. It never changes; `changed` makes another.

The settings table is on the heap only while it is needed, and slow to load. What runs often uses `texts`, `sensor`
and the units; the rest is for the moment when the settings change.
"""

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

_TABLE = "headtx.settings.table"


class SettingError(ValueError):
    """A refused change. The message names the setting, what is wrong and what is allowed."""


def shown(text: str) -> str:
    """A user's text, short enough for a message."""
    return "'" + (text if len(text) <= 40 else text[:37] + "...") + "'"


class Settings:
    def __init__(self, lacks: tuple[str, ...] = (), texts: dict[str, str] | None = None) -> None:
        """The defaults, for a board that `lacks` these parts. `texts` are taken unchecked."""
        table = load(_TABLE)
        self.lacks = lacks
        self.texts = texts or {setting.name: setting.default for setting in table.SETTINGS}
        self._sensors: list[SensorType | None] = [table.TYPES.get(self.texts[f"sensor{n}.type"]) for n in (1, 2)]

    def __getitem__(self, name: str) -> "Any":
        """The value in the user's unit."""
        return load(_TABLE).BY_NAME[name].kind.value(self.texts[name])

    def internal(self, name: str) -> float:
        """A number with temperatures in °C."""
        unit, difference = self.unit_of(load(_TABLE).BY_NAME[name])
        return units.to_celsius(self[name], unit, difference)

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
        if setting.unit == TEMPERATURE:
            return self.texts["unit"], False
        if setting.unit not in (PV, READING, SPAN):
            return setting.unit, False
        unit, difference = self.pv_unit()
        return unit, setting.unit == SPAN or (setting.unit == PV and difference)

    def changed(self, changes: dict[str, str]) -> "Settings":
        """These settings with `changes` made, all of them or, with a SettingError, none."""
        new: Settings = load("headtx.settings.changing").changed(self, changes)
        return new
