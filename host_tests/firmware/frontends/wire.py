"""A Pt100 on an ideal converter, whose conversion is the plain mean of 40 ms. Its leads always conduct."""

import random
from types import SimpleNamespace

import numpy as np

from headtx.frontends.circuit import Circuit
from headtx.frontends.plan import Noise, Plan, Quantity
from host_tests.firmware.fakes import Clock

OHMS_PER_MV, OHMS_PER_K = 4, 0.38
_LEAK = 0.003  # of the hum, in a conversion
_SLOW = SimpleNamespace(settle_ms=4, ms=40, noise_ohms=0.0004, hum_share=_LEAK)
_QUICK = SimpleNamespace(settle_ms=0, ms=1, noise_ohms=0.004, hum_share=1)


class Wire:
    """`ohms` takes an array of seconds. Beyond `most_ohms` the converter cannot measure."""

    def __init__(self, ohms, seed=0, hum_mv=0.0, hum_hz=50, most_ohms=1e9):
        self.clock, self._rng = Clock(), random.Random(seed)
        self._ohms, self._most_ohms = ohms, most_ohms
        self._hum = hum_mv * OHMS_PER_MV, 2 * np.pi * hum_hz, self._rng.uniform(0, 2 * np.pi)
        self.quantity = Quantity(_SLOW, _QUICK, Noise(0.001, 9, OHMS_PER_MV, {50: _LEAK, 60: _LEAK}))
        self.circuit = Circuit(self, Plan(self.quantity, ("lead 1",), "ohm.8"), self.clock)

    def read(self, step):
        if step.settle_ms:
            yield step.settle_ms
        began = self.clock.us
        if step is _SLOW:
            yield step.ms
        else:
            self.clock.us += 1000 * step.ms
        seconds = (began + np.arange(50, 1000 * step.ms, 100)) / 1e6
        amplitude, omega, phase = self._hum
        hum = amplitude * np.sin(omega * seconds.mean() + phase)
        ohms = float(np.mean(self._ohms(seconds)))
        self.clock.us += self._rng.randrange(100)  # the CPU's own time
        if ohms + (hum if step is _QUICK else amplitude) > self._most_ohms:
            return None
        return ohms + float(hum) * step.hum_share + self._rng.gauss(0, step.noise_ohms)

    def conducts(self, probe):
        yield 2
        return True

    def seconds(self, stamp):
        return (self.clock.us - self.clock.between(stamp, self.clock.micros())) / 1e6
