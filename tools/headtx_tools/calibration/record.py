"""What was measured and done, and the verdict that follows from it."""

from dataclasses import asdict, dataclass, field
from typing import Any

from headtx_tools.calibration.trims import Trims

PASS, FAIL, INCOMPLETE = "pass", "fail", "incomplete"
UNCHANGED, ADJUSTING, ADJUSTED, UNDONE = "unchanged", "adjusting", "adjusted", "undone"


@dataclass(frozen=True)
class Reading:
    """For the loop, `reference` is the current that was asked for, and `indicated` is the meter's."""

    point: float
    reference: float
    indicated: float
    limit: float

    @property
    def error(self) -> float:
        # Rounded, or 4.002 less 4 could miss a limit of 0.002 by a last bit.
        return round(self.indicated - self.reference, 9)

    @property
    def verdict(self) -> str:
        return PASS if abs(self.error) <= self.limit else FAIL


def worst(readings: list[Reading]) -> float:
    """The largest error, as a share of its limit."""
    return max(abs(reading.error) / reading.limit for reading in readings)


@dataclass
class Section:
    """One step of the plan."""

    target: str
    setup: str
    method: str
    criterion: str
    symbol: str
    error_symbol: str
    decimals: int
    points: tuple[float, ...]
    as_found: list[Reading] = field(default_factory=list)
    adjustments: list[Reading] = field(default_factory=list)  # what was indicated without the old trim
    as_left: list[Reading] = field(default_factory=list)  # after the adjustment, whether or not that was kept
    state: str = UNCHANGED
    notes: list[str] = field(default_factory=list)

    def judge(self, readings: list[Reading]) -> str:
        if any(reading.verdict == FAIL for reading in readings):
            return FAIL
        return PASS if len(readings) == len(self.points) else INCOMPLETE

    @property
    def verdict(self) -> str:
        """Of the transmitter as it was left."""
        if self.state == ADJUSTING:
            return INCOMPLETE
        return self.judge(self.as_left if self.state == ADJUSTED else self.as_found)

    def number(self, value: float, sign: str = "") -> str:
        return f"{value:{sign}z.{self.decimals}f}"


@dataclass
class Record:
    tag: str
    board: str
    serial: str
    firmware: str
    started: str  # ISO 8601, with the offset from UTC
    operator: str
    references: tuple[str, ...]
    notes: str
    sections: list[Section]
    trims_found: Trims
    trims_left: Trims | None = None  # None while that is not known
    terminals: str = ""  # their temperature at the start
    stopped: str = ""  # why the run did not reach its end
    left: str = ""  # the state of the transmitter, in words

    @property
    def verdict(self) -> str:
        verdicts = {section.verdict for section in self.sections}
        if self.stopped or self.trims_left is None or INCOMPLETE in verdicts:
            return INCOMPLETE
        return FAIL if FAIL in verdicts else PASS

    @property
    def empty(self) -> bool:
        return not any(section.as_found for section in self.sections)

    def as_table(self) -> dict[str, Any]:
        table = asdict(self)
        for section, fields in zip(self.sections, table["sections"], strict=True):
            fields["verdict"] = section.verdict
        return {"verdict": self.verdict, **table}
