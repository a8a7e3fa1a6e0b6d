"""Where a damped output may be, given where its input may have been."""

import math
from collections import deque
from itertools import islice

from headtx_tools.campaign.judge import allowances as allow
from headtx_tools.campaign.judge.spans import GRID_SECONDS, Span, hull

_UPDATE_SECONDS = 3 * allow.DAMPING_LEAD_SECONDS  # for which the output may keep a value
_HELD_SECONDS = allow.HOLD_SECONDS + allow.DAMPING_LEAD_SECONDS  # the same around a fault or a change of settings


class Damped:
    def __init__(self, span: Span) -> None:
        self.span = span
        self._past: deque[Span] = deque(maxlen=round(_HELD_SECONDS / GRID_SECONDS))

    def step(self, fresh: Span, time_constants: list[float], *, may_restart: bool) -> None:
        """One step of the grid. There are two time constants while a change takes effect."""
        keeps = [math.exp(-GRID_SECONDS / seconds) if seconds else 0.0 for seconds in time_constants]
        low, high = self.span[0] - fresh[0], self.span[1] - fresh[1]
        self.span = hull(*((fresh[0] + low * keep, fresh[1] + high * keep) for keep in keeps))
        if may_restart:
            self.span = hull(self.span, fresh)
        self._past.appendleft(self.span)

    def recent(self, *, held: bool) -> Span:
        return hull(*islice(self._past, None if held else round(_UPDATE_SECONDS / GRID_SECONDS)))
