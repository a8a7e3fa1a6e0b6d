"""What a sound thermocouple's loop resistance should be, at any temperature.

It rises with the temperature, by how much depends on how much of the wire is hot. So the baseline is the resistance at
the coldest and the hottest temperature seen so far, with a straight line between. Beyond them only physics is known: no
thermocouple's resistance changes faster than its absolute temperature.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Point = tuple[float | None, float]  # °C and ohms. The first release stored no temperature.

_KELVIN = 273.15
_COLDEST_K = 20
_STEP_K = 20  # beyond an end, before it moves


class Baseline:
    def __init__(self, points: "tuple[Point, ...]" = ()) -> None:
        self.points = points  # none, one or two

    @property
    def least(self) -> float:
        return min(ohms for _, ohms in self.points) if self.points else 0.0

    def expected(self, celsius: float) -> tuple[float, float]:
        """The least and the most ohms. It needs a point."""
        (cold, cold_ohms), (hot, hot_ohms) = self.points[0], self.points[-1]
        if cold is None or hot is None:
            return cold_ohms, cold_ohms
        if celsius <= cold:
            return cold_ohms * _kelvin(celsius) / _kelvin(cold), cold_ohms
        if celsius >= hot:
            return hot_ohms, hot_ohms * _kelvin(celsius) / _kelvin(hot)
        ohms = cold_ohms + (hot_ohms - cold_ohms) * (celsius - cold) / (hot - cold)
        return ohms, ohms

    def learn(self, celsius: float, ohms: float) -> None:
        """Take in a resistance that was found sound."""
        cold, hot = (self.points[0][0], self.points[-1][0]) if self.points else (None, None)
        if cold is None or hot is None:
            self.points = ((celsius, self.points[0][1] if self.points else ohms),)
        elif not cold - _STEP_K <= celsius <= hot + _STEP_K:
            least, most = self.expected(celsius)
            point = celsius, min(max(ohms, least), most)
            self.points = (point, self.points[-1]) if celsius < cold else (self.points[0], point)


def _kelvin(celsius: float) -> float:
    return max(celsius + _KELVIN, _COLDEST_K)
