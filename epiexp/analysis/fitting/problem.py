"""The least-squares problem of fitting baseline + scale × SIR or SEIR to a series.

The search runs over θ = (ln(R₀ − 1), ln(β − γ), the log size that early growth would reach at the peak). Data
pins the last two down almost whatever R₀ is, which keeps the search well behaved. Baseline and scale are
linear, and solved for directly. With a latent period, cases grow more slowly than β − γ.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from epiexp.analysis.fitting.sir_curve import growth_rate, sir
from epiexp.analysis.fitting.weekdays import weekly_mean
from epiexp.core.arrays import Floats
from epiexp.core.caching import cached_property

R0_RANGE = (1.01, 100.0)
MAX_GROWTH, MAX_GROWTH_IF_ANCHORED = 3.0, 10.0
"""The fastest growth rate that is searched, per gap between rows. At 3, cases multiply twentyfold from row to row.

A faster wave could rise to any height and fall unseen between two rows. A known scale or γ allows the higher limit.
"""
MAX_INITIAL_INFECTED = 0.5
R0_GRID_SIZE = 13
"""How many fixed values of R₀ are tried before the free search, so that it does not settle for a local optimum."""


class Candidate(NamedTuple):
    """A parameter vector θ, and how well it fits."""

    theta: Floats
    cost: float
    """The sum of squared residuals."""


def sir_parameters(theta: Floats) -> dict[str, float]:
    """Convert θ to R₀, β and γ."""
    excess, growth = math.exp(theta[0]), math.exp(theta[1])
    return {"r0": 1 + excess, "beta": growth + growth / excess, "gamma": growth / excess}


def _log_excess_at(log_growth: Floats, fixed: Mapping[str, float]) -> Floats:
    """Return the ln(R₀ − 1) that gives each of the log growth rates, when ln β or ln γ is `fixed`."""
    if "gamma" in fixed:
        return log_growth - fixed["gamma"]
    return log_growth - np.log(np.maximum(math.exp(fixed["beta"]) - np.exp(log_growth), 1e-300))


@dataclass(frozen=True)
class FitProblem:
    """The values to fit and what is known of the model, with the methods that minimize the sum of squares."""

    times: Floats
    """The times of the values, counted from the first."""
    values: Floats
    period: float | None
    """The length of time that each value covers, for new cases, or None if the values count those infected now."""
    scale: float | None
    gamma: float | None
    """The scale and γ, if they are known. Whichever is None is fitted."""
    has_baseline: bool
    weekday_factors: Floats
    """The factor by which each value's day of the week multiplies it, shape (rows,)."""
    latent: float = 0.0
    """The mean latent period, which is 0 for SIR."""
    by_onset: bool = False
    """Whether a new case is counted at the end of the latent period, and not at its start."""
    quadrature_points: int = 1500
    """The number of points at which the SIR curve is solved."""

    @property
    def rule(self) -> str:
        return "SEIR" if self.latent else "SIR"

    @cached_property
    def peak_time(self) -> float:
        return float(self.times[self._deseasonalized.argmax()])

    @cached_property
    def max_growth(self) -> float:
        per_gap = MAX_GROWTH_IF_ANCHORED if self.scale or self.gamma else MAX_GROWTH
        return per_gap / float(np.median(np.diff(self.times)))

    def growth(self, theta: Floats) -> float:
        """The rate at which cases grow at first."""
        if not self.latent:
            return math.exp(theta[1])
        r0, _, gamma = sir_parameters(theta).values()
        return gamma * growth_rate(r0, gamma * self.latent)

    @cached_property
    def bounds(self) -> Floats:
        """The bounds of the search, shape (2, 3): the lowest θ, and then the highest."""
        # A growth rate g needs β − γ = g(1 + L(g + γ)). If γ is not known, it is taken to be as high as g.
        slowest, growth = 0.01 / self.times[-1], self.max_growth
        fastest = growth * (1 + self.latent * (growth + (self.gamma or growth)))
        least, most = R0_RANGE[0] - 1, R0_RANGE[1] - 1
        if self.gamma:  # Then β − γ is γ(R₀ − 1), and R₀ may always reach 2.
            most = min(most, max(fastest / self.gamma, 1))
            slowest, fastest = least * self.gamma, most * self.gamma
        return np.array([[*np.log([least, slowest]), -40], [*np.log([most, fastest]), 200]])

    def search_range(self, name: str) -> tuple[float, float]:
        """The lowest and highest ln(R₀ − 1), ln β or ln γ within the bounds, by the name `r0`, `beta` or `gamma`."""
        (least, slowest, _), (most, fastest, _) = self.bounds
        if name == "r0":
            return least, most
        low, high = (sir_parameters(np.array(corner))[name] for corner in ((most, slowest), (least, fastest)))
        return math.log(low), math.log(high)

    def is_at_highest_rates(self, theta: Floats) -> bool:
        return bool(theta[1] > self.bounds[1, 1] - 0.02)

    def is_at_fastest(self, theta: Floats) -> bool:
        """Whether a curve grows about as fast as the rows can show, so that a faster one might fit as well."""
        is_fast = self.growth(theta) > 0.98 * self.max_growth if self.latent else self.is_at_highest_rates(theta)
        return bool(is_fast and theta[0] < math.log(R0_RANGE[1] - 1) - 0.02)

    def log_initial_infected(self, theta: Floats) -> float:
        """ln i₀, the log share infected at time 0, capped smoothly at MAX_INITIAL_INFECTED."""
        uncapped = theta[2] - self.growth(theta) * self.peak_time
        return float(-np.logaddexp(-uncapped, -math.log(MAX_INITIAL_INFECTED)))

    def unscaled_curve(self, theta: Floats, times: Floats) -> Floats:
        """The curve as a share of the population: infectious now, or newly infected in each period."""
        r0, _, gamma = sir_parameters(theta).values()
        log_i0, latent = self.log_initial_infected(theta), gamma * self.latent
        if self.period is None:
            prevalence, _ = sir(r0, log_i0, gamma * times, self.quadrature_points, latent)
            return prevalence
        starts_and_ends = gamma * np.concatenate([times, times + self.period])
        _, cumulative = sir(r0, log_i0, starts_and_ends, self.quadrature_points, latent, by_onset=self.by_onset)
        return cumulative[len(times) :] - cumulative[: len(times)]

    @property
    def parameter_count(self) -> int:
        """How many parameters are fitted. The growth rate and the timing always are."""
        optional = [not self.gamma, self.has_baseline, not self.scale]
        free_weekday_factors = min(len(np.unique(self.weekday_factors)), 7) - 1
        return 2 + sum(optional) + free_weekday_factors

    def baseline_and_scale(self, curve: Floats) -> tuple[float, float]:
        """The least-squares baseline and scale for an unscaled curve, neither below 0."""
        flat, wave = self.weekday_factors, curve * self.weekday_factors
        if self.scale:
            if not self.has_baseline:
                return 0.0, self.scale
            return max(float(flat @ (self.values - self.scale * wave) / (flat @ flat)), 0.0), self.scale
        if self.has_baseline:
            centred = wave - flat * (flat @ wave) / (flat @ flat)
            scale = max(float(centred @ self.values / (centred @ centred + 1e-200)), 0)
            if (baseline := float(flat @ (self.values - scale * wave) / (flat @ flat))) >= 0:
                return baseline, scale
        return 0.0, float(wave @ self.values / (wave @ wave + 1e-200))

    def residuals(self, theta: Floats) -> Floats:
        """The data minus the fit, as a share of the highest value."""
        curve = self.unscaled_curve(theta, self.times)
        baseline, scale = self.baseline_and_scale(curve)
        return (self.values - (baseline + scale * curve) * self.weekday_factors) / self.values.max()

    def evaluate(self, theta: Floats) -> Candidate:
        return Candidate(theta, float((self.residuals(theta) ** 2).sum()))

    def refit(self, start: Floats, tolerance: float = 1e-5, **fixed: float) -> Candidate:
        """Find the local optimum near a start. `fixed` holds ln(R₀ − 1), ln β or ln γ, as `r0`, `beta` or `gamma`."""
        from scipy.optimize import least_squares  # This is slow to import.

        if self.gamma:
            fixed["gamma"] = math.log(self.gamma)
        is_rate_fixed = "beta" in fixed or "gamma" in fixed
        free = np.flatnonzero(["r0" not in fixed, not is_rate_fixed, True])  # These are indices into θ.

        def full_theta(free_values: Floats) -> Floats:
            theta = np.full(3, fixed.get("r0", 0.0))
            theta[free] = free_values
            if is_rate_fixed:
                log_gamma = fixed["gamma"] if "gamma" in fixed else fixed["beta"] - np.logaddexp(0, theta[0])
                theta[1] = theta[0] + log_gamma
            return theta

        bounds = self.bounds.copy()
        if is_rate_fixed and not self.gamma:
            room = np.array([1e-5, 0])  # The solver needs a gap between its lower and upper bounds.
            bounds[:, 0] = np.clip(_log_excess_at(bounds[:, 1], fixed), bounds[0, 0] + room[::-1], bounds[1, 0] - room)
        bounds = bounds[:, free]
        inside = np.clip(start[free], bounds[0] + 1e-6, bounds[1] - 1e-6)
        with np.errstate(all="ignore"):  # Flat directions divide by zero inside the solver, which copes.
            solution = least_squares(
                lambda free_values: self.residuals(full_theta(free_values)), inside, bounds=bounds, diff_step=1e-5,
                ftol=tolerance, gtol=1e-12, max_nfev=40,
            )  # fmt: skip
        return Candidate(full_theta(solution.x), float(2 * solution.cost))

    @cached_property
    def r0_grid_fits(self) -> list[Candidate]:
        """The best fit at each of a grid of values of R₀, over its whole range."""
        return [
            self.refit(self.initial_guess(log_excess), 1e-3, r0=log_excess)
            for log_excess in np.linspace(self.bounds[0, 0], self.bounds[1, 0], R0_GRID_SIZE)
        ]

    @cached_property
    def local_optima(self) -> list[Candidate]:
        """The optima that are reached from the best fits on the grid of R₀.

        SEIR starts from all of them. It often has two narrow optima, since either of its periods can set the decline.
        """
        starts = sorted(self.r0_grid_fits, key=lambda candidate: candidate.cost)[: None if self.latent else 3]
        return [self.refit(candidate.theta) for candidate in starts]

    def solve(self) -> Candidate:
        """Find the global optimum."""
        return self.refine(min(self.local_optima, key=lambda candidate: candidate.cost))

    def refine(self, candidate: Candidate) -> Candidate:
        """Refit with a finer quadrature and a tighter tolerance."""
        return self.evaluate(replace(self, quadrature_points=20_000).refit(candidate.theta, 1e-10).theta)

    def initial_guess(self, log_excess: float) -> Floats:
        """Guess the θ with this ln(R₀ − 1) whose curve peaks with the data, and is as wide at half its height."""
        excess, gamma = math.exp(log_excess), self.gamma or 0.0
        above_half = self._deseasonalized > (self._deseasonalized.max() + self._deseasonalized.min()) / 2
        for _ in range(4 if self.latent else 1):  # The width gives γ, on which the shape of SEIR's curve depends.
            latent = gamma * self.latent
            growth = growth_rate(1 + excess, latent)
            tau = np.geomspace(4 / growth, 45 / growth + 10 * (1 + latent), 600)
            prevalence, cumulative = sir(1 + excess, -20, tau, latent=latent, by_onset=self.by_onset)
            new = np.gradient(cumulative, tau) if self.by_onset else prevalence * (1 - cumulative)
            curve = prevalence if self.period is None else new
            by_width = np.ptp(tau[curve > curve.max() / 2]) / np.gradient(self.times)[above_half].sum()
            gamma = self.gamma or by_width
        return np.array([log_excess, math.log(excess * by_width), -20 + growth * tau[curve.argmax()]])

    @cached_property
    def _deseasonalized(self) -> Floats:
        """The values without their weekly rhythm."""
        return self.values if np.ptp(self.weekday_factors) == 0 else weekly_mean(self.values)
