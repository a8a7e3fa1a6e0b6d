"""From a sensor's settings to its curve."""

from binascii import crc32

from headtx import units
from headtx.sensors import catalog
from headtx.sensors.equations import CallendarVanDusen, SteinhartHart
from headtx.sensors.points import PointTable
from headtx.settings.errors import SettingError
from headtx.settings.table import TABLE
from headtx.steps import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.sensors.curve import Curve, SensorType
    from headtx.settings.draft import Draft
    from headtx.steps import Steps

_COEFFICIENTS = {"cvd": ("r0", "a", "b", "c"), "steinhart": ("a", "b", "c")}


def coefficients(n: int, family: str) -> list[str]:
    return [f"sensor{n}.{family}.{letter}" for letter in _COEFFICIENTS[family]]


def _points(settings: "Draft", n: int) -> tuple[list[float], list[float]]:
    pairs, unit = settings[f"sensor{n}.table"], settings["unit"]
    return [pair[0] for pair in pairs], [units.to_celsius(pair[1], unit) for pair in pairs]


def custom(settings: "Draft", n: int, family: str) -> "Curve":
    """`family` is the name of one of `catalog.CUSTOM`."""
    try:
        if family in _COEFFICIENTS:
            equation = CallendarVanDusen if family == "cvd" else SteinhartHart
            return equation(*[settings[name] for name in coefficients(n, family)])
        signals, celsius = _points(settings, n)
        if not signals:
            raise ValueError(f"{family} needs 2 to 64 pairs; set them together with the type")
        return PointTable(signals, celsius, family == "table-ohm")
    except ValueError as error:
        names = coefficients(n, family) if family in _COEFFICIENTS else [f"sensor{n}.table"]
        raise SettingError(f"{', '.join(names)}: {error}")


def curve(settings: "Draft", n: int, sensor: "SensorType") -> "Curve":
    own = sensor.name in _COEFFICIENTS or sensor.name.startswith("table-")
    return custom(settings, n, sensor.name) if own else catalog.curve(sensor)


def texts(settings: "Draft", n: int) -> list[str]:
    """All that the sensor's curve is made of."""
    name = settings.texts[f"sensor{n}.type"]
    if name.startswith("table-"):
        return [name, settings.texts[f"sensor{n}.table"], settings.texts["unit"]]
    return [name] + [settings.texts[each] for each in (coefficients(n, name) if name in _COEFFICIENTS else ())]


def fingerprint(settings: "Draft", n: int) -> str:
    """It changes when the sensor's curve does, and with the unit only if that rounds a table."""
    return finish(fingerprinting(settings, n))


def fingerprinting(settings: "Draft", n: int) -> "Steps[str]":
    name, *parts = texts(settings, n)
    if name.startswith("table-"):
        parts = [parts[0] if parts[1] == "C" else (yield from TABLE.converting(parts[0], parts[1], "C"))]
    return f"{name}/{crc32(','.join(parts).encode()):08x}" if parts else name


def only_converted(old: "Draft", new: "Draft", n: int) -> "Steps[bool]":
    """The sensor's table is the old one, in another unit."""
    before, after = texts(old, n), texts(new, n)
    if before[0] != after[0] or not after[0].startswith("table-") or before[2] == after[2]:
        return False
    return (yield from TABLE.converting(before[1], before[2], after[2])) == after[1]
