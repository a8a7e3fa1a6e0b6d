"""Watching values against limits: the two sensors against each other, and the PV against the process limits."""

from headtx.process.delay import OnDelay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.clock import Clock
    from headtx.settings.values import Settings

_DRIFT_RELEASE = 0.98  # of the limit, so that noise does not make the warning flicker


class Drift:
    def __init__(self, clock: "Clock") -> None:
        self._timer = OnDelay(clock)
        self._limit = self._delay_ms = 0.0

    def configure(self, settings: "Settings") -> None:
        self._limit = settings.internal("drift.limit")
        self._delay_ms = settings["drift.delay"] * 1000

    def update(self, first: float | None, second: float | None) -> bool:
        limit = self._limit * _DRIFT_RELEASE if self._timer.active else self._limit
        apart = bool(limit) and first is not None and second is not None and abs(first - second) > limit
        return self._timer.update(apart, self._delay_ms)


class Limit:
    def __init__(self, side: str, clock: "Clock") -> None:
        """`side` is `low` or `high`."""
        self.name = "limit." + side
        self._side = side
        self._timer = OnDelay(clock)
        self._level: float | None = None
        self._hysteresis = self._delay_ms = 0.0

    def configure(self, settings: "Settings") -> None:
        self._level = settings.internal(self.name) if settings["limit.watch"] in (self._side, "both") else None
        self._hysteresis = settings.internal("limit.hysteresis")
        self._delay_ms = settings["limit.delay"] * 1000

    def update(self, pv: float | None) -> bool:
        """A lost PV does not release a limit that has tripped: nothing says that the process has come back."""
        timer = self._timer
        if self._level is None or pv is None:
            return timer.update(self._level is not None and timer.active, 0)
        excess = pv - self._level if self._side == "high" else self._level - pv
        return timer.update(excess > (-self._hysteresis if timer.active else 0), self._delay_ms)
