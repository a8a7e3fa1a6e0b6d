"""The shape that every reference function shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

Function = Callable[[float], float]


@dataclass(frozen=True)
class Reference:
    """Ohms or millivolts from °C, in smooth pieces that meet at `joins`. The outer pieces go on without limit."""

    pieces: tuple[Function, ...]
    joins: tuple[float, ...] = ()

    def __call__(self, celsius: float) -> float:
        return self.piece_at(celsius)(celsius)

    def piece_at(self, celsius: float) -> Function:
        """The piece that holds at this temperature; at a join, the upper one."""
        return self.pieces[sum(celsius >= join for join in self.joins)]


def polynomial(coefficients: Sequence[float], scale: float = 1.0, origin: float = 0.0) -> Function:
    """`scale` times a polynomial in (t - origin), constant term first."""

    def evaluate(celsius: float) -> float:
        total = 0.0
        for coefficient in reversed(coefficients):
            total = total * (celsius - origin) + coefficient
        return scale * total

    return evaluate
