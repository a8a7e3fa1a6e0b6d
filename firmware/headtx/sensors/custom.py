"""The user's own curves. Each refuses, with ValueError, coefficients or points that do not make a sensor."""

from array import array
from math import log, sqrt

from headtx.sensors.curve import Curve

_CVD_LOW_C, _CVD_HIGH_C = -201, 851
_STEINHART_LOW_C, _STEINHART_HIGH_C = -51, 201
_LEAST_LOG, _MOST_LOG = 0.0, 16.0  # of ohms
_KELVIN = 273.15
_TABLE_MARGIN_K = 0.1  # so that noise does not fail a sensor that sits on the table's last point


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


def _between(xs: "array[float]", ys: "array[float]", x: float) -> float:
    """`xs` may rise or fall. Beyond their ends, the end segments go on."""
    low, high, rising = 0, len(xs) - 1, xs[0] < xs[1]
    while high - low > 1:
        middle = (low + high) // 2
        if (xs[middle] <= x) == rising:
            low = middle
        else:
            high = middle
    return ys[low] + (x - xs[low]) * (ys[high] - ys[low]) / (xs[high] - xs[low])


class PointTable(Curve):
    """Straight lines between (signal, °C) points."""

    def __init__(self, signals: list[float], celsius: list[float], resistance: bool) -> None:
        self._signals, self._celsius = array("f", signals), array("f", celsius)
        self.low_c, self.high_c = min(celsius) - _TABLE_MARGIN_K, max(celsius) + _TABLE_MARGIN_K
        if self.low_c < -_KELVIN - 2 * _TABLE_MARGIN_K:
            raise ValueError("a temperature is below absolute zero; each pair is [ohm or mV, temperature]")
        if resistance and not (min(signals) >= 0 and max(signals) <= 1e7):
            raise ValueError("resistances must be from 0 to 10 megohm; each pair is [ohm, temperature]")
        if not resistance and max(max(signals), -min(signals)) > 1000:
            raise ValueError("voltages must be from -1000 to 1000 mV; each pair is [mV, temperature]")
        low, high = sorted(_between(self._celsius, self._signals, end) for end in (self.low_c, self.high_c))
        super().__init__(low, high, low / 2 if resistance and low > 1 else None)
        # A thermocouple's table is against 0 °C, so it passes through zero there even if it starts higher.
        self._zero_mv = _between(self._celsius, self._signals, 0) if self.low_c <= 0 <= self.high_c else 0.0

    def value(self, signal: float) -> float | None:
        return _between(self._signals, self._celsius, signal) if self.signal_low <= signal <= self.signal_high else None

    def junction_mv(self, celsius: float) -> float | None:
        if abs(celsius) < 0.001:
            return 0.0
        if not self.low_c <= celsius <= self.high_c:
            return None
        return _between(self._celsius, self._signals, celsius) - self._zero_mv
