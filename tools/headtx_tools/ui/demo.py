"""`headtx ui --demo`: a bench, and controls for the world around it. The page draws whatever controls are listed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from headtx_tools import toml_file
from headtx_tools.bench.analog import elements
from headtx_tools.client import Reply, Transmitter
from headtx_tools.errors import UserError
from headtx_tools.ui import terminals
from headtx_tools.ui.bench import Bench

_SETTINGS = {"tag": "TT-101", "sensor1.type": "Pt100", "sensor1.wires": "4", "output.upper": "150"}
_SECOND_INPUT = {"sensor2.type": "K", "drift.limit": "2", "drift.delay": "4"}
# For the types that are no real sensor.
_STAND_INS = {"steinhart": "NTC10k", "mV": "K", "table-mV": "K"}
_START_C, _COLDEST_C, _HOTTEST_C = 60, -20, 200
_HEATING_SECONDS = 2
_DRIFT_K, _DRIFT_SECONDS = 8, 12
_LEAD_OHMS, _CORRODED_OHMS = 1.5, 80


@dataclass(frozen=True)
class _Sensor:
    kind: str
    wires: int

    @property
    def terminals(self) -> tuple[int, ...]:
        return terminals.wired_terminals(2 if elements.is_thermocouple(self.kind) else self.wires)


class Demo:
    """The sensors on the bench follow the settings, as if someone rewired it to match."""

    _bench: Bench

    def __init__(self, board: str, speed: float = 1.0) -> None:
        self._board, self._speed = board, speed
        self._running = False
        self._sensors: dict[str, _Sensor] = {}
        self._values: dict[str, Any] = {"celsius": _START_C, "unplugged": False}
        self.panel: Reply = {}  # replaced whole, so that any thread may read it

    def connect(self) -> Transmitter:
        if self._running:
            return Transmitter(self._bench)
        # Only now, because a bench cannot change threads.
        self._bench, self._running = Bench(self._board, {"sensor1.celsius": _START_C}, self._speed), True
        transmitter = Transmitter(self._bench)
        has = transmitter.get()["settings"]
        settings = _SETTINGS | (_SECOND_INPUT if _SECOND_INPUT.keys() <= has.keys() else {})
        self.follow(has | settings)
        transmitter.set(settings)
        transmitter.settled()
        return transmitter

    def tick(self) -> None:
        if self._running:
            self._bench.catch_up()

    def close(self) -> None:
        if self._running:
            self._bench.stop()

    def set(self, name: str, value: object) -> None:
        if name not in self._values:
            raise UserError(f"the bench has no control {toml_file.shown(name)}")
        with toml_file.located(name):
            slider = name == "celsius"
            self._values[name] = toml_file.number(value, _COLDEST_C, _HOTTEST_C) if slider else toml_file.boolean(value)
        sensor = name.partition(".")[0]
        if slider:
            for sensor in self._sensors:
                self._heat(sensor, _HEATING_SECONDS)
        elif name == "unplugged":
            self._bench.apply({"usb": "unplugged" if self._values[name] else "reading"})
        elif name.endswith(".drift"):
            self._heat(sensor, _DRIFT_SECONDS if self._values[name] else 0)
        else:
            self._wire(sensor)
        self._publish()

    def follow(self, settings: Mapping[str, Any]) -> None:
        wanted = {
            name: _Sensor(_real(settings[f"{name}.type"]), int(settings[f"{name}.wires"]))
            for name in terminals.input_names(settings)
            if settings[f"{name}.type"] != "off"
        }
        if wanted == self._sensors:
            return
        old, self._sensors = self._sensors, wanted
        for name in old.keys() | wanted.keys():
            if old.get(name) != wanted.get(name):
                # A new sensor is a sound one.
                self._values = {key: value for key, value in self._values.items() if not key.startswith(f"{name}.")}
                if name in wanted:
                    leads = [f"{fault}{n}" for fault in ("cut", "corrode") for n in wanted[name].terminals]
                    self._values |= {f"{name}.{switch}": False for switch in (*leads, "short", "drift")}
                    self._wire(name)
                    self._heat(name, 0)
        self._publish()

    def _wire(self, name: str) -> None:
        sensor, on = self._sensors[name], self._values.get
        world = {
            "kind": sensor.kind,
            "wires": sensor.wires,
            "open": [n for n in sensor.terminals if on(f"{name}.cut{n}")],
            "leads": [_CORRODED_OHMS if on(f"{name}.corrode{n}") else _LEAD_OHMS for n in (1, 2, 3, 4)],
            "short": on(f"{name}.short"),
        }
        self._bench.apply({name: world})

    def _heat(self, name: str, seconds: float) -> None:
        celsius = self._values["celsius"] + _DRIFT_K * self._values[f"{name}.drift"]
        self._bench.apply({f"{name}.celsius": celsius, "over": seconds})

    def _publish(self) -> None:
        heat = {"name": "celsius", "label": "Heat or cool", "low": _COLDEST_C, "high": _HOTTEST_C}
        unplug = {"name": "unplugged", "label": "Pull the USB cable", "short": "Pull the USB cable"}
        sections = [
            {"title": "Process", "rows": [{"controls": [heat]}]},
            *(_section(name, sensor) for name, sensor in self._sensors.items()),
            {"title": "Board", "rows": [{"controls": [unplug]}]},
        ]
        self.panel = {"sections": sections, "values": dict(self._values)}


def _real(kind: str) -> str:
    return kind if kind in elements.KINDS else _STAND_INS.get(kind, "Pt100")


def _section(name: str, sensor: _Sensor) -> Reply:
    who = name.replace("sensor", "sensor ")

    def switch(key: str, short: str, label: str) -> Reply:
        return {"name": f"{name}.{key}", "short": short, "label": label}

    def leads(verb: str) -> list[Reply]:
        return [switch(f"{verb.lower()}{n}", str(n), f"{verb} lead {n} of {who}") for n in sensor.terminals]

    element = [switch("drift", "Drift", f"Drift {who}"), switch("short", "Short", f"Short {who}")]
    rows = [("Cut lead", leads("Cut")), ("Corrode", leads("Corrode")), ("Element", element)]
    kind = f"type {sensor.kind}" if elements.is_thermocouple(sensor.kind) else sensor.kind
    return {"title": f"{who.capitalize()}: {kind}", "rows": [{"title": title, "controls": row} for title, row in rows]}
