"""Find 95% confidence intervals by a profile F-test: the values at which a refit is not significantly worse."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epiexp.analysis.fitting.problem import Candidate, FitProblem, sir_parameters
from epiexp.core.arrays import Floats

MAX_COST_RATIO_DRAWN = 3
"""A curve is drawn as one that also fits only if its squared error is within this multiple of the best."""


class Estimate(NamedTuple):
    """The least-squares optimum, with the 95% confidence intervals of R₀, β and γ."""

    best: Candidate
    intervals: dict[str, tuple[float, float]]
    plausible_thetas: list[Floats]
    """Values of θ from all over the confidence region."""
    close_thetas: list[Floats]
    """The plausible θ whose curves visibly follow the data. If SIR misses in a pattern, not all plausible ones do."""
    open_ended: frozenset[str]
    """The parameters whose interval ends at a bound of the search, and not where the data rule values out."""

    def is_precise(self, name: str) -> bool:
        """Whether a parameter's interval is narrow enough to speak of one value."""
        low, high = self.intervals[name]
        return high <= 2 * low and name not in self.open_ended

    def is_determined(self, name: str) -> bool:
        """Whether the data give at least a parameter's order of magnitude."""
        low, high = self.intervals[name]
        return high <= 10 * low and name not in self.open_ended


def estimate_with_intervals(problem: FitProblem) -> Estimate:
    best = problem.solve()
    for _ in range(3):  # Profiling can turn up a better optimum, around which the intervals are then found again.
        profile = _Profile(problem, best)
        estimate = profile.estimate()
        lowest = _lowest_cost(profile.evaluated)
        if lowest.cost > best.cost - 0.05 * profile.critical_increase["r0"]:
            break
        best = _lowest_cost([lowest, problem.refine(lowest)])
    return estimate


def _lowest_cost(candidates: Iterable[Candidate]) -> Candidate:
    return min(candidates, key=lambda candidate: candidate.cost)


def _log_value(name: str, candidate: Candidate) -> float:
    """Return a candidate's parameter on the scale on which `FitProblem.refit` fixes it: ln(R₀ − 1), ln β or ln γ."""
    return float(candidate.theta[0]) if name == "r0" else math.log(sir_parameters(candidate.theta)[name])


class _Profile:
    """The profile of the sum of squares around an optimum, along each of R₀, β and γ.

    An interval ends where the sum has risen by the parameter's `critical_increase`, which is t² × the residual
    variance. It is raised where residuals are large at influential points (HC3), or are autocorrelated.
    """

    def __init__(self, problem: FitProblem, best: Candidate) -> None:
        from scipy.special import stdtrit

        self.problem, self.best = problem, best
        self.evaluated = [best, *problem.r0_grid_fits, *(problem.local_optima if problem.latent else [])]
        residuals, r0 = problem.residuals(best.theta), sir_parameters(best.theta)["r0"]
        count = len(residuals)
        residual_df = max(count - problem.parameter_count, 1)  # degrees of freedom
        model_df = count - residual_df
        variance = max(best.cost / residual_df, 1e-7)  # The quadrature is no more exact than this floor.

        # rho is the residuals' lag-one autocorrelation, scaled up because fitting hides some of it.
        rho = float(residuals[1:] @ residuals[:-1]) / (best.cost + 1e-300)
        rho = min(max(rho, 0) * (1 + 2 * rho * model_df / count), 0.98)

        directions = np.array([[1, 1, 0], [0, 0, 1]]) if problem.gamma else np.eye(3)
        jacobian = np.column_stack(
            [(problem.residuals(best.theta + 1e-4 * direction) - residuals) / 1e-4 for direction in directions]
        )
        pseudoinverse = np.linalg.pinv(jacobian)
        self.influence = directions.T @ pseudoinverse  # Shape (3, rows): how far each row moves θ.
        leverage = np.einsum("ij,ji->i", jacobian, pseudoinverse) + (model_df - len(directions)) / count
        hc3_variances = (residuals / (1 - np.minimum(leverage, 0.8))) ** 2

        self.close_increase = (MAX_COST_RATIO_DRAWN - 1) * variance * residual_df
        self.critical_increase: dict[str, float] = {}
        self.first_step: dict[str, float] = {}
        for name, gradient in {"r0": (1, 0, 0), "beta": (-1 / r0, 1, 0), "gamma": (-1, 1, 0)}.items():
            squared_influence = (np.array(gradient) @ self.influence) ** 2 + 1e-300
            robust_variance = max(float(squared_influence @ hc3_variances / squared_influence.sum()), variance)
            effective_df = max(residual_df * (1 - rho) / (1 + rho) * variance / robust_variance, min(residual_df, 4))
            self.critical_increase[name] = stdtrit(effective_df, 0.975) ** 2 * robust_variance * (1 + rho) / (1 - rho)
            wald_half_width = math.sqrt(self.critical_increase[name] * squared_influence.sum())
            self.first_step[name] = float(np.clip(0.6 * wald_half_width, 1e-5, 0.3))

    def estimate(self) -> Estimate:
        """Find both confidence limits of each parameter."""
        self.evaluated += self._sample_ellipsoid()
        gamma = self.problem.gamma
        # R₀ comes last, so that its search can start from what the other searches have found.
        names = ["r0"] if gamma else ["beta", "gamma", "r0"]
        limits = {name: [self._confidence_limit(name, side) for side in (-1, 1)] for name in names}
        inside = [each for each in self.evaluated if self._relative_t("r0", each) < 1]
        plausible = [each.theta for each in inside]
        close = [each.theta for each in inside if each.cost - self.best.cost < self.close_increase]
        open_ended = self._open_ended(limits, plausible)
        low, high = (round(1 + math.exp(limit), 9) for limit in limits.pop("r0"))
        if gamma:
            rates = {"beta": (gamma * low, gamma * high), "gamma": (gamma, gamma)}
        else:
            rates = {name: (math.exp(lower), math.exp(upper)) for name, (lower, upper) in limits.items()}
        return Estimate(self.best, {"r0": (low, high)} | rates, plausible, close, open_ended)

    def _open_ended(self, limits: dict[str, list[float]], plausible: list[Floats]) -> frozenset[str]:
        """Find the parameters whose interval would be wider if the search went further."""
        problem = self.problem
        found = {name for name in limits if np.isclose(limits[name], problem.search_range(name), 0, 0.01).any()}
        if any(map(problem.is_at_fastest, plausible)):
            found |= {"r0", "beta"}
        if "r0" in found:  # β = R₀γ, so it is open-ended too.
            found.add("beta")
        if not problem.gamma and min(theta[0] for theta in plausible) < problem.bounds[0, 0] + 0.01:
            found.add("gamma")  # Nearer to R₀ = 1, ever faster rates give the same curve.
        if problem.latent and not problem.gamma and any(map(problem.is_at_highest_rates, plausible)):
            found |= {"beta", "gamma"}  # The latent period alone then sets the pace.
        return frozenset(found)

    def _sample_ellipsoid(self) -> list[Candidate]:
        """Sample the linearized confidence ellipsoid, since the profiles do not vary the wave's timing."""
        axes, lengths, _ = np.linalg.svd(self.influence, full_matrices=False)
        normal = np.random.default_rng(0).normal(size=(30, 3))
        radii = np.minimum(lengths * min(self.critical_increase["r0"], self.close_increase) ** 0.5, 0.5)
        steps = normal / np.linalg.norm(normal, axis=1, keepdims=True) * radii
        thetas = np.clip(self.best.theta + 0.9 * steps @ axes.T, self.problem.bounds[0], self.problem.bounds[1])
        if self.problem.gamma:
            thetas[:, 1] = thetas[:, 0] + math.log(self.problem.gamma)
        return [self.problem.evaluate(theta) for theta in thetas]

    def _relative_t(self, name: str, candidate: Candidate) -> float:
        """The profile t statistic over its critical value: 0 at the optimum, and 1 at a confidence limit."""
        return math.sqrt(max(candidate.cost - self.best.cost, 0) / self.critical_increase[name])

    def _confidence_limit(self, name: str, side: int) -> float:
        """Find a parameter's lower (`side` −1) or upper (+1) limit, on the scale of `_log_value`.

        It steps outwards from the furthest candidate known to fit, until the cost has risen by the critical increase.
        """
        inside = [each for each in self.evaluated if self._relative_t(name, each) < 1]
        furthest = max(inside, key=lambda candidate: side * _log_value(name, candidate))
        # That candidate may lie above the profile, so it is refitted, or the limit would fall too near the optimum.
        current = _lowest_cost([furthest, self._refit(name, _log_value(name, furthest), furthest)])
        step, bounds = side * self.first_step[name], self.problem.search_range(name)
        for _ in range(25):
            value = _log_value(name, current)
            next_value = float(np.clip(value + step, *bounds))
            if side * (next_value - value) < 1e-9:
                break
            trial = self._refit(name, next_value, current)
            current_t, trial_t = self._relative_t(name, current), self._relative_t(name, trial)
            if trial_t > 1.5 and abs(step) > 1e-4:
                step /= 3
            elif trial_t >= 1:
                return value + (next_value - value) * (1 - current_t) / (trial_t - current_t)
            else:
                if trial_t - current_t < 0.3:
                    step *= 1.7
                current = trial
        return _log_value(name, current)

    def _refit(self, name: str, value: float, start: Candidate) -> Candidate:
        """Refit with one parameter fixed at a value.

        A fit that collapses to a flat line would pass for the confidence limit, so a poor fit gets a second start.
        """
        trial = self.problem.refit(start.theta, 1e-5, **{name: value})
        if self._relative_t(name, trial) >= 1:
            nearest = min(self.problem.r0_grid_fits, key=lambda candidate: abs(_log_value(name, candidate) - value))
            second_start = self.problem.initial_guess(value) if name == "r0" else nearest.theta
            trial = _lowest_cost([trial, self.problem.refit(second_start, 1e-4, **{name: value})])
        self.evaluated.append(trial)
        return trial
