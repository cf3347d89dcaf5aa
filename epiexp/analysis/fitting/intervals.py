"""95% intervals from the profile of the sum of squares: the values at which refitting the rest is not much worse."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epiexp.analysis.fitting.problem import Point, Problem, rates
from epiexp.core.arrays import Floats


class Estimate(NamedTuple):
    best: Point
    intervals: dict[str, tuple[float, float]]
    plausible: list[Floats]
    """Points from all over the region that fits."""


def estimate(problem: Problem) -> Estimate:
    best = problem.solve()
    for _ in range(3):  # walking to the edges can turn up a better optimum, around which they are then found again
        profile = _Profile(problem, best)
        found = profile.estimate()
        if (lowest := _lowest(profile.seen)).cost > best.cost - 0.05 * profile.allowances["r0"]:
            break
        best = _lowest([lowest, problem.polished(lowest)])
    return found


def _lowest(points: Iterable[Point]) -> Point:
    return min(points, key=lambda point: point.cost)


def _place(name: str, point: Point) -> float:
    """As `Problem.refit` holds it."""
    return float(point.theta[0]) if name == "r0" else math.log(rates(point.theta)[name])


class _Profile:
    def __init__(self, problem: Problem, best: Point) -> None:
        """The allowance grows where residuals are large at influential points (HC3), or follow each other."""
        from scipy.special import stdtrit

        self.problem, self.best, self.seen = problem, best, [best, *problem.survey]
        residuals, r0 = problem.residuals(best.theta), rates(best.theta)["r0"]
        count, freedom = len(residuals), max(len(residuals) - problem.unknowns, 1)
        variance = max(best.cost / freedom, 1e-7)  # the quadrature is no more exact than this
        lag = float(residuals[1:] @ residuals[:-1]) / (best.cost + 1e-300)
        lag = min(max(lag, 0) * (1 + 2 * lag * (count - freedom) / count), 0.98)  # fitting hides some of it
        directions = np.array([[1, 1, 0], [0, 0, 1]]) if problem.gamma else np.eye(3)
        slopes = np.column_stack(
            [(problem.residuals(best.theta + 1e-4 * each) - residuals) / 1e-4 for each in directions]
        )
        self.influence = directions.T @ np.linalg.pinv(slopes)
        leverage = np.einsum("ij,ji->i", slopes, np.linalg.pinv(slopes)) + (count - freedom - len(directions)) / count
        spread = (residuals / (1 - np.minimum(leverage, 0.8))) ** 2

        self.allowances: dict[str, float] = {}
        self.strides: dict[str, float] = {}
        for name, gradient in {"r0": (1, 0, 0), "beta": (-1 / r0, 1, 0), "gamma": (-1, 1, 0)}.items():
            pull = (np.array(gradient) @ self.influence) ** 2 + 1e-300
            uneven = max(float(pull @ spread / pull.sum()), variance)
            effective = max(freedom * (1 - lag) / (1 + lag) * variance / uneven, min(freedom, 4))
            self.allowances[name] = stdtrit(effective, 0.975) ** 2 * uneven * (1 + lag) / (1 - lag)
            self.strides[name] = float(np.clip(0.6 * math.sqrt(self.allowances[name] * pull.sum()), 1e-5, 0.3))

    def estimate(self) -> Estimate:
        self.seen += self._nearby()
        known = self.problem.gamma
        # R₀ goes last, to start from whatever the other walks have found.
        edges = {
            name: [self._edge(name, side) for side in (-1, 1)] for name in ("beta", "gamma") * (not known) + ("r0",)
        }
        low, high = (round(1 + math.exp(edge), 9) for edge in edges.pop("r0"))
        others = {name: (math.exp(lower), math.exp(upper)) for name, (lower, upper) in edges.items()}
        intervals = {"r0": (low, high)} | (
            {"beta": (known * low, known * high), "gamma": (known, known)} if known else others
        )
        return Estimate(self.best, intervals, [point.theta for point in self.seen if self._worse("r0", point) < 1])

    def _nearby(self) -> list[Point]:
        """Some from the ellipsoid that the slopes give, since the walks do not vary the wave's timing."""
        axes, lengths, _ = np.linalg.svd(self.influence, full_matrices=False)
        steps = np.random.default_rng(0).normal(size=(30, 3))
        steps = (
            steps
            / np.linalg.norm(steps, axis=1, keepdims=True)
            * np.minimum(lengths * self.allowances["r0"] ** 0.5, 0.5)
        )
        thetas = np.clip(self.best.theta + 0.9 * steps @ axes.T, self.problem.bounds[0], self.problem.bounds[1])
        if self.problem.gamma:
            thetas[:, 1] = thetas[:, 0] + math.log(self.problem.gamma)
        return [self.problem.at(theta) for theta in thetas]

    def _worse(self, name: str, point: Point) -> float:
        """0 at the best point, and 1 at the edge."""
        return math.sqrt(max(point.cost - self.best.cost, 0) / self.allowances[name])

    def _edge(self, name: str, side: int) -> float:
        """Walk outwards, from the furthest point known to fit, until the fit has worsened by the allowance."""
        here = max(
            (point for point in self.seen if self._worse(name, point) < 1), key=lambda point: side * _place(name, point)
        )
        stride, centre = side * self.strides[name], _place(name, self.best)
        limits = self.problem.bounds[:, 0] if name == "r0" else (centre - 12, centre + 12)
        for _ in range(25):
            held = _place(name, here)
            if side * ((following := float(np.clip(held + stride, *limits))) - held) < 1e-9:
                break
            trial = self._refit(name, following, here)
            before, now = self._worse(name, here), self._worse(name, trial)
            if now > 1.5 and abs(stride) > 1e-4:
                stride /= 3
            elif now >= 1:
                return held + (following - held) * (1 - before) / (now - before)
            else:
                stride *= 1.7 if now - before < 0.3 else 1
                here = trial
        return _place(name, here)

    def _refit(self, name: str, held: float, near: Point) -> Point:
        """A fit that collapses to a flat line would pass for the edge. So a bad one gets a second start."""
        trial = self.problem.refit(near.theta, 1e-5, **{name: held})
        if self._worse(name, trial) >= 1:
            nearest = min(self.problem.survey, key=lambda point: abs(_place(name, point) - held))
            afresh = self.problem.guess(held) if name == "r0" else nearest.theta
            trial = _lowest([trial, self.problem.refit(afresh, 1e-4, **{name: held})])
        self.seen.append(trial)
        return trial
