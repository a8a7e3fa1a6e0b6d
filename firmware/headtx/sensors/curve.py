"""Evaluates the generated tables."""

from struct import unpack_from

ROW_FORMAT = "<6f"
ROW_BYTES = 24


class Curve:
    """What a sensor's signal means. This plain form passes ohms or millivolts through."""

    def __init__(self, signal_low: float, signal_high: float, short_ohms: float | None = None) -> None:
        self.signal_low = signal_low
        self.signal_high = signal_high
        self.short_ohms = short_ohms

    def value(self, signal: float) -> float | None:
        """The measured value, or None if the signal is out of range or not a number."""
        return signal if self.signal_low <= signal <= self.signal_high else None

    def junction_mv(self, celsius: float) -> float | None:
        """A thermocouple's EMF against 0 °C; None outside the junction's range, and for other sensors."""
        return None


def _lookup(rows: bytes, x: float) -> float | None:
    for at in range(0, len(rows), ROW_BYTES):
        start, end, a, b, c, d = unpack_from(ROW_FORMAT, rows, at)
        if start <= x <= end:
            x -= start
            return a + x * (b + x * (c + x * d))
    return None


class TableCurve(Curve):
    def __init__(self, rows: bytes, junction: bytes, short_ohms: float | None) -> None:
        super().__init__(
            unpack_from(ROW_FORMAT, rows)[0], unpack_from(ROW_FORMAT, rows, len(rows) - ROW_BYTES)[1], short_ohms
        )
        self._rows = rows
        self._junction = junction

    def value(self, signal: float) -> float | None:
        return _lookup(self._rows, signal)

    def junction_mv(self, celsius: float) -> float | None:
        return _lookup(self._junction, celsius)
