"""Least squares for baseline + scale × SIR, with intervals from the profile of the sum of squares.

The search runs over θ = (ln(R₀ − 1), ln(β − γ), the log size that early growth would reach at the peak). Data
pins the last two down almost whatever R₀ is, which keeps the search well behaved. Baseline and scale are
linear, and solved for directly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from epiexp.analysis.fitting.sir_curve import sir
from epiexp.core.arrays import Floats
from epiexp.core.caching import cached_property

R0_RANGE = (1.01, 100.0)
MOST_AT_START = 0.5
_STARTS = (1.1, 1.5, 2.5, 5, 15, 50)


def rates(theta: Floats) -> dict[str, float]:
    excess, growth = math.exp(theta[0]), math.exp(theta[1])
    return {"r0": 1 + excess, "beta": growth + growth / excess, "gamma": growth / excess}


@dataclass(frozen=True)
class Problem:
    times: Floats
    """From 0."""
    values: Floats
    period: float | None
    """Where values count the newly infected: over how long."""
    population: float | None
    baseline: bool
    points: int = 1500
    """Of the quadrature."""

    @cached_property
    def peak_time(self) -> float:
        return float(self.times[self.values.argmax()])

    @cached_property
    def bounds(self) -> Floats:
        slowest, fastest = 0.01 / self.times[-1], 10 / np.median(np.diff(self.times))
        return np.array([[*np.log([R0_RANGE[0] - 1, slowest]), -40], [*np.log([R0_RANGE[1] - 1, fastest]), 200]])

    def log_start(self, theta: Floats) -> float:
        """ln i₀, bent smoothly so that it stays below its limit."""
        unbent = theta[2] - math.exp(theta[1]) * self.peak_time
        return float(-np.logaddexp(-unbent, -math.log(MOST_AT_START)))

    def shape(self, theta: Floats, times: Floats) -> Floats:
        r0, _, gamma = rates(theta).values()
        if self.period is None:
            return sir(r0, self.log_start(theta), gamma * times, self.points)[0]
        ever = sir(r0, self.log_start(theta), gamma * np.concatenate([times, times + self.period]), self.points)[1]
        return ever[len(times) :] - ever[: len(times)]

    def levels(self, shape: Floats) -> tuple[float, float]:
        """The best baseline and scale, neither below 0."""
        if self.population:
            return max(float(np.mean(self.values - self.population * shape)), 0.0) * self.baseline, self.population
        if self.baseline:
            centred = shape - shape.mean()
            scale = max(float(centred @ self.values / (centred @ centred + 1e-200)), 0)
            if (baseline := float(self.values.mean() - scale * shape.mean())) >= 0:
                return baseline, scale
        return 0.0, float(shape @ self.values / (shape @ shape + 1e-200))

    def residuals(self, theta: Floats) -> Floats:
        """As a share of the highest value."""
        baseline, scale = self.levels(shape := self.shape(theta, self.times))
        return (self.values - baseline - scale * shape) / self.values.max()

    def solve(self) -> Floats:
        starts = [self._start(r0) for r0 in _STARTS]
        best, _ = min((_minimize(self.residuals, start, self.bounds) for start in starts), key=lambda end: end[1])
        return _minimize(replace(self, points=20_000).residuals, best, self.bounds, tolerance=1e-10)[0]

    def _start(self, r0: float) -> Floats:
        """A curve with this R₀ that is as wide as the data at half its height, and peaks with it."""
        tau = np.geomspace(1 / (r0 - 1), 40 / (r0 - 1) + 10, 600)
        now, ever = sir(r0, -12, tau)
        curve = now if self.period is None else now * (1 - ever)
        high = self.values > (self.values.max() + self.values.min()) / 2
        width = np.gradient(self.times)[high].sum()
        growth = (r0 - 1) * np.ptp(tau[curve > curve.max() / 2]) / width
        return np.array([math.log(r0 - 1), math.log(growth), -12 + (r0 - 1) * tau[curve.argmax()]])

    def intervals(self, best: Floats) -> dict[str, tuple[float, float]]:
        """95% intervals: the values at which refitting the rest is not significantly worse.

        The allowance grows where residuals are larger at influential points (HC3), and where each follows the last.
        """
        from scipy.special import stdtrit

        residuals = self.residuals(best)
        count, least = len(residuals), float(residuals @ residuals)
        freedom = count - 3 - self.baseline - (not self.population)
        variance = max(least / freedom, 1e-7)  # the quadrature is no more exact than this
        lag = float(residuals[1:] @ residuals[:-1]) / (least + 1e-300)
        lag = min(max(lag, 0) * (1 + 2 * lag * (count - freedom) / count), 0.98)  # fitting hides some of it
        slopes = np.column_stack([(self.residuals(best + step) - residuals) / 1e-4 for step in 1e-4 * np.eye(3)])
        influence = np.linalg.pinv(slopes)
        leverage = np.einsum("ij,ji->i", slopes, influence) + (count - freedom - 3) / count
        spread = (residuals / (1 - np.minimum(leverage, 0.8))) ** 2

        found, r0 = {}, rates(best)["r0"]
        for name, gradient in {"r0": (1, 0, 0), "beta": (-1 / r0, 1, 0), "gamma": (-1, 1, 0)}.items():
            pull = (np.array(gradient) @ influence) ** 2 + 1e-300
            uneven = max(float(pull @ spread / pull.sum()), variance)
            effective = max(freedom * (1 - lag) / (1 + lag) * variance / uneven, min(freedom, 4))
            allowance = stdtrit(effective, 0.975) ** 2 * uneven * (1 + lag) / (1 - lag)
            stride = float(np.clip(0.6 * math.sqrt(allowance * pull.sum()), 1e-5, 0.3))
            low, high = (self._edge(name, best, least, allowance, side * stride) for side in (-1, 1))
            found[name] = (round(low, 9), round(high, 9)) if name == "r0" else (low, high)
        return found

    def _edge(self, name: str, best: Floats, least: float, allowance: float, stride: float) -> float:
        """Walk one quantity away from its best value until the fit has worsened by the allowance."""
        free = [1, 2] if name == "r0" else [0, 2]
        shift = float(name == "r0")

        def residuals(rest: Floats, held: float) -> Floats:
            if name == "r0":
                return self.residuals(np.array([held, *rest]))
            growth = held + rest[0] - (name == "beta") * np.logaddexp(0, rest[0])
            return self.residuals(np.array([rest[0], growth, rest[1]]))

        held, rest, worse = math.log(rates(best)[name] - shift), best[free], 0.0
        limits = self.bounds[:, 0] if name == "r0" else (held - 12, held + 12)
        for _ in range(25):
            following = float(np.clip(held + stride, *limits))
            trial, total = _minimize(partial(residuals, held=following), rest, self.bounds[:, free])
            now = math.sqrt(max(total - least, 0) / allowance)
            if now > 1.5 and abs(stride) > 1e-4:
                stride /= 3
            elif now >= 1 or following == held:
                return shift + math.exp(held + (following - held) * (1 - worse) / max(now - worse, 1e-9))
            else:
                stride *= 1.7 if now - worse < 0.3 else 1
                held, rest, worse = following, trial, now
        return shift + math.exp(held)


def _minimize(
    residuals: Callable[[Floats], Floats], start: Floats, bounds: Floats, tolerance: float = 1e-5
) -> tuple[Floats, float]:
    from scipy.optimize import least_squares  # slow to import

    inside = np.clip(start, bounds[0] + 1e-6, bounds[1] - 1e-6)
    with np.errstate(all="ignore"):  # flat directions divide by zero inside the solver, which copes
        end = least_squares(residuals, inside, bounds=bounds, diff_step=1e-5, ftol=tolerance, gtol=1e-12, max_nfev=40)
    return end.x, float(2 * end.cost)
