"""A complete set of settings that has passed every check. It never changes; `changed` makes another."""

from headtx import units
from headtx.diagnostics import table as diagnostics
from headtx.names import nearest
from headtx.sensors import catalog
from headtx.settings import decimal, rules
from headtx.settings.kinds import SettingError, shown
from headtx.settings.row import Setting
from headtx.settings.table import BY_NAME, PV, READING, SETTINGS, SPAN, TABLE, TEMPERATURE, TYPES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def find(name: str) -> Setting:
    key = name.strip().lower()
    if key in BY_NAME:
        return BY_NAME[key]
    if key.startswith("category.") and key[9:] in diagnostics.BY_NAME:
        raise SettingError(f"{key}: this category is fixed, so that the status always explains the current")
    raise SettingError(f"there is no setting {shown(name)}; the nearest is {nearest(key, BY_NAME)}")


def _converted_table(text: str, old_unit: str, unit: str) -> str:
    return TABLE.join([(signal, decimal.convert(t, old_unit, unit, False)) for signal, t in TABLE.split(text)])


class Settings:
    def __init__(self) -> None:
        self.texts = {setting.name: setting.default for setting in SETTINGS}

    def __getitem__(self, name: str) -> "Any":
        """The value in the user's unit. It is parsed on each call: look it up when the settings change."""
        return BY_NAME[name].kind.value(self.texts[name])

    def internal(self, name: str) -> float:
        """A number with temperatures in °C."""
        unit, difference = self.unit_of(BY_NAME[name])
        return units.to_celsius(self[name], unit, difference)

    def sensor(self, n: int) -> catalog.SensorType | None:
        return TYPES.get(self.texts["sensor1.type" if n == 1 else "sensor2.type"])

    def table_in_celsius(self, n: int) -> str:
        return _converted_table(self.texts[f"sensor{n}.table"], self.texts["unit"], "C")

    def sensor_unit(self, n: int) -> str | None:
        sensor = self.sensor(n)
        if sensor is None:
            return None
        return self.texts["unit"] if sensor.temperature else sensor.signal

    def unit_of(self, setting: Setting) -> tuple[str, bool]:
        """A setting's unit as things stand, and whether the setting is a difference."""
        if setting.unit == TEMPERATURE:
            return self.texts["unit"], False
        if setting.unit not in (PV, READING, SPAN):
            return setting.unit, False
        source = self.texts["output.source"]
        unit = self.sensor_unit(2 if source == "sensor2" else 1) or self.texts["unit"]
        return unit, setting.unit == SPAN or (setting.unit == PV and source == "difference")

    def changed(self, changes: dict[str, str]) -> "Settings":
        """These settings with `changes` made, all of them or, with a SettingError, none."""
        given: dict[str, str] = {}
        for name, text in changes.items():
            setting = find(name)
            if setting.name in given:
                raise SettingError(f"{setting.name} is given twice; give it once")
            try:
                # Checking takes time, and a stored record repeats every default.
                given[setting.name] = text if text == self.texts[setting.name] else setting.kind.clean(text)
            except ValueError as error:
                raise SettingError(f"{setting.name}: {error}")
        new = Settings()
        new.texts.update(self.texts)
        new.texts.update(given)
        if new.texts["unit"] != self.texts["unit"]:
            for setting in SETTINGS:
                if setting.name not in given:
                    new._keep_meaning(setting, self)
        rules.check(new)
        return new

    def _keep_meaning(self, setting: Setting, old: "Settings") -> None:
        old_unit, _ = old.unit_of(setting)
        unit, difference = self.unit_of(setting)
        if old_unit in units.SCALES and unit in units.SCALES:
            try:
                text = old.texts[setting.name]
                if setting.kind is TABLE:
                    text = _converted_table(text, old_unit, unit)
                else:
                    text = decimal.convert(text, old_unit, unit, difference)
                self.texts[setting.name] = setting.kind.clean(text)
            except ValueError as error:
                raise SettingError(f"{setting.name}, converted to {unit}: {error}")
