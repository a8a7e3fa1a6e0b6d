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
_MOST_EXTRA_TERMS = 4
_OVERRIDE = "(--keep-outliers fits them as they are)"


@dataclass(frozen=True)
class Problem:
    """`design @ x = target`, a row a point, scaled so that what is left over is in kelvin, or else weighted."""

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

    def scatter(self) -> float:
        return float(np.linalg.norm(self.residuals()) / np.sqrt(self.spare))

    def freedom(self) -> Floats:
        """The share of each point's error that shows in its residual; 0 where the curve must pass through it."""
        return np.asarray(np.maximum(1 - np.einsum("ij,ji->i", self.design, self._inverse()), 0))

    def scores(self) -> Floats:
        """Residuals that compare fairly: a point at the end of the range pulls the curve towards itself."""
        freedom = self.freedom()
        return np.where(freedom > 1e-9, np.abs(self.residuals()) / np.sqrt(np.maximum(freedom, 1e-9)), 0)

    def without(self, indices: list[int]) -> "Problem":
        return Problem(np.delete(self.design, indices, axis=0), np.delete(self.target, indices))

    def weighted(self, points: Points) -> "Problem":
        """A coarsely rounded point counts for less. What is left over is in units of each point's least scatter."""
        scatter = _least_scatter_k(points)
        return Problem(self.design / scatter[:, None], self.target / scatter)

    def holding_last(self, value: float) -> "Problem":
        """With the last coefficient fixed."""
        return Problem(self.design[:, :-1], self.target - value * self.design[:, -1])

    def _inverse(self) -> Floats:
        scale = np.maximum(np.linalg.norm(self.design, axis=0), 1e-300)
        return np.asarray(np.linalg.pinv(self.design / scale) / scale[:, None])


def check(problem: Problem, points: Points, usual_last: float) -> None:
    """Refuse points that one curve cannot pass near. `usual_last` is the last coefficient of a typical sensor."""
    weighted = problem.weighted(points)
    # Where the equation itself strays from a smooth table, a more supple one finds no fault with the points.
    supple = _supple(problem, points)
    judge, found = problem, _outliers(weighted)
    if found and len(fewer := _outliers(supple.weighted(points))) < len(found):
        # Two wrong points side by side are only half explained by a bend.
        left = supple.weighted(points).without(fewer).scatter()
        if left < max(1.0, weighted.without(found).scatter()):
            judge, found = supple, fewer
    if found:
        misses = judge.design @ judge.weighted(points).without(found).solve() - judge.target
        each = "; ".join(
            f"line {points.lines[i]}: {points.describe(i)} is an outlier, about {abs(misses[i]):.3g} K from the "
            "curve through the other points"
            for i in sorted(found)
        )
        raise UserError(f"{each}; correct or remove {'it' if len(found) == 1 else 'them'} {_OVERRIDE}")
    scores = weighted.scores()
    if problem.spare == 1 and scores.max() > _FACTORS[1]:
        # Any one point could be to blame, so the shape of a typical sensor has the casting vote.
        worst = int(weighted.holding_last(usual_last).scores().argmax())
        raise UserError(
            f"line {points.lines[worst]}: {points.describe(worst)} is probably an outlier: the points do not lie on "
            f"one curve, and are too few to be sure which is wrong; check them all {_OVERRIDE}"
        )
    misses = misses_k(problem, points)
    if (misses > MISFIT_K + 2 * points.rounding_k).any():
        if supple is not problem and (misses_k(supple, points) < MISFIT_K / 2 + 2 * points.rounding_k).all():
            raise UserError(
                f"the points are smooth, but the equation misses them by up to {misses.max():.3g} K; use "
                f"`headtx fit table`, or fit a part of them with --range {_OVERRIDE}"
            )
        worst = int(scores.argmax())
        raise UserError(
            f"line {points.lines[worst]}: {points.describe(worst)} is the worst of points that miss the curve by up to "
            f"{misses.max():.3g} K; look for outliers, or use `headtx fit table` for another kind of sensor "
            f"{_OVERRIDE}"
        )


def misses_k(problem: Problem, points: Points) -> Floats:
    return np.asarray(np.abs(problem.design @ problem.weighted(points).solve() - problem.target))


def _least_scatter_k(points: Points) -> Floats:
    return np.asarray(np.hypot(LEAST_SCATTER_K, points.rounding_k / np.sqrt(3)))


def _supple(problem: Problem, points: Points) -> Problem:
    """With more terms, as far as there are points to spare for them."""
    count, terms = min((problem.spare - 6) // 2, _MOST_EXTRA_TERMS), problem.design.shape[1]
    if count < 1:
        return problem
    across = 2 * (points.celsius - points.celsius[0]) / np.ptp(points.celsius) - 1
    extra = np.polynomial.chebyshev.chebvander(across, terms + count - 1)[:, terms:]
    return Problem(np.column_stack([problem.design, extra]), problem.target)


def _outliers(problem: Problem) -> list[int]:
    """Takes out the worst point in turn, and goes on past one that seems sound, since outliers hide each other."""
    count = len(problem.target)
    removed: list[int] = []
    found: list[int] = []
    # Going further with few points to spare would find a close fit among any of them.
    for _ in range(min(_MOST_OUTLIERS, problem.spare // 2)):
        scores = problem.without(removed).scores()
        removed.append(int(np.delete(np.arange(count), removed)[scores.argmax()]))
        rest = problem.without(removed)
        scatter = max(rest.scatter(), 1)
        factor = np.clip(stdtrit(rest.spare, 1 - _FALSE_ALARMS / (2 * count)), *_FACTORS)
        if scores.max() > factor * scatter:
            found = list(removed)
    return found
