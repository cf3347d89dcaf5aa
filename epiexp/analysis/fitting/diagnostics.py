"""The checks that find reasons to distrust a fit, and warnings that say what to do."""

import math
from dataclasses import replace

import numpy as np

from epiexp.analysis.fitting.intervals import Estimate
from epiexp.analysis.fitting.problem import R0_RANGE, FitProblem, sir_parameters
from epiexp.analysis.fitting.waves import WaveShape
from epiexp.core.arrays import Floats
from epiexp.core.fit_warnings import FitWarning
from epiexp.core.messages import Message, Option
from epiexp.core.units import SECONDS, format_duration


def diagnose(
    problem: FitProblem,
    estimate: Estimate,
    shape: WaveShape,
    curve: Floats,
    r_squared: float,
    other_waves: Message | None,
    unit: str,
) -> dict[FitWarning, Message]:
    """List the warnings that apply to a fit, the gravest first.

    `shape` describes the data in the fitted window, and `curve` holds the fitted values at the window's times.
    """
    final_height = min(shape.relative_height(-1), (curve[-1] - curve.min()) / (np.ptp(curve) or 1))
    only_fluctuates = shape.height < 0.5 * shape.floor and len(shape.peaks) > 1
    found: dict[FitWarning, str] = {}
    if population_warning := _population_warning(problem, estimate, unit):
        found[FitWarning.POPULATION] = population_warning
    if r_squared < 0.5 or only_fluctuates or len(shape.peaks) > 4:
        if r_squared < 0.5:
            evidence = f"one rise and fall explains only {max(r_squared, 0):.0%} of the variation"
        else:
            evidence = "it only wavers around a steady level" if only_fluctuates else f"it has {len(shape.peaks)} peaks"
        found[FitWarning.NO_EPIDEMIC] = (
            f"This does not look like an epidemic: {evidence}, so the estimates mean little."
        )
    if final_height > 0.75:
        found[FitWarning.NOT_PEAKED] = (
            "The series has not peaked, or has barely begun to fall, so γ and R₀ are guesses."
        )
    if shape.relative_height(0) > 0.8:
        found[FitWarning.NO_GROWTH] = (
            "The series starts at or after its peak, so it shows no growth, and β and R₀ are guesses."
        )
    if len(shape.peaks) > 1:
        found[FitWarning.WAVES] = (
            f"The window has {len(shape.peaks)} waves, and {problem.rule} makes only one: narrow the window."
        )
    if not estimate.is_precise("r0"):
        found[FitWarning.UNPINNED] = _unidentified_r0_warning(problem, estimate)
    if other_waves:
        found[FitWarning.OTHER_WAVES] = other_waves
    if 0.5 <= r_squared < 0.8:
        found[FitWarning.POOR] = f"The curve fits poorly (R² = {r_squared:.2f}): {problem.rule} may be the wrong model."
    return {warning: Message(text, doubtful=True) for warning, text in found.items()}


def _unidentified_r0_warning(problem: FitProblem, estimate: Estimate) -> Message:
    low, high = estimate.intervals["r0"]
    from_threshold = low < R0_RANGE[0] + 1e-3
    if problem.is_at_fastest(estimate.best.theta):
        evidence = "the series rises too fast for its rows to show how"
    elif from_threshold and high < 1.2 * low:
        evidence = "the best fit lies at about 1, where the search ends"
    elif "r0" not in estimate.open_ended:
        evidence = f"values from {low:.3g} to {high:.3g} fit"
    elif high < 0.99 * R0_RANGE[1] and not any(map(problem.is_at_fastest, estimate.plausible_thetas)):
        evidence = f"values from just above 1 to {high:.3g} fit"
    else:
        evidence = "almost any value above 1 fits" if from_threshold else f"values from {low:.3g} upwards fit"
    advice = () if problem.gamma else (" If you know how long a case lasts, set ", Option("gamma"), ".")
    return Message(f"The data does not pin R₀ down: {evidence}.", *advice)


def _population_warning(problem: FitProblem, estimate: Estimate, unit: str) -> Message | None:
    """Warn if the data contradicts the population that was given.

    Too large a population forces R₀ towards 1, and then forces both rates up so that the wave keeps its width.
    """
    if not problem.scale:
        return None
    r0, _, gamma = sir_parameters(estimate.best.theta).values()
    half_life = math.log(2) * (1 / gamma + problem.latent)
    # Many illnesses are over within a week, so weekly rows alone are no reason for doubt.
    gap = float(np.median(np.diff(problem.times)))
    is_brief = unit in SECONDS and half_life * SECONDS[unit] < SECONDS["day"]
    is_forced = r0 < 1.25 and (half_life < gap / 3 or unit not in SECONDS)
    if not problem.gamma and half_life < gap and (is_brief or is_forced):
        evidence = f"a case would last only {format_duration(1 / gamma + problem.latent, unit)}"
    else:
        unconstrained = replace(problem, scale=None)
        best = unconstrained.solve()
        residual_df = max(len(problem.values) - unconstrained.parameter_count, 1)
        _, scale = unconstrained.baseline_and_scale(unconstrained.unscaled_curve(best.theta, unconstrained.times))
        fits_as_well = estimate.best.cost < max(best.cost, 1e-6 * residual_df) * max(1.5, 1 + 12 / residual_df)
        if fits_as_well or 0.8 < scale / problem.scale < 1.25:
            return None
        evidence = "the curve fits clearly better without it"
    return Message(
        f"A population assumes that every case is counted, and this one misleads: {evidence}. Set ", Option("reported"),
        " to the share of cases that are counted, or leave out ", Option("population"), " and set ", Option("gamma"),
        ".",
    )  # fmt: skip
