"""Where one particular part lies within its data sheet's limits."""

from random import Random

ROOM_C = 25.0  # drifts count from here


class Tolerances:
    """Errors drawn evenly between their limits, or none at all on the ideal bench."""

    def __init__(self, part: str, *, ideal: bool, seed: int) -> None:
        self.ideal = ideal
        self.random = Random(f"{part} {seed}")

    def within(self, limit: float) -> float:
        return self.between(-limit, limit, ideal=0.0)

    def between(self, low: float, high: float, *, ideal: float) -> float:
        return ideal if self.ideal else self.random.uniform(low, high)

    def noise(self, rms: float) -> float:
        return 0.0 if self.ideal else self.random.gauss(0.0, rms)
