"""Convert a fit in continuous time to settings of the investor model, which runs in steps."""

import math
from dataclasses import replace

import numpy as np

from epiexp.analysis.fitting.problem import sir_parameters
from epiexp.analysis.fitting.result import Fit
from epiexp.core.arrays import Floats
from epiexp.core.parameters import log_stops
from epiexp.core.units import SECONDS
from epiexp.models.contagion.mean_field import path
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.investors.theory import mean_field
from epiexp.series.overlay import AS_COUNTED, DATA_BASELINE, DATA_POPULATION, Clock, overlay_of

MAX_BETA_PER_STEP, MAX_STEPS = 0.1, 2080
"""The β per step to aim for, small enough for steps to follow the continuous curve, and a page's longest run."""
NEAR_THRESHOLD = 1.2
MIN_CASES, MAX_PEOPLE = 5, 100_000


def theta_to_simulate(fit: Fit) -> Floats:
    """Choose the θ to simulate, which is usually the best fit.

    Near R₀ = 1 chance would decide the runs, so a plausible θ with a higher R₀ is then chosen, if there is one.
    """
    best, plausible = fit.estimate.best.theta, fit.estimate.plausible_thetas
    if sir_parameters(best)["r0"] >= NEAR_THRESHOLD:
        return best
    above_threshold = [theta for theta in plausible if sir_parameters(theta)["r0"] >= NEAR_THRESHOLD]
    return min(above_threshold, key=lambda theta: theta[0], default=best)


def investor_settings(fit: Fit, *, in_own_unit: bool = False, most_people: int = MAX_PEOPLE) -> dict[str, float | str]:
    """Return the settings with which the investor model replays a fit. With a latent period they have `sigma` too.

    Both rates are multiplied by the step's length, which keeps R₀ as 1 − exp(−rate) would not. A short step is a whole
    number of a smaller unit, such as hours, or with `in_own_unit` a fraction of the series' unit.
    """
    theta, unit = theta_to_simulate(fit), fit.series.unit
    estimates = sir_parameters(theta) | {"initial_infected": math.exp(fit.problem.log_initial_infected(theta))}
    duration = 1.2 * float(fit.problem.times[-1])
    max_step = min(max(MAX_BETA_PER_STEP / estimates["beta"], duration / MAX_STEPS), 1 / estimates["beta"], 1e6)
    if latent := fit.problem.latent:  # Nobody can stay exposed for less than a step.
        max_step = min(max_step, max(latent, duration / MAX_STEPS))
    step = min(_round_down(max_step), 1.0) if duration <= MAX_STEPS else _round_down(max_step)
    step_length, step_unit = step, unit
    if unit in SECONDS and step < 1 and not in_own_unit:
        seconds = min(max_step, 1) * SECONDS[unit]
        step_unit = next((name for name in reversed(SECONDS) if SECONDS[name] <= seconds), "second")
        step_length = _round_down(seconds / SECONDS[step_unit])
        step = step_length * SECONDS[step_unit] / SECONDS[unit]
    beta, gamma = (float(f"{estimates[name] * step:.4g}") for name in ("beta", "gamma"))
    rates = {"beta": beta, "gamma": gamma} | ({"sigma": float(f"{min(step / latent, 1):.4g}")} if latent else {})
    steps, r0 = min(max(round(duration / step), 10), MAX_STEPS), estimates["r0"]
    # A fit may start from a fraction of a person, but the runs need enough first cases that few die out by chance.
    cases, peak_share = max(MIN_CASES, 4 / math.log(r0)), 1 - (1 + math.log(r0)) / r0
    population = min(max(fit.population or (8000 if cases < 80 * peak_share else MAX_PEOPLE), 10), most_people)
    initial = max(estimates["initial_infected"], min(cases / population, peak_share / 5), 1 / population)
    # Extra cases and discrete steps both move the peak. An early peak is fixed by a delay, a late one by more cases.
    steps_late = _peak_step(rates, initial, steps) - peak_time(fit, theta) / step
    growth = 1 + (fit.problem.growth(theta) * step if latent else beta - gamma)
    initial = min(initial * growth ** min(max(steps_late, 0), 50), max(initial, peak_share / 2))
    return {
        **rates,
        "population": population,
        "connection_probability": 1.0,
        "initial_infected": float(f"{initial:.3g}"),
        "delay": min(max(round(-steps_late), 0), steps - 1),
        "steps": steps,
        "step_length": step_length,
        "step_unit": step_unit if step_unit in SECONDS else "period",
    }


def data_settings(fit: Fit, clock: Clock, delay: float = 0) -> dict[str, object]:
    """Return the options that lay a fit's series over the runs that replay it, which begin `delay` steps into it."""
    problem, first = fit.problem, fit.window.start
    baseline, scale = problem.baseline_and_scale(problem.unscaled_curve(theta_to_simulate(fit), problem.times))
    if not DATA_POPULATION.low < scale < DATA_POPULATION.high or baseline > DATA_BASELINE.high:
        return {}  # A flat curve does not say what share of people a count stands for.
    overlay = overlay_of(fit.series, {"data_as": AS_COUNTED[fit.counts], "data_start": fit.data.axis[first]})
    ratio, period = overlay.units_per(clock.unit), overlay.period
    # The fit counts new cases in the period after a row's time, and the chart in the period before a step.
    shift = min(period, 0) - (period > 0) * clock.window * ratio
    return {
        "data_as": AS_COUNTED[fit.counts],
        "data_start": overlay.start_after(delay * clock.step * ratio + shift),
        "data_population": float(f"{scale:.6g}"),
        **({"data_baseline": float(f"{baseline:.4g}")} if baseline else {}),
        "outcome": overlay.outcome,
    }


def peak_time(fit: Fit, theta: Floats) -> float:
    """The time at which most are infected at once, from the start of the window. New cases peak before that."""
    times = np.linspace(0, 4 * fit.problem.times[-1], 8000)
    return float(times[replace(fit.problem, period=None).unscaled_curve(theta, times).argmax()])


def _peak_step(rates: dict[str, float], initial: float, steps: int) -> int:
    if "sigma" in rates:
        scenario = Contagion.of({"population": MAX_PEOPLE, "initial_infected": initial, "steps": steps, **rates})
        return int(path(scenario)[:, scenario.parsed_rule.states.index("I")].argmax())
    return int(mean_field(rates["beta"], rates["gamma"], 1 - initial, initial, 4 * steps)[:, 1].argmax())


def _round_down(amount: float) -> float:
    """Round down to 1, 2, 3, 4 or 6 times a power of ten."""
    return max((stop for stop in log_stops(1e-9, 1e9, (1, 2, 3, 4, 6)) if stop <= amount), default=1e-9)
