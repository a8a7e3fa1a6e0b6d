"""What the firmware did against a data sheet."""

import math
from collections import Counter

_MOST = 200
_MOST_ALIKE = 5
# A driver that a fault has misled needs this long to find out.
_GRACE_S = 3.0


class Violations:
    """A board's list, which stays short however often a mistake is repeated."""

    def __init__(self) -> None:
        self.entries: list[tuple[float, str]] = []
        self._counts: Counter[str] = Counter()

    def add(self, t: float, what: str) -> None:
        if len(self.entries) < _MOST and self._counts[what] < _MOST_ALIKE:
            self._counts[what] += 1
            self.entries.append((t, what))


class Referee:
    """Reports for one chip, except while an upset that is not the driver's doing may be to blame."""

    def __init__(self, chip: str, violations: Violations) -> None:
        self._chip = chip
        self._violations = violations
        self._faults: set[str] = set()
        self._excused_until = -math.inf

    def report(self, t: float, what: str) -> None:
        if not self._faults and t > self._excused_until:
            self._violations.add(t, f"{self._chip}: {what}")

    def upset(self, t: float) -> None:
        self._excused_until = t + _GRACE_S

    def fault(self, t: float, name: str, present: bool) -> None:
        if present:
            self._faults.add(name)
        elif name in self._faults:
            self._faults.remove(name)
            self.upset(t)
