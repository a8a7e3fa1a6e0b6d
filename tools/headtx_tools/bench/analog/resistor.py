"""A resistor on a board, between two named nodes."""

from collections.abc import Mapping
from typing import NamedTuple

from headtx_tools.bench.analog.netlist import Branch, Era
from headtx_tools.bench.analog.tolerances import ROOM_C, Tolerances
from headtx_tools.bench.world import Ramp


class Resistor(NamedTuple):
    plus: str
    minus: str
    ohms: float
    tolerance: float
    per_kelvin: float = 0.0

    def drawn(self, tolerances: Tolerances) -> "Resistor":
        """One particular part of this type."""
        ohms = self.ohms * (1 + tolerances.within(self.tolerance))
        return self._replace(ohms=ohms, tolerance=0.0, per_kelvin=tolerances.within(self.per_kelvin))

    def branch(self, nodes: Mapping[str, int], celsius: Ramp, era: Era) -> Branch:
        ohms = era.follow(self._ohms_at, celsius) if self.per_kelvin else self.ohms
        return Branch(nodes[self.plus], nodes[self.minus], ohms)

    def _ohms_at(self, celsius: float) -> float:
        return self.ohms * (1 + self.per_kelvin * (celsius - ROOM_C))
