"""The fitting page's views, and the sentence above them."""

import math
from collections.abc import Iterator
from functools import partial

import streamlit as st

from epiexp.analysis.fitting import plots
from epiexp.analysis.fitting.problem import sir_parameters
from epiexp.analysis.fitting.result import NOT_DETERMINED, Fit
from epiexp.analysis.fitting.to_contagion import contagion_settings
from epiexp.analysis.fitting.to_simulator import NEAR_THRESHOLD, data_settings, investor_settings, theta_to_simulate
from epiexp.core.fit_warnings import FitWarning
from epiexp.core.messages import Message, Option
from epiexp.core.units import SECONDS, format_duration, percent
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.outcomes.data import clock_of
from epiexp.series.counts import counts_a_disease
from epiexp.series.influenza import BOYS, BOYS_REPORTED_ILL, INFLUENZA
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import uploaded
from epiexp.ui.controls.widgets import controls
from epiexp.ui.frame import display, doubts
from epiexp.ui.frame.navigation import link_to
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.pages.fit.inputs import FitOptions, answer, current_recipe


def summary_sentence(fit: Fit) -> str:
    """The fit in one sentence: its gravest warning if it has one, or else R₀ and how long a case lasts."""
    # Which wave is meant is a question, and stands above this sentence.
    summary, gravest = (
        fit.summary(),
        next((each for each in fit.fit_warnings if each is not FitWarning.OTHER_WAVES), None),
    )
    if gravest is FitWarning.UNPINNED:
        advice = () if fit.problem.gamma else (" It helps to set ", Option("gamma"), ".")
        if not fit.is_determined("r0"):
            return Message("These counts cannot tell how many others one case infects.", *advice)
        best, interval = _best_value(fit, "r0"), _format_interval(fit, "r0")
        return Message(f"Each case causes about {best} more at first, but anything from {interval} fits.", *advice)
    if gravest:
        return fit.fit_warnings[gravest]
    lasts = format_duration(1 / summary["gamma"], fit.series.unit)
    duration = f", and lasts about {lasts}" if fit.estimate.is_precise("gamma") else ""
    return f"Each case causes {summary['r0']:.2f} more at first{duration}."


def orientation(settings: Settings) -> str:
    """One line that tells a newcomer what the chart shows."""
    line = "The line is the closest model epidemic."
    if settings.of(FitOptions).source != "influenza":
        return f"The dots are your counts. {line}"
    return f"The dots count boys in bed with influenza in 1978. {line}"


def headline(settings: Settings, fit: Fit) -> None:
    """Show what was read, the guess that the visitor should check first, the sentence and the estimates."""
    if upload := uploaded(settings.of(FitOptions).source):
        st.caption(escape_markdown(fit.reading))
        doubts.first_doubt(upload, fit.doubts, partial(answer, settings, upload))
    unit = fit.series.unit
    display.sentence(escape_markdown(summary_sentence(fit)), {
        "Cases per case, R₀": (_estimate(fit, "r0"), "How many others one case infects while everyone is "
            "susceptible. It is β/γ."),
        f"Infection β, per {unit}": (_estimate(fit, "beta"), "How fast a case infects others at first."),
        f"Recovery γ, per {unit}": (_estimate(fit, "gamma"), "One over how long a case lasts."),
    })  # fmt: skip


def fit_view(settings: Settings, fit: Fit) -> None:
    """Show the chart of the fit, with the lesser warnings below it."""
    summary, sentence = fit.summary(), summary_sentence(fit)
    display.show(fit.plot(), escape_markdown(sentence), "fit-chart")
    with st.container(horizontal=True, gap="xsmall"):
        _simulator_links(settings, fit)
    if fit.estimate.is_precise("r0") and _is_example(fit):
        st.markdown(
            f"This fit implies that {percent(summary['ever_infected'])} of the boys were infected, where "
            f"{BOYS_REPORTED_ILL} of the {BOYS} ({percent(BOYS_REPORTED_ILL / BOYS)}) were reported ill. "
            "A close curve does not make a model right."
        )
    said = [FitWarning.OTHER_WAVES, *[FitWarning.UNPINNED] * fit.is_determined("r0")]
    lines = [each for name, each in fit.fit_warnings.items() if each != sentence and name not in said]
    if fit.is_determined("r0"):
        interval = f"R₀ is {_best_value(fit, 'r0')}, with a 95% interval of {_format_interval(fit, 'r0')}."
        lines.insert(0, Message(interval, " ", fit.latent_note or ""))
    lines.append(Message(f"The curve explains {max(summary['r_squared'], 0):.1%} of the variation (R²)."))
    st.caption("  \n".join(map(escape_markdown, lines)))
    doubts.folded([*fit.notes, *_simulator_notes(fit)])


def spike_control(settings: Settings, fit: Fit) -> None:
    """Offer to fit the spikes too, if the series has any."""
    if fit.spikes or settings.of(FitOptions).keep_spikes:
        controls(settings, "keep_spikes")


def whole_series_view(fit: Fit) -> None:
    caption = f"Of {len(fit.data.values):,} points, the {len(fit.observed):,} in the shaded window are fitted."
    display.show(plots.whole_series_chart(fit.data, fit.window), caption, "series-chart")
    if fit.counts == "cumulative":
        caption += " They are the differences of the running total."
    st.caption(caption)
    if fit.series.head:
        display.first_rows(fit.series.head)


def comparison_view(fit: Fit) -> None:
    """Show the fit in a table beside Shiller and Pound's estimates for investors."""
    unit = fit.series.unit
    paper_unit = unit if unit in SECONDS else "year"
    years = SECONDS[paper_unit] / SECONDS["year"]
    names = ("beta", "gamma", "r0", "half_life")
    rows = [
        ["**This fit**", *(f"**{_best_value(fit, name)}**" for name in names)],
        ["95% interval", *(_format_interval(fit, name) for name in names)],
    ]
    for each in ESTIMATES.values():
        beta, gamma = each.yearly_infection * years, each.yearly_recovery * years
        rows.append([each.description, *map(_format_number, (beta, gamma, beta / gamma, math.log(2) / gamma))])
    table = {title: cells for title, *cells in zip(("Estimate", "β", "γ", "R₀", "Half-life"), *rows, strict=True)}
    st.table(table, hide_index=True, border="horizontal", alt="This fit beside Shiller and Pound's four estimates")
    units = f"{unit}s" if paper_unit == unit else "steps for this fit, and years for the others"
    st.caption(
        f"Time is in {units}. The last four rows are Shiller and Pound's (1989) estimates for investors. Their R₀ here "
        "is the ratio of their yearly rates. The investor page first turns each rate into a weekly probability, "
        "1 − exp(−rate/52), and rounds it to two decimals as Wang and Carroll do, so its R₀ differs."
    )


def method_view(fit: Fit) -> None:
    """Tabulate the estimates with their intervals, and explain the model and how it is fitted."""
    summary, unit = fit.summary(), fit.series.unit
    names = {
        "r0": "Cases per case, R₀",
        "beta": f"Infection rate β, per {unit}",
        "gamma": f"Recovery rate γ, per {unit}",
        "half_life": f"Half-life of a case, in {unit}s",
    }
    table = {
        "Quantity": list(names.values()),
        "Best fit": [_best_value(fit, name) for name in names],
        "95% interval": [_format_interval(fit, name) for name in names],
    }
    st.table(table, hide_index=True, border="horizontal", alt="The estimates, with their 95% intervals")
    if fit.estimate.is_precise("r0"):
        st.markdown(f"At this R₀, {percent(summary['ever_infected'])} of people are infected by the end of the wave.")
    counted = "the share infectious, *i*" if fit.counts == "interested" else "the share of new cases in each period"
    baseline = f"{summary['baseline']:,.4g} + " if summary["baseline"] else ""
    rule, infected, equations = fit.problem.rule, "*i*", r"\frac{di}{dt} = \beta s i - \gamma i"
    if latent := fit.problem.latent:
        infected = "*e* + *i*"
        equations = rf"\frac{{de}}{{dt}} = \beta s i - \frac{{e}}{{{latent:g}}} \qquad "
        equations += rf"\frac{{di}}{{dt}} = \frac{{e}}{{{latent:g}}} - \gamma i"
    st.markdown(rf"""
The model is {rule} in continuous time, because rates per {unit} can exceed 1, and are then no probabilities:

$$
\frac{{ds}}{{dt}} = -\beta s i \qquad {equations}
$$

The curve is {baseline}{summary["scale"]:,.4g} × {counted}, with {infected} = {summary["initial_infected"]:.2g}
at the start of the window. It is fitted by least squares. A known population fixes the scale, and leaves no baseline:
that assumes that every case is counted, unless you give the share that is.

An interval holds the values for which refitting everything else is not significantly worse. It is widened where the
residuals are uneven or follow each other. It assumes that {rule} is the right model, which no fit can show.
""")


def _simulator_links(settings: Settings, fit: Fit) -> None:
    """Show links that replay the fit as a disease or as investors' interest, with its data and its gravest warning."""
    grave = [each for each in fit.fit_warnings if each is not FitWarning.UNPINNED or not fit.is_determined("r0")]
    warning = {"doubt": grave[0].url_value} if grave else {}
    links = [("contagion", "SEIR" if fit.problem.latent else "a disease", *contagion_settings(fit))]
    if not fit.problem.latent:  # The investors have no latent period.
        rates = investor_settings(fit)
        placing = data_settings(fit, clock_of(Investors.of(rates)))
        links.insert(counts_a_disease(fit.series), ("investors", "investors' interest", rates, placing))
    for lead, (page, meaning, rates, placing) in zip(("Open in the simulator,", "Or"), links, strict=False):
        query = {**rates, **({"data": settings.of(FitOptions).source} if placing else {}), **placing, **warning}
        link_to(page, f"{lead} as {meaning}", {name: str(value) for name, value in query.items()})


def _simulator_notes(fit: Fit) -> Iterator[str]:
    """Say how the simulator's runs will differ from the fitted curve."""
    r0 = sir_parameters(theta_to_simulate(fit))["r0"]
    if r0 < NEAR_THRESHOLD:
        yield "So near the threshold, chance decides the simulator's runs, and they will not follow the curve."
    elif r0 != fit.summary()["r0"]:
        yield f"The simulator gets R₀ = {r0:.2f}, which also fits. Nearer the threshold, chance would decide its runs."


def offer_to_share(settings: Settings) -> None:
    recipe = current_recipe(settings)
    share_content().recipe = lambda _: recipe
    if recipe.file:
        share_content().caveat = escape_markdown(
            f"A link does not carry your data, and the code looks for it in {recipe.file} in the current folder."
        )


def _is_example(fit: Fit) -> bool:
    return fit.series.reading == INFLUENZA.reading


def _estimate(fit: Fit, name: str) -> str:
    """Format an estimate, or its interval if that is wide, since a single value would look like an answer."""
    is_rough = fit.is_determined(name) and not fit.estimate.is_precise(name)
    return _format_interval(fit, name) if is_rough else _best_value(fit, name)


def _best_value(fit: Fit, name: str) -> str:
    return _format_number(fit.summary()[name]) if fit.is_determined(name) else NOT_DETERMINED


def _format_interval(fit: Fit, name: str) -> str:
    ends = fit.summary()[f"{name}_interval"] if fit.is_determined(name) else ()
    return " to ".join(dict.fromkeys(map(_format_number, ends)))


def _format_number(number: float) -> str:
    if 1000 <= number < 1e7:
        return f"{number:,.0f}"
    return f"{number:.4g}" if 1 <= number < 2 else f"{number:.3g}"
