"""One straight-line correction."""

FILE = "calibration.dat"


class Trim:
    """Through one (found, true) point it is an offset, and through two a slope as well."""

    def __init__(self) -> None:
        self.place([])

    def place(self, points: list[tuple[float, float]]) -> None:
        self._origin = self._offset = self.slope = 0.0
        if points:
            self._origin, self._offset = points[0][0], points[0][1] - points[0][0]
        if len(points) > 1:
            self.slope = (points[1][1] - points[1][0] - self._offset) / (points[1][0] - self._origin)

    def apply(self, found: float) -> float:
        return found + (self._offset + (found - self._origin) * self.slope) if self._offset or self.slope else found


class Trims:
    """Each trim is one lasting object, so whoever holds it sees every change. `store` keeps the rest."""

    def __init__(self) -> None:
        self.by_name: dict[str, Trim] = {}
        self.points: dict[str, str] = {}
        self.previous: dict[str, str] | None = None  # what `undo` goes back to
        self.changes = 0
        self.curves: dict[str, str] = {}  # what each sensor's trim was made with

    def __getitem__(self, name: str) -> Trim:
        if name not in self.by_name:
            self.by_name[name] = Trim()
        return self.by_name[name]
