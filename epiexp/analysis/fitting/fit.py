"""The public `fit` function, which finds the SIR or SEIR curve closest to a series, and its options."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epiexp.analysis.fitting.intervals import estimate_with_intervals
from epiexp.analysis.fitting.problem import FitProblem
from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.spikes import Spike, without_spikes
from epiexp.analysis.fitting.waves import WaveShape
from epiexp.analysis.fitting.window import MIN_POINTS, choose_window, wave_question, waves_of
from epiexp.core.arrays import Floats
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Option
from epiexp.core.parameters import Choice, Number, Parameter, Switch, Text, log_stops, match_option
from epiexp.core.units import format_duration
from epiexp.readers.files import Source
from epiexp.readers.series.reader import Series
from epiexp.series.counts import CountsGuess, detect_counts, new_cases_from_total
from epiexp.series.given import TimeBound, as_series

MAX_POINTS = 1_000
COUNTS = Choice[str | None](
    None, {"interested": "People interested now", "new": "New cases in each period", "cumulative": "A running total"},
    label="The series counts", tooltip=True,
    help="Holders, or patients in bed, are interested now. By default the series' name and shape decide: cases by day "
    "or week are new cases.",
)  # fmt: skip
POPULATION = Number[int | None](
    None, 1, 10**11, label="Population", symbol="N", unit="if known",
    tooltip=True,
    help="How many people could be infected. It fixes the scale, and so assumes that every case is counted, which is "
    "rare. If you know the share that is, give that too.",
)  # fmt: skip
REPORTED = Number(
    1.0, 1e-6, 1.0, stops=log_stops(0.001, 1.0, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)), percent=True,
    label="Share of all cases counted", help="With a population, the share of all cases that the series counts.",
)  # fmt: skip
GAMMA = Number[float | None](
    None, 1e-6, 1e6, label="Recovery rate", symbol="γ", unit="if known",
    help="One over how long a case lasts, in the series' unit of time. It pins R₀ down without a population.",
)  # fmt: skip
LATENT = Number[float | None](
    None, 0.0, 1e6, label="Latent period", unit="if known",
    tooltip=True,
    help="The mean time from being infected to being infectious, in the series' unit of time. With one, the model is "
    "SEIR, and R₀ is higher.",
)  # fmt: skip


class _FittedRule(Choice[str | None]):
    """A parameter that names the model to fit, and says what to do about any other."""

    def canonical(self, name: str, value: object) -> object:
        if rule := match_option(value, self.options):
            return rule
        raise InputError(
            f"only SIR, and SEIR with a known latent period, can be fitted, and not {quoted(value)}. To compare "
            "another rule with your data, draw them over its runs: under “Your data” on its page, or with plot(data=…)"
        )


RULE = _FittedRule(
    None, {"sir": "SIR", "seir": "SEIR"}, label="Rule", help="By default SIR, or SEIR if a latent period is given."
)
DATED_BY = Choice(
    "onset", {"onset": "Falling ill", "infection": "Being infected"}, label="New cases are dated by", tooltip=True,
    help="With a latent period, this matters. Real counts go by onset or later. The simulator's go by infection.",
)  # fmt: skip
BASELINE = Switch[bool | None](
    None,
    label="Baseline",
    help="Whether to fit a steady level under the wave. By default, unless the population is known.",
)
KEEP_SPIKES = Switch(
    False, label="Keep spikes",
    tooltip=True,
    help="Fit every row. Otherwise one or two rows far above those around them, such as a backlog, are left out.",
)  # fmt: skip
START = Text(None, label="Start", help="The window's first date or time. By default it lies around the biggest wave.")
END = Text(None, label="End", help="The window's last date or time.")
OPTIONS: dict[str, Parameter[object]] = {
    "counts": COUNTS, "population": POPULATION, "reported": REPORTED, "gamma": GAMMA, "latent": LATENT, "rule": RULE,
    "dated_by": DATED_BY, "baseline": BASELINE, "start": START, "end": END, "keep_spikes": KEEP_SPIKES,
}  # fmt: skip


def fit(
    series: Series | Source | ArrayLike,
    *,
    counts: str | None = None,
    population: int | None = None,
    reported: float = REPORTED.default,
    gamma: float | None = None,
    latent: float | None = None,
    rule: str | None = None,
    dated_by: str = DATED_BY.default,
    baseline: bool | None = None,
    start: TimeBound = None,
    end: TimeBound = None,
    keep_spikes: bool = KEEP_SPIKES.default,
    **reading: object,
) -> Fit:
    """Fit baseline + scale × continuous-time SIR or SEIR to a file, a series, or a list of evenly spaced numbers.

    Args:
        series: The path of a file, what `read_series` returns, or the numbers themselves. "influenza" is the example.
        counts: "interested" if they count people who are infected now, "new" if those infected in each period, or
            "cumulative" for a running total. By default its name and shape decide, or else it is the first.
        population: How many could be infected. It fixes the scale, and so assumes that every case is counted.
        reported: With a population, the share of cases that are counted.
        gamma: The recovery rate, if it is known: one over how long a case lasts, in the series' unit of time.
        latent: The mean latent period, if there is one, in the same unit. It makes the model SEIR, and is not fitted.
        rule: "sir" or "seir". It follows from `latent`, and no other rule can be fitted.
        dated_by: With a latent period, whether new cases are counted at their "onset" or at their "infection".
        baseline: Whether to fit a steady level under the wave. By default, unless the population is known.
        start, end: The window: dates, or times where the series has none. By default it lies around the biggest wave.
        keep_spikes: Whether to fit a row that stands far above those around it, such as a day of backlog.
        **reading: With a file, the options of `read_series`, such as `column`.

    Returns:
        A `Fit`.

    Example:
        >>> in_bed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
        >>> round(epiexp.fit(in_bed, population=763).summary()["beta"], 3)
        1.788
    """
    latent = _latent_period(rule, latent)
    series = as_series(series, reading)
    population = POPULATION.check("population", population)
    baseline = population is None if baseline is None else bool(BASELINE.check("baseline", baseline))
    if series.is_line_list and series.unit == "day" and len(series.values) < MIN_POINTS:
        raise InputError(
            f"a fit needs at least {MIN_POINTS} points, and these cases fall within {len(series.values)} days. Add the "
            "time of day to each date, and they are counted by the hour"
        )
    _check_fittable(series.values, f"the series {quoted(series.column)}")
    reported, gamma = REPORTED.check("reported", reported), GAMMA.check("gamma", gamma)
    if reported < 1 and not population:
        raise InputError(Option("reported"), " only matters with a population: set ", Option("population"), " too")
    data, guess, spikes = data_to_fit(series, counts, keep_spikes=KEEP_SPIKES.check("keep_spikes", keep_spikes))
    window = choose_window(data, start, end)
    other_waves = wave_question(data, waves_of(data)) if start is None and end is None else None
    times, values = data.times[window], data.values[window]
    _check_fittable(values, "the window")
    if start is not None or end is not None:
        spikes = [spike for spike in spikes if times[0] <= spike.time <= times[-1]]
    if latent > times[-1] - times[0]:
        length = format_duration(times[-1] - times[0], series.unit)
        raise InputError(Option("latent"), f" is in {series.unit}s, and must be within the window of {length}")
    scale = population * reported if population else None
    if scale and values.max() > scale:
        share = (" times ", Option("reported")) if reported < 1 else ()
        raise InputError(
            Option("population"),
            *share,
            f" must be at least the highest count, which is {values.max():,.10g}, not {scale:,.10g}",
        )

    period = float(np.median(np.diff(times))) if guess.counts != "interested" else None
    bin_starts = np.arange(0, len(times), math.ceil(len(times) / MAX_POINTS))  # A very long series is averaged in bins.
    shape, bin_sizes = WaveShape(times, values), np.diff(bin_starts, append=len(times))
    mean_times, mean_values, mean_factors = (
        np.add.reduceat(each, bin_starts) / bin_sizes for each in (times - times[0], values, shape.weekday_factors)
    )
    by_onset = DATED_BY.check("dated_by", dated_by) == "onset" and bool(latent)
    problem = FitProblem(mean_times, mean_values, period, scale, gamma, baseline, mean_factors, latent, by_onset)
    estimate = estimate_with_intervals(problem)
    return Fit(series, guess.counts, population, data, window, shape, problem, estimate, guess, spikes, other_waves)


def _latent_period(rule: str | None, latent: float | None) -> float:
    """Check that a rule and a latent period agree, and return that period, which is 0 for SIR."""
    rule, latent = RULE.check("rule", rule), LATENT.check("latent", latent)
    if rule == "seir" and not latent:
        raise InputError("a curve cannot tell the latent period of SEIR, so it must be known: set ", Option("latent"))
    if rule == "sir" and latent:
        raise InputError("SIR has no latent period: leave out ", Option("latent"), " or ", Option("rule"))
    return latent if latent and latent > 1e-9 else 0.0


class DataToFit(NamedTuple):
    """A series made ready for a fit, with what it was taken to count and the rows that were left out."""

    data: Series
    guess: CountsGuess
    spikes: list[Spike]


def data_to_fit(series: Series, counts: str | None, *, keep_spikes: bool = False) -> DataToFit:
    """Prepare a series for a fit: decide what it counts, difference a running total, and leave out spikes."""
    given = COUNTS.check("counts", counts)
    guess = CountsGuess(given, []) if given else detect_counts(series)
    data, repair_notes = new_cases_from_total(series) if guess.counts == "cumulative" else (series, [])
    data, spikes = (data, []) if keep_spikes else without_spikes(data)
    return DataToFit(data, guess._replace(notes=guess.notes + repair_notes), spikes)


def _check_fittable(values: Floats, what: str) -> None:
    if len(values) < MIN_POINTS:
        raise InputError(f"a fit needs at least {MIN_POINTS} points, and {what} has {len(values)}")
    if np.ptp(values) < 1e-50:
        raise InputError(f"{what} is {values[0]:g} throughout, so it is no epidemic and there is nothing to fit")
    if values.max() < -values.min():
        raise InputError(f"{what} goes as low as {values.min():g}, so it is no count of people")
