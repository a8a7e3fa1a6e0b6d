"""From a sensor's settings to its curve."""

from binascii import crc32

from headtx import units
from headtx.sensors import catalog
from headtx.settings.kinds import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.sensors.curve import Curve
    from headtx.settings.values import Settings

_COEFFICIENTS = {"cvd": ("r0", "a", "b", "c"), "steinhart": ("a", "b", "c")}


def _names(n: int, family: str) -> list[str]:
    return [f"sensor{n}.{family}.{letter}" for letter in _COEFFICIENTS[family]]


def _points(settings: "Settings", n: int) -> tuple[list[float], list[float]]:
    pairs, unit = settings[f"sensor{n}.table"], settings["unit"]
    return [pair[0] for pair in pairs], [units.to_celsius(pair[1], unit) for pair in pairs]


def custom(settings: "Settings", n: int, family: str) -> "Curve":
    """`family` is the name of one of `catalog.CUSTOM`."""
    from headtx.sensors import custom  # most transmitters never need it

    try:
        if family == "cvd":
            return custom.CallendarVanDusen(*[settings[name] for name in _names(n, family)])
        if family == "steinhart":
            return custom.SteinhartHart(*[settings[name] for name in _names(n, family)])
        signals, celsius = _points(settings, n)
        if not signals:
            raise ValueError(f"{family} needs 2 to 64 pairs; set them together with the type")
        return custom.PointTable(signals, celsius, family == "table-ohm")
    except ValueError as error:
        names = _names(n, family) if family in _COEFFICIENTS else [f"sensor{n}.table"]
        raise SettingError(f"{', '.join(names)}: {error}")


def curve(settings: "Settings", n: int, sensor: catalog.SensorType) -> "Curve":
    return custom(settings, n, sensor.name) if sensor in catalog.CUSTOM else catalog.curve(sensor)


def fingerprint(settings: "Settings", n: int) -> str:
    """It changes when the sensor's curve does, and not with the unit."""
    name: str = settings[f"sensor{n}.type"]
    if name in _COEFFICIENTS:
        text = ",".join(settings.texts[coefficient] for coefficient in _names(n, name))
    elif name.startswith("table-"):
        text = settings.table_in_celsius(n)
    else:
        return name
    return f"{name}/{crc32(text.encode()):08x}"
