"""The one rule: the current is right, within a tolerance and a delay, or it is an alarm that a fault accounts for.

It knows the world and the settings, and nothing of what the firmware says or does inside.
"""

import math
from dataclasses import dataclass

from headtx_tools.bench.analog import elements
from headtx_tools.bench.result import Result, row_at
from headtx_tools.bench.world import World
from headtx_tools.campaign.tolerance import TOLERANCES, Tolerance

DELAY_SECONDS = (0.8, 1.5)  # how old a value may be, with one sensor and with two
THERMISTOR_DELAY = 1.5  # times that, because a thermistor needs longer to settle
HOLD_SECONDS = 1.0  # longer than that around a fault, which the last value may outlast
START_SECONDS = 2.5
RECOVERY_SECONDS = 2.5  # from the end of a fault to the end of its alarm
RESTART_SECONDS = 2.5  # from a hang to the watchdog's reset
SWAP_SECONDS = 10.0  # for which the other sensor may stand in after a fault
STARVED_SECONDS = 0.15  # for which a loop may carry less than it should for want of voltage

_GRID = 0.02
_DAMPING_LEAD = 0.12  # a sampled filter may be one update ahead of a continuous one
_UNITS = {"C": (1.0, 0.0), "F": (1.8, 32.0), "K": (1.0, 273.15), "R": (1.8, 491.67)}

Span = tuple[float, float]


@dataclass(frozen=True)
class Breach:
    t: float
    ma: float
    why: str

    def __str__(self) -> str:
        return f"at {self.t:.3f} s the loop carried {self.ma:.3f} mA, {self.why}"


def _hull(*spans: Span) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)


def _sensor_fails(world: World, index: int) -> bool:
    sensor = world.sensors[index]
    return bool(sensor.open) or sensor.short or (world.junction != "ok" and elements.is_thermocouple(sensor.kind))


def _most_ma(world: World, t: float) -> float:
    """The loop driver needs 5.5 V, and has some 50 ohm of its own."""
    return 1000 * (world.loop_volts.at(t) - 5.5) / (world.load_ohms.at(t) + 52)


class _Judge:
    def __init__(self, result: Result, tolerance: Tolerance) -> None:
        self._result = result
        self._tolerance = tolerance
        self._damped: list[Span] = []
        self._settings = settings = result.scenario.settings
        self._source: str = settings["output.source"]
        self._indexes = [0] if settings["sensor2.type"] == "off" else [0, 1]
        slow = any(settings[f"sensor{index + 1}.type"].startswith("NTC") for index in self._indexes)
        self._delay = DELAY_SECONDS[len(self._indexes) - 1] * (THERMISTOR_DELAY if slow else 1)
        self._times = [n * _GRID for n in range(math.ceil(result.scenario.duration / _GRID) + 1)]
        worlds = [result.world_at(t) for t in self._times]
        self._truth = [
            [self._true_span(world, index, t) for world, t in zip(worlds, self._times, strict=True)]
            for index in self._indexes
        ]
        self._sensor_faults: list[list[Span]] = [[] for _ in self._indexes]
        self._board_faults: list[Span] = [(0.0, START_SECONDS - RECOVERY_SECONDS)]
        self._find_faults()

    def breach(self) -> Breach | None:
        trace = self._result.trace
        seconds = self._settings["output.damping"]
        keep = math.exp(-_GRID / seconds) if seconds else 0.0
        damped: Span | None = None
        for n, t in enumerate(self._times[:-1]):
            fresh = self._pv_span(n, _DAMPING_LEAD if seconds else 0.0)
            last = damped or fresh
            damped = (fresh[0] + (last[0] - fresh[0]) * keep, fresh[1] + (last[1] - fresh[1]) * keep)
            rows = trace[row_at(trace, t) : row_at(trace, t + _GRID) + 1]
            # Damping starts afresh after a failure, and a stopped or dead output holds what it had.
            if any(_is_alarm(ma) for _, ma in rows):
                damped = _hull(damped, fresh)
            allowed = _hull(damped, fresh) if seconds and self._any_fault(t - HOLD_SECONDS, t + _GRID) else damped
            allowed = _hull(allowed, self._recent(n, damped))
            for since, ma in rows:
                why = self._fault_with(max(since, t), since, ma, allowed)
                if why:
                    return Breach(max(since, t), ma, why)
        return None

    def _recent(self, n: int, damped: Span) -> Span:
        """The damped output's own last values: it is updated ten times a second, and not at all during a fault."""
        if not self._settings["output.damping"]:
            return damped
        self._damped = [*self._damped[-round(2 * HOLD_SECONDS / _GRID) :], damped]
        t = self._times[n]
        reach = HOLD_SECONDS + _DAMPING_LEAD if self._any_fault(t - HOLD_SECONDS - 0.2, t) else 3 * _DAMPING_LEAD
        return _hull(*self._damped[-round(reach / _GRID) :])

    def _fault_with(self, t: float, since: float, ma: float, allowed: Span) -> str | None:
        if _is_alarm(ma):
            return None if self._may_alarm(t) else "an alarm current with no fault to account for it"
        low, high = sorted(min(max(self._ma(pv), 3.8), 20.5) for pv in allowed)
        if low - self._tolerance.loop_ma <= ma <= high + self._tolerance.loop_ma:
            return None
        if abs(ma - _most_ma(self._result.world_at(since), since)) < 0.3 and self._brief(t, since):
            return None
        return f"where only {low:.3f} to {high:.3f} mA or an alarm would be right"

    def _brief(self, t: float, since: float) -> bool:
        """A starved loop cannot be put right while the CPU or the link to the DAC is down."""
        down = any(start <= t and since <= end + STARVED_SECONDS for start, end in self._outages)
        return t - since <= STARVED_SECONDS + (HOLD_SECONDS if down else 0)

    def _ma(self, celsius: float) -> float:
        scale, zero = _UNITS[self._settings["unit"]]
        pv = celsius * scale + (0 if self._source == "difference" else zero)
        lower, upper = self._settings["output.lower"], self._settings["output.upper"]
        return float(4 + 16 * (pv - lower) / (upper - lower))

    def _true_span(self, world: World, index: int, t: float) -> Span:
        sensor = world.sensors[index]
        celsius = sensor.value.at(t)
        tolerance = self._tolerance.kelvin(sensor, celsius, world.terminals.at(t))
        return celsius - tolerance, celsius + tolerance

    def _find_faults(self) -> None:
        scenario = self._result.scenario
        self._outages: list[Span] = []
        starts = [0.0, *(event.t for event in scenario.events)]
        for start, end in zip(starts, [*starts[1:], scenario.duration], strict=True):
            world = scenario.world_at(start)
            for index in self._indexes:
                if _sensor_fails(world, index):
                    self._sensor_faults[index].append((start, end))
            if world.adc != "ok" or world.dac != "ok" or _most_ma(world, start) < 23.5:
                self._board_faults.append((start, end))
            if world.dac != "ok":
                self._outages.append((start, end))
        for event in scenario.events:
            keys = {key.name: value for key, value in event.acts}
            if "cpu" in keys:
                self._board_faults.append((event.t, event.t + RESTART_SECONDS))
                self._outages.append(self._board_faults[-1])
            elif "power" in keys or keys.get("adc") in ("reset", "scramble") or keys.get("dac") == "reset":
                self._board_faults.append((event.t, event.t))

    def _any_fault(self, start: float, end: float) -> bool:
        return any(_within(faults, start, end) for faults in (self._board_faults[1:], *self._sensor_faults))

    def _may_alarm(self, t: float) -> bool:
        start, end = t - RECOVERY_SECONDS, t + _GRID
        if _within(self._board_faults, start, end):
            return True
        # The first value waits until every sensor has a value or a confirmed fault.
        if t < START_SECONDS + HOLD_SECONDS and self._any_fault(0, end):
            return True
        failed = [_within(faults, start, end) for faults in self._sensor_faults]
        if self._source in ("sensor1", "sensor2"):
            return failed[self._source == "sensor2"]
        return all(failed) if self._may_swap() else any(failed)

    def _may_swap(self) -> bool:
        return bool(self._settings["output.one_failed"] == "continue" and self._source != "difference")

    def _pv_span(self, n: int, lead: float) -> Span:
        t = self._times[n]
        delay = self._delay
        if self._any_fault(t - delay - HOLD_SECONDS, t + _GRID):
            delay += HOLD_SECONDS
        window = slice(max(n - round(delay / _GRID), 0), n + 2 + round(lead / _GRID))
        spans = [_hull(*truth[window]) for truth in self._truth]
        if self._source in ("sensor1", "sensor2"):
            return spans[self._source == "sensor2"]
        allowed = [self._combined(spans[0], spans[1])]
        for index in self._indexes:
            faults = self._sensor_faults[index] + self._board_faults[1:]
            if self._may_swap() and _within(faults, t - SWAP_SECONDS, t + _GRID + lead):
                allowed.append(spans[1 - index])
        return _hull(*allowed)

    def _combined(self, one: Span, two: Span) -> Span:
        if self._source == "backup":
            return one
        if self._source == "average":
            return (one[0] + two[0]) / 2, (one[1] + two[1]) / 2
        if self._source == "difference":
            return one[0] - two[1], one[1] - two[0]
        if self._source in ("minimum", "maximum"):
            pick = min if self._source == "minimum" else max
            return pick(one[0], two[0]), pick(one[1], two[1])
        scale, zero = _UNITS[self._settings["unit"]]
        threshold = (self._settings["range_switch.threshold"] - zero) / scale
        release = threshold - self._settings["range_switch.hysteresis"] / scale
        return one if one[1] < release else two if one[0] > threshold else _hull(one, two)


def _is_alarm(ma: float) -> bool:
    return ma <= 3.6 or ma >= 21


def _within(faults: list[Span], start: float, end: float) -> bool:
    return any(began <= end and start <= ended for began, ended in faults)


def first_breach(result: Result, board: str) -> Breach | None:
    """For scenarios of real sensors, whose settings do not change."""
    if result.violations:
        t, what = result.violations[0]
        return Breach(t, result.current(min(t, result.scenario.duration)), f"and a chip model objected: {what}")
    return _Judge(result, TOLERANCES[board]).breach()
