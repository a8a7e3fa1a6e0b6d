"""What a sensor's ohms or millivolts mean."""

from headtx.sensors.cubics import Cubics

RESISTANCE = "ohm"
VOLTAGE = "mV"


class SensorType:
    """One row of the catalog. `low` and `high` are in °C, or in the signal's unit if it is not a temperature."""

    def __init__(self, name: str, signal: str, low: float, high: float, temperature: bool = True) -> None:
        self.name = name
        self.signal = signal
        self.low = low
        self.high = high
        self.temperature = temperature


def is_thermocouple(sensor: SensorType | None) -> bool:
    return sensor is not None and sensor.temperature and sensor.signal == VOLTAGE


class Curve:
    """The plain curve, which passes ohms or millivolts through, and the interface of all the others.

    Signals from `signal_low` to `signal_high` convert. A resistance below `short_ohms` is a short circuit rather
    than merely out of range; it is None where no reading can tell.
    """

    def __init__(self, signal_low: float, signal_high: float, short_ohms: float | None = None) -> None:
        self.signal_low = signal_low
        self.signal_high = signal_high
        self.short_ohms = short_ohms

    def value(self, signal: float) -> float | None:
        """°C, or the plain ohms or millivolts; None if the signal is out of range or not a number."""
        return signal if self.signal_low <= signal <= self.signal_high else None

    def junction_mv(self, celsius: float) -> float | None:
        """What to add to a thermocouple's signal for this junction; None outside its range, or for other sensors."""
        return None


class ResistanceCurve(Curve):
    """A resistance thermometer or a thermistor."""

    def __init__(self, inverse: bytes) -> None:
        celsius = Cubics(inverse)
        # Half way down to zero. Even for Cu10 that is 0.5 ohm, clear of what a dead short reads.
        super().__init__(celsius.low, celsius.high, celsius.low / 2)
        # Bound directly, since a method that only passed the call on would add a tenth to its time.
        self.value = celsius.at  # type: ignore[method-assign, assignment]


class ThermocoupleCurve(Curve):
    """A thermocouple. Its temperature is `value(measured_mv + junction_mv(junction_celsius))`."""

    def __init__(self, inverse: bytes, junction: bytes) -> None:
        celsius = Cubics(inverse)
        super().__init__(celsius.low, celsius.high)
        self.value = celsius.at  # type: ignore[method-assign, assignment]
        self.junction_mv = Cubics(junction).at  # type: ignore[method-assign, assignment]
