"""Random scenarios. They hold only faults that the hardware can detect; docs/safety.md lists the others."""

import json
from random import Random
from typing import Any

from headtx_tools import payload
from headtx_tools.bench.analog import elements

Keys = dict[str, Any]

QUIET_END_SECONDS = 6.0  # after the last fault, in which the transmitter must come back
_WATCHED_SECONDS = 0.3  # before the firmware's first line there is no watchdog to end a hang

_KINDS = ["Pt100"] * 6 + ["K"] * 3 + ["Pt50", "Pt500", "Pt1000", "Ni100", "Ni1000", "Cu10", "NTC2252", *"EJNRSTLU"]
_COMBINED = ["backup", "backup", "average", "difference", "minimum", "maximum", "range_switch"]
_UNITS = {"C": (1.0, 0.0), "F": (1.8, 32.0), "K": (1.0, 273.15), "R": (1.8, 491.67)}
_TERMINALS = {2: [1, 4], 3: [1, 3, 4], 4: [1, 2, 3, 4]}


def scenario_text(seed: int, board: str) -> str:
    """A scenario file."""
    return _Story(seed, 1 if "input2" in payload.lacks(board) else 2).text()


class _Story:
    def __init__(self, seed: int, inputs: int) -> None:
        self._seed = seed
        self._random = random = Random(seed)
        self._events: list[tuple[float, Keys]] = []
        self._kinds = [random.choice(_KINDS) for _ in range(random.choice((1, inputs)))]
        self._wires = [2 if elements.is_thermocouple(kind) else random.choice((2, 3, 4)) for kind in self._kinds]
        self._low = max(-20.0 if kind.startswith("NTC") else elements.limits(kind)[0] + 100 for kind in self._kinds)
        self._high = min(elements.limits(kind)[1] - 10 for kind in self._kinds)
        self._settings: Keys = {}
        self._world: Keys = {"terminals": self._number(-40, 85), "mains_hz": random.choice((50, 60))}
        self._choose_output()
        for index in range(len(self._kinds)):
            self._connect(index)
        end = self._add_faults()
        self._duration = round(end + QUIET_END_SECONDS, 3)
        self._add_process()

    def text(self) -> str:
        lines = [f"duration = {self._duration}", f"seed = {self._seed}"]
        if self._random.random() < 0.2:
            lines.append(f"uptime = {round(2**30 / 1000 - self._number(0, self._duration), 3)}")
        tables = [("[settings]", self._settings), ("[world]", self._world)]
        tables += [("[[at]]", {"t": round(t, 4), **keys}) for t, keys in sorted(self._events, key=lambda e: e[0])]
        for heading, keys in tables:
            lines += ["", heading, *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
        return "\n".join(lines) + "\n"

    def _number(self, low: float, high: float) -> float:
        return round(self._random.uniform(low, high), 3)

    def _choose_output(self) -> None:
        random = self._random
        source = "sensor1" if len(self._kinds) == 1 else random.choice([*_COMBINED, "sensor1", "sensor2"])
        unit = random.choice("CCFKR")
        scale, zero = _UNITS[unit]
        ends = [self._low * scale + zero, self._high * scale + zero]
        if source == "difference":
            ends = [-(self._high - self._low) * scale, (self._high - self._low) * scale]
        if random.random() < 0.2:
            ends.reverse()
        self._settings = {
            "unit": unit,
            "output.source": source,
            "output.one_failed": random.choice(("continue", "continue", "alarm")),
            "output.lower": round(ends[0], 3),
            "output.upper": round(ends[1], 3),
            "output.damping": random.choice((0, 0, 0, 0.5, 3, 60)),
            "output.alarm": random.choice(("high", "low")),
            "filter": random.choice(("normal", "normal", "precise", "fast")),
            "mains_hz": self._world["mains_hz"],
            "spike_filter": random.random() < 0.5,
        }
        if len(self._kinds) == 1:
            del self._settings["output.one_failed"]
        if source == "range_switch":
            self._settings["range_switch.threshold"] = round(self._number(self._low, self._high) * scale + zero, 3)

    def _connect(self, index: int) -> None:
        random, name, wires = self._random, f"sensor{index + 1}.", self._wires[index]
        lead = random.choice((0.1, self._number(0, 50)))
        self._settings |= {name + "type": self._kinds[index], name + "wires": wires}
        self._world[name + "celsius"] = self._number(self._low, self._high)
        self._world[name + "leads"] = [self._number(0, 50) for _ in range(4)] if wires == 4 else lead
        if self._settings["filter"] != "fast":
            self._world[name + "hum_mv"] = random.choice((0, 0, 0.3))
        if not elements.is_thermocouple(self._kinds[index]):
            self._settings[name + "lead_ohms"] = round(2 * lead, 3)
            self._world[name + "emf_uv"] = self._number(-100, 100)

    def _add_process(self) -> None:
        """Steps and ramps throughout, so that a value which has stuck goes wrong."""
        random = self._random
        for index in range(len(self._kinds)):
            t = self._number(0, 3)
            while t < self._duration:
                over = random.choice((0, self._number(0.5, 6)))
                self._events.append(
                    (t, {f"sensor{index + 1}.celsius": self._number(self._low, self._high), "over": over})
                )
                t += over + self._number(0.5, 5)
        if random.random() < 0.3:
            self._events.append((self._number(0, 5), {"terminals": self._number(-40, 85), "over": 60}))

    def _add_faults(self) -> float:
        """Faults may overlap. Returns when the last has ended."""
        end = t = self._number(0, 4)
        for _ in range(self._random.randint(1, 4)):
            begin, mend, seconds = self._fault()
            if begin == {"cpu": "hang"}:
                t = max(t, _WATCHED_SECONDS)
            self._events.append((t, begin))
            if mend:
                self._events.append((t + seconds, mend))
            end = max(end, t + seconds)
            t += self._number(0.6, 3)
        return end

    def _fault(self) -> tuple[Keys, Keys | None, float]:
        """What begins it, what ends it, and how long it lasts."""
        random = self._random
        index = random.randrange(len(self._kinds))
        name, lasting = f"sensor{index + 1}.", self._number(0.6, 4)
        broken = random.choice([[lead] for lead in _TERMINALS[self._wires[index]]] + ["element"])
        opening: tuple[Keys, Keys | None] = {name + "open": broken}, {name + "open": []}
        faults: list[tuple[Keys, Keys | None, float]] = [(*opening, lasting)] * 6 + [
            (*opening, self._number(0.08, 0.3))
        ] * 2
        if not elements.is_thermocouple(self._kinds[index]):
            faults += [({name + "short": True}, {name + "short": False}, lasting)] * 3
        if self._wires[index] > 2:
            faults += [({name + "leads": self._number(0, 50), "over": random.choice((0, 0, 2))}, None, 0)] * 2
        faults += [
            ({"junction": random.choice(("open", "short"))}, {"junction": "ok"}, lasting),
            ({"adc": random.choice(("stuck_low", "stuck_high", "frozen"))}, {"adc": "ok"}, self._number(0.01, 3)),
            ({"adc": "noise"}, {"adc": "ok"}, self._number(0.01, 3)),
            ({"adc": "reset"}, None, 0),
            ({"adc": "scramble"}, None, 0),
            ({"adc": "scramble"}, None, 0),
            ({"dac": random.choice(("stuck_low", "stuck_high"))}, {"dac": "ok"}, self._number(0.01, 3)),
            ({"dac": "reset"}, None, 0),
            ({"loop_volts": self._number(6, 12)}, {"loop_volts": 24}, lasting),
            ({"load_ohms": self._number(800, 2000)}, {"load_ohms": 250}, lasting),
            ({"cpu": random.choice(("hang", "exception", "out_of_memory"))}, None, 0),
            ({"power": "cycle"}, None, 0),
            ({"usb": random.choice(("stalled", "unplugged"))}, {"usb": "reading"}, lasting),
            (
                {"console": random.choice((f"set tag=T{self._seed}", "schema", "set output.upper=x", "\x03\x04"))},
                None,
                0,
            ),
        ]
        return random.choice(faults)
