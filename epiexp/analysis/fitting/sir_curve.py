"""The continuous-time SIR model, solved by quadrature.

With τ = γt and x = ln(s₀/s), the equations reduce to i = i₀ + s₀(1 − e⁻ˣ) − x/R₀ and dτ = dx/(R₀·i)
(Kermack and McKendrick, 1927). One sum then replaces an ODE solver, and a fit needs thousands of them.
"""

import math

import numpy as np

from epiexp.core.arrays import Floats

_LOG_MIN_INITIAL = math.log(1e-9)


def sir(r0: float, log_i0: float, tau: Floats, points: int = 1500) -> tuple[Floats, Floats]:
    """Solve SIR for the shares infected now and ever, at some times γt. R₀ must exceed 1, and s₀ = 1 − i₀."""
    # Growth from a tiny start is purely exponential, so it only delays the curve.
    delay = max(_LOG_MIN_INITIAL - log_i0, 0) / (r0 - 1)
    i0 = math.exp(max(log_i0, _LOG_MIN_INITIAL))
    s0, x_end = 1 - i0, r0
    for _ in range(60):  # Newton's method finds, from above, the x at which i returns to 0.
        newton_step = (i0 - s0 * math.expm1(-x_end) - x_end / r0) / (s0 * math.exp(-x_end) - 1 / r0)
        x_end -= newton_step
        if newton_step < 1e-13 * x_end:
            break

    # The grid is evenly spaced in the logit of x/x_end, because time is logarithmic in x at both ends.
    first = math.log(1e-4 * i0 / x_end)
    logit = np.linspace(first, 14, points)
    share = 1 / (1 + np.exp(-logit))
    newly_infected = -s0 * np.expm1(-x_end * share)
    infected = i0 + newly_infected - x_end * share / r0
    dtau_dlogit = x_end * share * (1 - share) / (r0 * infected)
    trapezoid_sums = dtau_dlogit.cumsum() - (dtau_dlogit + dtau_dlogit[0]) / 2
    tau_grid = delay + dtau_dlogit[0] + trapezoid_sums * (logit[1] - logit[0])

    log_early_growth = np.minimum(tau - delay, 0) * (r0 - 1)
    log_late_decay = np.maximum(tau - tau_grid[-1], 0) * (r0 * s0 * math.exp(-x_end) - 1)
    prevalence = np.exp(np.interp(tau, tau_grid, np.log(infected)) + log_early_growth + log_late_decay)
    return prevalence, np.exp(np.interp(tau, tau_grid, np.log(i0 + newly_infected)) + log_early_growth)
