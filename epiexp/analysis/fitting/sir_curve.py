"""The continuous-time SIR and SEIR models, solved by quadrature.

With τ = γt and x = ln(s₀/s), the share who are infected is y = y₀ + s₀(1 − e⁻ˣ) − x/R₀, and dτ = dx/(R₀·q·y)
(Kermack and McKendrick, 1927). Here q is the part of the infected who are infectious, which is 1 for SIR. One sum
then replaces an ODE solver, and a fit needs thousands of them.
"""

import math

import numpy as np

from epiexp.core.arrays import Floats

_LOG_MIN_INITIAL = math.log(1e-9)


def growth_rate(r: float, latent: float) -> float:
    """The rate at which cases grow while each causes `r` more. Both it and `latent` take 1/γ as the unit of time."""
    return (r - 1) * float(_steady_infectious_part(r, latent))


def _steady_infectious_part(r: float | Floats, latent: float) -> Floats:
    """The q that lasts while each case causes `r` more: the positive root of 1 − (1 + L)q − L(r − 1)q²."""
    return np.asarray(2 / (1 + latent + np.sqrt((1 - latent) ** 2 + 4 * latent * r)))


def sir(
    r0: float, log_i0: float, tau: Floats, points: int = 1500, latent: float = 0.0, *, by_onset: bool = False
) -> tuple[Floats, Floats]:
    """Solve SIR for the shares infectious now and ever a case, at some times γt. R₀ must exceed 1, and s₀ = 1 − i₀.

    With a mean `latent` period, also times γ, it is SEIR. Then i₀ includes the exposed, in step with the growth.
    With `by_onset`, someone is a case only from the time when they become infectious.
    """
    # Growth from a tiny start is purely exponential, so it only delays the curve.
    growth = growth_rate(r0, latent)
    delay = max(_LOG_MIN_INITIAL - log_i0, 0) / growth
    i0 = math.exp(max(log_i0, _LOG_MIN_INITIAL))
    s0, x_end = 1 - i0, r0
    for _ in range(60):  # Newton's method finds, from above, the x at which y returns to 0.
        newton_step = (i0 - s0 * math.expm1(-x_end) - x_end / r0) / (s0 * math.exp(-x_end) - 1 / r0)
        x_end -= newton_step
        if newton_step < 1e-13 * x_end:
            break

    # The grid is evenly spaced in the logit of x/x_end, because time is logarithmic in x at both ends.
    first = math.log(1e-4 * i0 / x_end)
    logit = np.linspace(first, 14, points)
    share, spacing = 1 / (1 + np.exp(-logit)), logit[1] - logit[0]
    newly_infected = -s0 * np.expm1(-x_end * share)
    infected = i0 + newly_infected - x_end * share / r0
    dtau_dlogit = x_end * share * (1 - share) / (r0 * infected)
    part = _infectious_part(r0 * (s0 - newly_infected), spacing * dtau_dlogit, latent) if latent else 1.0
    dtau_dlogit /= part
    trapezoid_sums = dtau_dlogit.cumsum() - (dtau_dlogit + dtau_dlogit[0]) / 2
    tau_grid = delay + dtau_dlogit[0] + trapezoid_sums * spacing

    log_early_growth = np.minimum(tau - delay, 0) * growth
    log_late_decay = np.maximum(tau - tau_grid[-1], 0) * growth_rate(r0 * s0 * math.exp(-x_end), latent)
    prevalence = np.exp(np.interp(tau, tau_grid, np.log(part * infected)) + log_early_growth + log_late_decay)
    cases = i0 + newly_infected - by_onset * (1 - part) * infected
    return prevalence, np.exp(np.interp(tau, tau_grid, np.log(cases)) + log_early_growth)


def _infectious_part(r: Floats, steps: Floats, latent: float) -> Floats:
    """Solve L·dq/dτ = 1 − (1 + L)q − L(r − 1)q² on the grid. `r` is R₀·s, and `steps` is q·dτ from point to point.

    A short latent period makes the equation stiff, so the scheme is implicit (BDF2). Newton's method solves it for all
    points at once, which is a banded system.
    """
    from scipy.linalg.lapack import dtbtrs  # This is slow to import.

    part = _steady_infectious_part(r.clip(0), latent)
    bands = np.repeat([[0.0], [-2.0], [0.5]], len(r), axis=1)
    for _ in range(30):
        padded = np.concatenate([part[:1], part[:1], part])
        slope = 1 / (latent * part) - 1 / latent - 1 - (r - 1) * part
        misfit = 1.5 * part - 2 * padded[1:-1] + 0.5 * padded[:-2] - steps * slope
        bands[0] = 1.5 + steps * np.maximum(1 / (latent * part**2) + r - 1, 0)
        change = dtbtrs(bands, misfit, uplo="L")[0]
        part = np.maximum(part - change, part / 4)
        if np.abs(change / part).max() < 1e-5:  # The error that remains is about the square of this.
            break
    return part
