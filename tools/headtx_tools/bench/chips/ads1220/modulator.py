"""The analog path from the multiplexer to the result, with one particular chip's errors."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from headtx_tools.bench.analog.front_end import FrontEnd
from headtx_tools.bench.analog.tolerances import ROOM_C, Tolerances
from headtx_tools.bench.analog.window import Array
from headtx_tools.bench.chips.ads1220 import registers as reg
from headtx_tools.bench.chips.ads1220.filters import Filter
from headtx_tools.bench.chips.ads1220.outputs import COMPLIANCE_V

_FULL_SCALE = 1 << 23
_PLUS, _MINUS, _REFERENCE, _FIRST_IDAC = range(4)  # rows of the taps
_BEYOND_RAILS_V = 0.1
_PGA_SWING_V = 0.2  # from each rail
_PGA_LOSS_AT_AVSS = 0.2  # of its gain, starting at a common mode of AVDD / 4; the data sheet only forbids this region
_OVERLOAD = 1.2  # of full scale
_SPECIFIED_REFERENCE_V, _LEAST_REFERENCE_V = 0.75, 1e-3
_CUBIC_PEAK = 0.385  # of x - x³ between 0 and 1
_DIE_STEP_K, _DIE_SPARE_BITS = 0.03125, 10
_BROKEN_DIE_SENSOR = {"open": _FULL_SCALE - 1, "short": -_FULL_SCALE}


class Result(NamedTuple):
    code: int
    starved_reference: bool = False  # by the choice of current, not by a broken or overloaded circuit


class Modulator:
    def __init__(self, front_end: FrontEnd, tolerances: Tolerances) -> None:
        within = tolerances.within
        self._front_end = front_end
        self._tolerances = tolerances
        shared = within(850e-6)
        # With the PGA and without it, then by gain code.
        self._gains = [[1 + shared + within(150e-6) for _ in range(8)] for _ in range(2)]
        self._offsets = [[within(30e-6) for _ in range(8)] for _ in range(2)]
        self._bow = within(15e-6) / _CUBIC_PEAK
        self._gain_per_kelvin, self._offset_per_kelvin = within(4e-6), within(0.3e-6)
        self._reference_volts, self._reference_per_kelvin = 2.048 * (1 + within(0.0015)), within(30e-6)
        self._monitor_ratio = (1 + within(0.01)) / 4
        self._die_offset_k, self._die_slope = within(0.25), within(0.005)
        self._taps = lru_cache(maxsize=256)(self._make_taps)

    def read(self, setup: reg.Setup, start: float, digital: Filter) -> Result:
        """One conversion, whose window opens at `start`."""
        celsius = self._front_end.world.terminals.at(start + digital.window.length / 2)
        if setup.die_sensor:
            return Result(self._die_code(celsius))
        samples = self._front_end.circuit.sample(self._taps(setup), start, digital.window)
        volts, warmer_k, gain = samples.volts, celsius - ROOM_C, 2**setup.gain_code
        signal, leak = self._signal(setup, volts), 0.0
        if samples.hum_leak is not None:
            leak = float(samples.hum_leak[_PLUS] - samples.hum_leak[_MINUS])
        noise_volts = digital.bypassed_noise_volts if setup.bypassed else digital.noise_volts
        signal += (
            self._offsets[setup.bypassed][setup.gain_code]
            + self._offset_per_kelvin * warmer_k
            + self._tolerances.noise(noise_volts[setup.gain_code])
            + self._front_end.world.adc_offset_volts
            + leak
        )
        starved, monitor = False, setup.mux in (reg.REFERENCE_MONITOR, reg.SUPPLY_MONITOR)
        if monitor or setup.reference == reg.INTERNAL_REFERENCE:
            signal /= self._reference_volts * (1 + self._reference_per_kelvin * warmer_k)
        elif setup.reference == reg.AVDD_REFERENCE:
            signal /= self._front_end.supply_volts
        else:
            # Nothing detects a missing reference: the result is the ratio of whatever is left.
            reference_leak = 0.0 if samples.hum_leak is None else samples.hum_leak[_REFERENCE]
            signal /= np.maximum(volts[_REFERENCE] + reference_leak, _LEAST_REFERENCE_V)
            starved = volts[_REFERENCE, 0] < _SPECIFIED_REFERENCE_V and self._is_starved(volts)
        limit = _OVERLOAD / gain
        part = gain * float(np.minimum(np.maximum(signal, -limit), limit).dot(samples.weights))
        part += self._bow * (part - part**3)
        part *= self._gains[setup.bypassed][setup.gain_code] * (1 + self._gain_per_kelvin * warmer_k)
        return Result(_clipped(part * self._front_end.world.adc_gain * _FULL_SCALE), starved)

    def _signal(self, setup: reg.Setup, volts: Array) -> Array:
        """The input as the modulator gets it, before the gain."""
        supply = self._front_end.supply_volts
        if setup.mux == reg.REFERENCE_MONITOR:
            return np.asarray(volts[_REFERENCE] * self._monitor_ratio)
        if not setup.pins:
            return np.full(volts.shape[1], supply * self._monitor_ratio if setup.mux == reg.SUPPLY_MONITOR else 0.0)
        plus, minus = np.minimum(np.maximum(volts[:_REFERENCE], -_BEYOND_RAILS_V), supply + _BEYOND_RAILS_V)
        difference: Array = plus - minus
        if setup.bypassed:
            return difference
        common, gain = (plus + minus) / 2, 2**setup.gain_code
        half = difference * gain / 2 * (1 - _PGA_LOSS_AT_AVSS * np.maximum(1 - 4 * common / supply, 0.0))
        high, low = np.clip((common + half, common - half), _PGA_SWING_V, supply - _PGA_SWING_V)
        return np.asarray((high - low) / gain)

    def _is_starved(self, volts: Array) -> bool:
        complies = volts[_FIRST_IDAC:].max() < self._front_end.supply_volts - COMPLIANCE_V
        return bool(complies and volts[_REFERENCE].max() < _SPECIFIED_REFERENCE_V)

    def _die_code(self, celsius: float) -> int:
        if (broken := _BROKEN_DIE_SENSOR.get(self._front_end.world.junction)) is not None:
            return broken
        steps = round((celsius + self._die_offset_k + self._die_slope * (celsius - ROOM_C)) / _DIE_STEP_K)
        unspecified = int(self._tolerances.between(0, (1 << _DIE_SPARE_BITS) - 1, ideal=0))
        return _clipped(steps << _DIE_SPARE_BITS | unspecified)

    def _make_taps(self, setup: reg.Setup) -> Array:
        nodes = self._front_end.nodes
        reference_pins = reg.REFERENCE_PINS.get(setup.reference, reg.REFERENCE_PINS[reg.REF0])
        pins = (*(setup.pins or ("AVSS", "AVSS")), reference_pins[0], *(pin or "AVSS" for pin in setup.idac_pins))
        taps: Array = np.eye(len(nodes))[[nodes[pin] for pin in pins]]
        taps[_REFERENCE, nodes[reference_pins[1]]] = -1
        return taps


def _clipped(code: float) -> int:
    return min(max(round(code), -_FULL_SCALE), _FULL_SCALE - 1)
