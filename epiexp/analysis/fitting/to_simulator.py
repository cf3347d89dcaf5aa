"""From a fit in continuous time to the investor model's steps."""

from epiexp.analysis.fitting.fit import Fit
from epiexp.core.parameters import log_stops
from epiexp.core.units import SECONDS

MOST_PER_STEP, MOST_STEPS = 0.1, 2080
"""The β per step that we aim for, so that the steps follow the continuous curve; and the longest run on the page."""
FEWEST_CASES = 5


def investor_settings(fit: Fit) -> dict[str, float | str]:
    """Both rates are multiplied by the step's length, which keeps R₀. 1 − exp(−rate) would not."""
    summary, unit = fit.summary(), fit.series.unit
    duration = 1.2 * float(fit.problem.times[-1])
    longest = min(max(MOST_PER_STEP / summary["beta"], duration / MOST_STEPS), 1 / summary["beta"], 1e6)
    step = min(_round_down(longest), 1.0) if duration <= MOST_STEPS else _round_down(longest)
    length, named = step, unit
    if unit in SECONDS and step < 1:
        seconds = min(longest, 1) * SECONDS[unit]
        named = next((name for name in reversed(SECONDS) if SECONDS[name] <= seconds), "second")
        length = _round_down(seconds / SECONDS[named])
        step = length * SECONDS[named] / SECONDS[unit]
    population = min(max(fit.population or 8000, 10), 100_000)
    return {
        "beta": float(f"{summary['beta'] * step:.4g}"),
        "gamma": float(f"{summary['gamma'] * step:.4g}"),
        "population": population,
        "connection_probability": 1.0,
        # With fewer cases, many runs would die out by chance.
        "initial_infected": float(f"{max(summary['initial_infected'], FEWEST_CASES / population):.3g}"),
        "steps": min(max(round(duration / step), 10), MOST_STEPS),
        "step_length": length,
        "step_unit": named if named in SECONDS else "period",
    }


def _round_down(amount: float) -> float:
    return max((stop for stop in log_stops(1e-9, 1e9, (1, 2, 3, 4, 6)) if stop <= amount), default=1e-9)
