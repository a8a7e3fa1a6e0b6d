"""What one sensor's temperature was, and what a right measurement of it may say."""

import math

from headtx_tools.bench.result import Result
from headtx_tools.campaign.judge import allowances as allow
from headtx_tools.campaign.judge import signals
from headtx_tools.campaign.judge.causes import Causes
from headtx_tools.campaign.judge.hum import SensorHum
from headtx_tools.campaign.judge.setups import Setups
from headtx_tools.campaign.judge.spans import GRID_SECONDS, Periods, Span, widened
from headtx_tools.campaign.tolerance import Tolerance


class Truth:
    def __init__(self, result: Result, index: int, tolerance: Tolerance, causes: Causes, setups: Setups) -> None:
        self._result = result
        self._index = index
        self._hum = SensorHum(result, setups, index)
        self.faults = Periods(causes.sensors[index], self._hum.faults)
        self.swaps = Periods(causes.swaps[index], self._hum.faults)  # after which the other may stand in
        self.glitches = Periods(causes.brief[index], self._hum.edges)
        self._drifts = {True: _unnoticed(causes.offset), False: _unnoticed(causes.gain)}  # by whether it is an offset
        self._celsius: list[float] = []
        self._lows: list[float] = []
        self._highs: list[float] = []
        for n in range(math.ceil(result.scenario.duration / GRID_SECONDS) + 1):
            t = n * GRID_SECONDS
            world = result.world_at(t)
            celsius = world.sensors[index].value.at(t)
            kelvin = tolerance.kelvin(world.sensors[index], celsius, world.terminals.at(t))
            self._celsius.append(celsius)
            self._lows.append(celsius - kelvin)
            self._highs.append(celsius + kelvin)

    def exact(self, start: float, end: float) -> Span:
        window = self._celsius[_window(start, end)]
        return min(window), max(window)

    def tolerated(self, start: float, end: float) -> Span:
        window = _window(start, end)
        return min(self._lows[window]), max(self._highs[window])

    def allowed(self, t: float, age: float, lead: float) -> Span:
        """At `t`, for a value that may be `age` seconds old or `lead` seconds early."""
        world = self._result.world_at(t)
        sensor = world.sensors[self._index]
        span = self.tolerated(t - age, t + GRID_SECONDS + lead)
        hum = self._hum.excuse(t, age)
        error = signals.from_millivolts(sensor.kind, hum.millivolts)
        for offset, unnoticed in self._drifts.items():
            if unnoticed.lately(t):
                error += max(signals.drift_error(sensor, end, world.terminals.at(t), offset=offset) for end in span)
        kelvin = hum.kelvin + (allow.BRIEF_K if self.glitches.lately(t, age) else 0)
        return widened(signals.reach(sensor.kind, span, error), kelvin)


def _unnoticed(drifts: Periods) -> Periods:
    return Periods((edge, edge + allow.DRIFT_SECONDS) for drift in drifts for edge in drift)


def _window(start: float, end: float) -> slice:
    return slice(max(round(start / GRID_SECONDS), 0), round(end / GRID_SECONDS) + 1)
