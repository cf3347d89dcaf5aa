"""Noisy series from an ODE solver, whose true parameters a fit should find."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import lfilter

from epiexp import fit
from epiexp.core.arrays import Floats, Integers

POPULATION = 10_000
NOISE_MODELS: dict[str, Callable[[Any, np.random.Generator], Any]] = {
    "even": lambda y, rng: y + rng.normal(0, 0.03 * y.max(), len(y)),
    "Poisson": lambda y, rng: rng.poisson(y),
    "proportional": lambda y, rng: y * rng.normal(1, 0.08, len(y)),
    "correlated": lambda y, rng: y + lfilter([1], [1, -0.6], rng.normal(0, 0.02 * y.max(), len(y))),
}
WEEKDAY_FACTORS = np.array([1.25, 1.2, 1.15, 1.1, 1.05, 0.7, 0.55])
REPORTING_MODELS: dict[str, Callable[[Floats, np.random.Generator], tuple[Integers, str, float]]] = {
    "under-reported": lambda new, rng: (rng.poisson(0.05 * new), "new", 0.05),
    "cumulative": lambda new, rng: (rng.poisson(new).cumsum(), "cumulative", 1),
    "weekday pattern": lambda new, rng: (rng.poisson(new * np.resize(WEEKDAY_FACTORS, len(new))), "new", 1),
}
"""From the true new cases: a series, what it counts, and the share that is reported."""


def true_curve(beta: float, gamma: float, i0: float, days: int, counts: str = "interested", latent: float = 0) -> Any:
    """Solve SIR or SEIR with SciPy for the share infectious each day, or with `counts="new"` the share of onsets.

    Nobody is exposed at first, which is not what a fit assumes.
    """

    def derivatives(_: float, state: Floats) -> list[float]:
        s, e, i = state
        onsets = e / latent if latent else beta * s * i
        return [-beta * s * i, beta * s * i - onsets, onsets - gamma * i]

    s, e, i = solve_ivp(derivatives, (0, days), [1 - i0, 0, i0], t_eval=range(days + 1), rtol=1e-10, atol=1e-20).y
    return i[:-1] if counts == "interested" else -np.diff(s + e)


def intervals_cover_truth(noise: str, population_known: bool, seed: int, *, has_latent: bool = False) -> list[bool]:
    """Whether the intervals for R₀, β and γ hold the values that made one noisy series."""
    rng = np.random.default_rng(seed)
    r0, gamma = rng.uniform(1.8, 5), rng.uniform(0.12, 0.25)
    latent, days = (rng.uniform(1, 5), 120) if has_latent else (0, 80)
    if noise in NOISE_MODELS:
        curve = POPULATION * true_curve(r0 * gamma, gamma, 0.002, days, latent=latent) + (
            0 if population_known else 100
        )
        fitted = fit(
            NOISE_MODELS[noise](curve, rng),
            counts="interested",
            population=POPULATION if population_known else None,
            latent=latent,
        )
    else:
        values, counts, reported = REPORTING_MODELS[noise](
            10 * POPULATION * true_curve(r0 * gamma, gamma, 0.0005, days, "new", latent), rng
        )
        fitted = fit(
            values,
            counts=counts,
            latent=latent,
            population=10 * POPULATION if population_known else None,
            reported=reported if population_known else 1,
        )
    summary, truth = fitted.summary(), {"r0": r0, "beta": r0 * gamma, "gamma": gamma}
    return [summary[f"{name}_interval"][0] <= value <= summary[f"{name}_interval"][1] for name, value in truth.items()]
