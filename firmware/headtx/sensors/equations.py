"""The user's own coefficients. Each curve refuses, with ValueError, those that do not make a sensor."""

from math import log, sqrt

from headtx.sensors.curve import Curve

_CVD_LOW_C, _CVD_HIGH_C = -201, 851
_STEINHART_LOW_C, _STEINHART_HIGH_C = -51, 201
_LEAST_LOG, _MOST_LOG = 0.0, 16.0  # of ohms
_KELVIN = 273.15


class CallendarVanDusen(Curve):
    def __init__(self, r0: float, a: float, b: float, c: float) -> None:
        self._r0, self._a, self._b, self._c = r0, a, b, c
        # Above zero the slope is a straight line, so its ends tell all.
        for celsius in list(range(_CVD_LOW_C, 0, 10)) + [0, _CVD_HIGH_C]:
            if self._slope(celsius) < a / 10 or a <= 0:
                raise ValueError(f"the resistance must rise throughout -200 to 850 °C, but does not at {celsius} °C")
        low = r0 * (1 + self._rise(_CVD_LOW_C))
        if low <= 0:
            raise ValueError("the resistance falls to zero above -200 °C")
        super().__init__(low, r0 * (1 + self._rise(_CVD_HIGH_C)), low / 2)

    def value(self, signal: float) -> float | None:
        if not self.signal_low <= signal <= self.signal_high:
            return None
        rise, a = (signal - self._r0) / self._r0, self._a
        celsius = 2 * rise / (a + sqrt(max(a * a + 4 * self._b * rise, 0)))
        if rise >= 0:
            return celsius
        for _ in range(12):
            celsius = min(max(celsius, _CVD_LOW_C), 0)
            step = (self._rise(celsius) - rise) / self._slope(celsius)
            celsius -= step
            if abs(step) < 0.01:
                return celsius
        return None

    def _rise(self, t: float) -> float:
        return t * (self._a + t * (self._b + (self._c * (t - 100) * t if t < 0 else 0)))

    def _slope(self, t: float) -> float:
        return self._a + t * (2 * self._b + (self._c * t * (4 * t - 300) if t < 0 else 0))


class SteinhartHart(Curve):
    def __init__(self, a: float, b: float, c: float) -> None:
        self._a, self._b, self._c = a, b, c
        if b <= 0 or b + 3 * c * _MOST_LOG * _MOST_LOG <= 0:
            raise ValueError("the temperature must fall as the resistance rises, from 1 ohm to 8 megohm")
        low, high = self._ohms(_STEINHART_HIGH_C), self._ohms(_STEINHART_LOW_C)
        if high < 2 * low:
            raise ValueError("no resistance from 1 ohm to 8 megohm gives a temperature from -50 to 200 °C")
        super().__init__(low, high, low / 2)

    def value(self, signal: float) -> float | None:
        return (
            1 / self._inverse_kelvin(log(signal)) - _KELVIN if self.signal_low <= signal <= self.signal_high else None
        )

    def _inverse_kelvin(self, x: float) -> float:
        return self._a + x * (self._b + self._c * x * x)

    def _ohms(self, celsius: float) -> float:
        low, high = _LEAST_LOG, _MOST_LOG
        for _ in range(16):
            middle = (low + high) / 2
            low, high = (middle, high) if self._inverse_kelvin(middle) * (celsius + _KELVIN) < 1 else (low, middle)
        return float(2.7182818**low)
