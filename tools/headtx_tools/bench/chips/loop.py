"""The 4-20 mA loop: a supply, a load, and a regulator that needs some volts for itself."""

import math

from headtx_tools.bench.world import World

_RAMP_STEP_S = 0.01


class Loop:
    def __init__(self, world: World, *, least_volts: float, sense_ohms: float) -> None:
        self.world = world
        self.trace: list[tuple[float, float]] = []
        self._least_volts = least_volts
        self._sense_ohms = sense_ohms

    def most_ma(self, t: float) -> float:
        return max(0.0, 1e3 * (self.world.loop_volts.at(t) - self._least_volts) / self._ohms(t))

    def regulator_volts(self, t: float, milliamps: float) -> float:
        return self.world.loop_volts.at(t) - milliamps * 1e-3 * self._ohms(t)

    def carry(self, t: float, milliamps: float) -> None:
        if not self.trace or milliamps != self.trace[-1][1]:
            self.trace.append((t, milliamps))

    def next_change(self, t: float) -> float:
        """When a ramp of the supply or the load next needs a look."""
        soonest = math.inf
        for ramp in (self.world.loop_volts, self.world.load_ohms):
            if t < ramp.end:
                soonest = min(soonest, ramp.end, max(t + _RAMP_STEP_S, ramp.start))
        return soonest

    def _ohms(self, t: float) -> float:
        return max(self.world.load_ohms.at(t), 0.0) + self._sense_ohms
