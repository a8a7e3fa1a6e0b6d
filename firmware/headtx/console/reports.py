"""Commands that only report."""

from headtx import VERSION
from headtx.console.live import in_unit
from headtx.console.reply import Table, ok
from headtx.diagnostics import log_reader, recorder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.console.caller import Caller
    from headtx.measure.scheduler import Scheduler

_PAGE = 20
_EVENT_FIELDS = ("number", "seconds", "kind", "subject", "detail")


def info(caller: "Caller", arguments: list[str]) -> Table:
    device = caller.device
    identity, transmitter = device.identity, device.transmitter
    return ok(
        ("product", "headtx"),
        ("version", VERSION),
        ("board", identity.board),
        ("id", identity.serial),
        ("tag", transmitter.settings.texts["tag"]),
        ("restart", identity.restart[0]),
        ("restart_detail", identity.restart[1]),
        ("hours", device.records.lifetime.seconds / 3600),
        ("write_protection", device.protection.state()),
        ("readings", [input.readings for input in transmitter.scheduler.inputs]),
        ("adc_errors", transmitter.scheduler.adc_errors),
        ("dac_errors", transmitter.loop.errors),
    )


def _wiring(scheduler: "Scheduler", index: int) -> Table | None:
    reader, wires = scheduler.inputs[index].reader, scheduler.wirings[index]
    if reader is None:
        return None
    return Table(
        (
            ("raw", reader.raw),
            ("raw_unit", reader.sensor.signal),
            ("lead_ohms", list(wires.leads)),
            ("loop_ohms", wires.loop_ohms),
            ("baseline_ohms", wires.baseline),
        )
    )


def wiring(caller: "Caller", arguments: list[str]) -> Table:
    scheduler, loop = caller.device.transmitter.scheduler, caller.device.transmitter.loop
    return ok(("sensor1", _wiring(scheduler, 0)), ("sensor2", _wiring(scheduler, 1)), ("loop_volts", loop.volts))


def log(caller: "Caller", arguments: list[str]) -> Table:
    before = arguments[0] if arguments else "999999999"
    if not before or len(before) > 9 or before.strip("0123456789"):
        raise ValueError("BEFORE must be an event's number")
    entries, more = log_reader.page(caller.device.records.log, caller.device.flash, int(before), _PAGE)
    return ok(("events", (Table(zip(_EVENT_FIELDS, entry)) for entry in entries)), ("more", more))


def recording(caller: "Caller", arguments: list[str]) -> Table:
    data = caller.device.records.recording()
    if data is None:
        raise ValueError("nothing has been recorded; a recording is complete 10 s after a failure")
    heading, rows = recorder.decode(data)
    fields = [(name, heading.get(name)) for name in ("cause", "detail", "seconds", "raw_units", "units")]
    return ok(*fields + [("columns", recorder.COLUMNS), ("rows", rows)])


def extremes(caller: "Caller") -> Table:
    settings, spans = caller.device.transmitter.settings, caller.device.records.lifetime.extremes
    units = (
        ("sensor1", settings.sensor_unit(1)),
        ("sensor2", settings.sensor_unit(2)),
        ("electronics", settings.texts["unit"]),
    )
    pairs = []
    for name, unit in units:
        low, high = spans.get(name) or (None, None)
        pairs.append((name, Table((("min", in_unit(low, unit)), ("max", in_unit(high, unit)), ("unit", unit)))))
    return ok(("extremes", Table(pairs)))
