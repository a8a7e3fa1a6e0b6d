"""Weighted least squares, and the points that do not belong to it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from headtx_tools.errors import UserError
from headtx_tools.fitting.points import Floats, Points

# A few points can agree closely by luck, so their scatter is never taken for less than a good calibration's.
LEAST_SCATTER_K = 0.02
MISFIT_K = 0.5
_FALSE_ALARMS = 0.001
_FACTORS = (5, 10)
_MOST_OUTLIERS = 5
_OVERRIDE = "(--keep-outliers fits them as they are)"


@dataclass(frozen=True)
class Problem:
    """`design @ x = target`, a row a point, scaled so that what is left over is in kelvin."""

    design: Floats
    target: Floats

    @property
    def spare(self) -> int:
        return int(self.design.shape[0] - self.design.shape[1])

    def solve(self) -> Floats:
        return self._inverse() @ self.target

    def sensitivities(self) -> Floats:
        """How far each coefficient strays for a scatter of 1 K."""
        return np.asarray(np.linalg.norm(self._inverse(), axis=1))

    def residuals(self) -> Floats:
        return self.design @ self.solve() - self.target

    def freedom(self) -> Floats:
        """The share of each point's error that shows in its residual; 0 where the curve must pass through it."""
        return np.asarray(np.maximum(1 - np.einsum("ij,ji->i", self.design, self._inverse()), 0))

    def scores(self) -> Floats:
        """Residuals that compare fairly: a point at the end of the range pulls the curve towards itself."""
        freedom = self.freedom()
        return np.where(freedom > 1e-9, np.abs(self.residuals()) / np.sqrt(np.maximum(freedom, 1e-9)), 0)

    def without(self, indices: list[int]) -> "Problem":
        return Problem(np.delete(self.design, indices, axis=0), np.delete(self.target, indices))

    def holding_last(self, value: float) -> "Problem":
        """With the last coefficient fixed."""
        return Problem(self.design[:, :-1], self.target - value * self.design[:, -1])

    def _inverse(self) -> Floats:
        scale = np.maximum(np.linalg.norm(self.design, axis=0), 1e-300)
        return np.asarray(np.linalg.pinv(self.design / scale) / scale[:, None])


def check(problem: Problem, points: Points, usual_last: float) -> None:
    """Refuse points that one curve cannot pass near. `usual_last` is the last coefficient of a typical sensor."""
    floor = float(np.hypot(LEAST_SCATTER_K, points.rounding_k() / np.sqrt(3)))
    if found := _outliers(problem, floor):
        misses = problem.design @ problem.without(found).solve() - problem.target
        each = "; ".join(
            f"line {points.lines[i]}: {points.describe(i)} is an outlier, about {abs(misses[i]):.3g} K from the "
            "curve through the other points"
            for i in sorted(found)
        )
        raise UserError(f"{each}; correct or remove {'it' if len(found) == 1 else 'them'} {_OVERRIDE}")
    scores = problem.scores()
    if problem.spare == 1 and scores.max() > _FACTORS[1] * floor:
        # Any one point could be to blame, so the shape of a typical sensor has the casting vote.
        worst = int(problem.holding_last(usual_last).scores().argmax())
        raise UserError(
            f"line {points.lines[worst]}: {points.describe(worst)} is probably an outlier: the points do not lie on "
            f"one curve, and are too few to be sure which is wrong; check them all {_OVERRIDE}"
        )
    misses = np.abs(problem.residuals())
    if misses.max() > MISFIT_K + 2 * points.rounding_k():
        worst = int(scores.argmax())
        raise UserError(
            f"line {points.lines[worst]}: {points.describe(worst)} is the worst of points that miss the curve by up to "
            f"{misses.max():.3g} K; look for outliers, or use `headtx fit table` for another kind of sensor "
            f"{_OVERRIDE}"
        )


def _outliers(problem: Problem, floor: float) -> list[int]:
    """Takes out the worst point in turn, and goes on past one that seems sound, since outliers hide each other."""
    count = len(problem.target)
    removed: list[int] = []
    found: list[int] = []
    # Going further with few points to spare would find a close fit among any of them.
    for _ in range(min(_MOST_OUTLIERS, problem.spare // 2)):
        scores = problem.without(removed).scores()
        removed.append(int(np.delete(np.arange(count), removed)[scores.argmax()]))
        rest = problem.without(removed)
        scatter = max(float(np.linalg.norm(rest.residuals()) / np.sqrt(rest.spare)), floor)
        factor = np.clip(stdtrit(rest.spare, 1 - _FALSE_ALARMS / (2 * count)), *_FACTORS)
        if scores.max() > factor * scatter:
            found = list(removed)
    return found
