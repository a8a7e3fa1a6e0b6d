"""`read`, which programs poll."""

from headtx.console.reply import Table, ok
from headtx.units import from_celsius

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.console.caller import Caller


def in_unit(value: float | None, unit: str | None, difference: bool = False) -> float | None:
    return None if value is None or unit is None else from_celsius(value, unit, difference)


def read(caller: "Caller", arguments: list[str]) -> Table:
    transmitter = caller.device.transmitter
    settings, found = transmitter.settings, transmitter.found
    unit, difference = settings.pv_unit()
    first, second, degrees = settings.sensor_unit(1), settings.sensor_unit(2), settings.texts["unit"]
    names = [name for name in transmitter.diagnostics if name in found] if found else []
    return ok(
        ("tag", settings.texts["tag"]),
        ("pv", in_unit(transmitter.pv, unit, difference)),
        ("unit", unit),
        ("percent", transmitter.percent),
        ("loop_ma", transmitter.loop.ma),
        ("status", transmitter.status),
        ("diagnostics", names),
        ("details", Table([(name, found[name]) for name in names if found[name]])),
        ("sensor1", in_unit(transmitter.values[0], first)),
        ("sensor2", in_unit(transmitter.values[1], second)),
        ("junction", in_unit(transmitter.scheduler.junction.celsius, degrees)),
        ("units", Table((("sensor1", first), ("sensor2", second), ("junction", degrees)))),
        ("contact", "closed" if transmitter.contact else "open"),
    )
