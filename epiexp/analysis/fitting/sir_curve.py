"""The continuous-time SIR model, solved by quadrature.

With τ = γt and x = ln(s₀/s), the equations reduce to i = i₀ + s₀(1 − e⁻ˣ) − x/R₀ and dτ = dx/(R₀·i)
(Kermack and McKendrick, 1927). One sum then replaces an ODE solver, and a fit needs thousands of them.
"""

import math

import numpy as np

from epiexp.core.arrays import Floats

_TINY = math.log(1e-9)


def sir(r0: float, log_i0: float, tau: Floats, points: int = 1500) -> tuple[Floats, Floats]:
    """The shares infected now and ever, at some times γt. R₀ must exceed 1, and s₀ = 1 − i₀."""
    # Growth from a tiny start is purely exponential, so it only delays the curve.
    delay = max(_TINY - log_i0, 0) / (r0 - 1)
    i0 = math.exp(max(log_i0, _TINY))
    s0, end = 1 - i0, r0
    for _ in range(60):  # Newton's method, from above, for the x at which i returns to 0
        change = (i0 - s0 * math.expm1(-end) - end / r0) / (s0 * math.exp(-end) - 1 / r0)
        end -= change
        if change < 1e-13 * end:
            break

    # Evenly spaced in the logit of x/end, because time is logarithmic in x at both ends.
    first = math.log(1e-4 * i0 / end)
    logit = np.linspace(first, 14, points)
    share = 1 / (1 + np.exp(-logit))
    new = -s0 * np.expm1(-end * share)
    infected = i0 + new - end * share / r0
    pace = end * share * (1 - share) / (r0 * infected)
    clock = delay + pace[0] + (pace.cumsum() - (pace + pace[0]) / 2) * (logit[1] - logit[0])

    before = np.minimum(tau - delay, 0) * (r0 - 1)
    after = np.maximum(tau - clock[-1], 0) * (r0 * s0 * math.exp(-end) - 1)
    now = np.exp(np.interp(tau, clock, np.log(infected)) + before + after)
    return now, np.exp(np.interp(tau, clock, np.log(i0 + new)) + before)
