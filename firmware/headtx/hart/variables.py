"""The device variables, each with its units, class and status."""

from struct import pack

from headtx.diagnostics.status import FAILURE
from headtx.hart.combinations import combine
from headtx.settings.hart_rows import VARIABLES
from headtx.units import SCALES, from_celsius

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.settings.values import Settings
    from headtx.transmitter import Transmitter

JUNCTION, DIFFERENCE = 2, 4
PERCENT, CURRENT, PV, NOT_USED = 244, 245, 246, 250
MAPPING = ("output.source", "hart.sv", "hart.tv", "hart.qv")
UNITS = {"C": 32, "F": 33, "R": 34, "K": 35, "mV": 36, "ohm": 37, "mA": 39, "%": 57, "": NOT_USED}
NAN = b"\x7f\xa0\x00\x00"  # HART's own; no float packs to it

_CLASSES = {"mV": 83, "mA": 84, "ohm": 85}
_TEMPERATURE, _TEMPERATURE_DIFFERENCE = 64, 98
_GOOD, _MANUAL, _POOR, _BAD = 0xC0, 0x80, 0x40, 0x00
_LOW, _HIGH, _CONSTANT = 0x10, 0x20, 0x30
_DOUBTS = (".intermittent", ".lead_resistance", ".loop_resistance", ".reversed")


def number(value: float | None) -> bytes:
    return NAN if value is None else pack(">f", value)


class Variables:
    def __init__(self, transmitter: "Transmitter") -> None:
        self._transmitter = transmitter
        self._newest = transmitter.settings

    def follow(self, newest: "Settings") -> None:
        """A new unit or mapping shows at once. What the values mean changes only when the measurement takes it up."""
        self._newest = newest

    def resolve(self, code: int, settings: "Settings") -> int:
        """The device variable behind PV, SV, TV or QV."""
        if not PV <= code < NOT_USED:
            return code
        return VARIABLES.index((settings if code == PV else self._newest).texts[MAPPING[code - PV]])

    def describe(self, code: int, settings: "Settings") -> tuple[str, int]:
        """Its unit and class. The unit is empty if there is no such variable under these settings."""
        code = self.resolve(code, settings)
        unit: str | None = "%" if code == PERCENT else "mA" if code == CURRENT else "C" if code == JUNCTION else None
        if unit is None and code < len(VARIABLES):
            unit = settings.sensor_unit(2 if code == 1 else 1)
            if code > JUNCTION and unit != settings.sensor_unit(2):
                unit = None
        if unit in SCALES:
            return self._newest.texts["unit"], _TEMPERATURE_DIFFERENCE if code == DIFFERENCE else _TEMPERATURE
        return unit or "", _CLASSES.get(unit or "", 0)

    def read(self, code: int) -> bytes:
        """Class, units, value and status, as in a slot of command 9."""
        settings = self._transmitter.settings
        unit, kind = self.describe(code, settings)
        if not unit:
            return bytes((0, NOT_USED)) + NAN + bytes((_BAD | _CONSTANT,))
        value, status = self._measure(code if code == PV else self.resolve(code, settings))
        if value is None or value - value != 0:
            value, status = None, _BAD
        else:
            value = from_celsius(value, unit, kind == _TEMPERATURE_DIFFERENCE)
        return bytes((kind, UNITS[unit])) + number(value) + bytes((status,))

    def _measure(self, code: int) -> tuple[float | None, int]:
        transmitter = self._transmitter
        if code < JUNCTION:
            return transmitter.values[code], self._quality(VARIABLES[code])
        if code == JUNCTION:
            junction = transmitter.scheduler.junction
            return junction.celsius, _POOR if junction.confirmed is None or "terminals" in transmitter.found else _GOOD
        if code == CURRENT:
            return transmitter.loop.ma, self._current_quality()
        source = transmitter.settings.texts["output.source"]
        if code < PERCENT and VARIABLES[code] != source:
            return combine(VARIABLES[code], transmitter), self._quality(VARIABLES[code])
        return transmitter.percent if code == PERCENT else transmitter.pv, self._pv_quality(source)

    def _quality(self, name: str) -> int:
        """Of a sensor or a combination that has a value."""
        transmitter = self._transmitter
        found = transmitter.found
        quality = _POOR if "drift" in found or "sensors_touch" in found or "adc" in found else _GOOD
        for index in (0, 1) if found else ():
            sensor = VARIABLES[index]
            if name != VARIABLES[1 - index] and transmitter.values[index] is not None:
                if sensor in transmitter.overrides.values:
                    return _MANUAL
                for doubt in _DOUBTS:
                    if sensor + doubt in found:
                        quality = _POOR
        return quality

    def _pv_quality(self, source: str) -> int:
        if "pv" in self._transmitter.overrides.values:
            return _MANUAL
        quality = self._quality(source)
        # An average of one sensor is not what was asked for.
        return (
            _POOR if quality == _GOOD and source != "backup" and "backup_active" in self._transmitter.found else quality
        )

    def _current_quality(self) -> int:
        transmitter = self._transmitter
        found = transmitter.found
        if transmitter.status == FAILURE:
            return _BAD
        if "loop_test" in found or "multidrop" in found:
            return _MANUAL | _CONSTANT
        if "saturated" in found:
            return _POOR | (_HIGH if found["saturated"] == "high" else _LOW)
        return self._pv_quality(transmitter.settings.texts["output.source"])
