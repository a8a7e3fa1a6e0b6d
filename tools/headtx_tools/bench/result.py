"""What a run leaves behind."""

from bisect import bisect_right
from dataclasses import dataclass

from headtx_tools.bench.interfaces import Picture
from headtx_tools.bench.scenario import Event, Scenario
from headtx_tools.bench.world import World
from headtx_tools.transport.wire import Reply


@dataclass(frozen=True)
class Sample:
    t: float
    loop_ma: float  # from the DAC model, at exactly t
    reading: Reply | None  # the reply to a `read` typed at t; None if none came in time


@dataclass(frozen=True)
class Result:
    scenario: Scenario  # as it was played: up to where the run stopped, and with the events that were added by hand
    trace: list[tuple[float, float]]
    samples: list[Sample]
    replies: list[Reply]  # one for each console event
    violations: list[tuple[float, str]]
    contact: list[tuple[float, bool]]
    restarts: list[tuple[float, str]]
    flash_writes: list[tuple[float, str]]
    files: dict[str, bytes]
    led: list[tuple[float, bool]]  # at each change; it starts dark
    display: Picture | None  # at the end; None if none is plugged in

    @property
    def events(self) -> tuple[Event, ...]:
        return self.scenario.events

    def world_at(self, t: float) -> World:
        return self.scenario.world_at(t)

    def current(self, t: float) -> float:
        return self.currents(t, t)[0]

    def currents(self, t0: float, t1: float) -> list[float]:
        """Every current that was in force from `t0` to `t1`, both included, in order."""
        if not 0 <= t0 <= t1 <= self.scenario.duration:
            raise ValueError(f"{t0} to {t1} s is not within the run, which lasted {self.scenario.duration} s")
        return [ma for _, ma in self.trace[row_at(self.trace, t0) : row_at(self.trace, t1) + 1]]


def row_at(trace: list[tuple[float, float]], t: float) -> int:
    """The index of the row that is in force at `t`."""
    return bisect_right(trace, t, key=lambda row: row[0]) - 1
