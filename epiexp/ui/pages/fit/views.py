"""The fitting page's views, and the sentence above them."""

import math

import streamlit as st

from epiexp.analysis.fitting import plots
from epiexp.analysis.fitting.fit import Fit
from epiexp.analysis.fitting.to_simulator import investor_settings
from epiexp.core.units import SECONDS, span
from epiexp.models.investors.presets import ESTIMATES
from epiexp.ui.controls.text import plain
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import link_to


def sentence(fit: Fit) -> str:
    if fit.doubts:
        return fit.doubts[0]
    summary = fit.summary()
    low, high = summary["r0_interval"]
    return (
        f"Each case causes {summary['r0']:.2f} more at first ({low:.2f} to {high:.2f}), and half of the cases are over "
        f"in {span(summary['half_life'], fit.series.unit)}."
    )


def headline(fit: Fit) -> None:
    display.headline(sentence(fit), [" ".join(fit.doubts[1:])] if fit.doubts[1:] else [])


def curve(fit: Fit) -> None:
    summary, unit = fit.summary(), fit.series.unit
    r0 = _short(summary["r0"]) if fit.pins_r0 else _interval(fit, "r0")
    display.metrics_row({
        "Reproduction R₀": (r0, "β/γ: how many others one case causes, while everyone is susceptible."),
        f"β per {unit}": (_short(summary["beta"]), "The rate of infection."),
        f"γ per {unit}": (_short(summary["gamma"]), "The rate of recovery."),
        "Half-life": (span(summary["half_life"], unit), "ln 2/γ: the time in which half of those interested "
        "lose interest."),
        "R²": (f"{summary['r_squared']:.3f}", "The share of the variation in the window that the curve explains."),
    })  # fmt: skip
    display.show(fit.plot(), plain(sentence(fit)), "fit-chart")
    ranges = [f"{symbol} {_interval(fit, name)}" for name, symbol in (("r0", "R₀"), ("beta", "β"), ("gamma", "γ"))]
    st.caption(
        f"95% intervals: {', '.join(ranges)}, half-life {_interval(fit, 'half_life')}. Residuals are data minus fit. "
        + plain(" ".join(fit.series.warnings))
    )


def whole_series(fit: Fit) -> None:
    words = f"Of {fit.series.rows_read:,} rows read, the {len(fit.observed):,} in the shaded window are fitted."
    display.show(plots.whole_series(fit.series, fit.window), words, "series-chart")
    st.caption(words)


def comparison(fit: Fit) -> None:
    summary, unit = fit.summary(), fit.series.unit
    theirs = unit if unit in SECONDS else "year"
    years = SECONDS[theirs] / SECONDS["year"]
    names = ("beta", "gamma", "r0", "half_life")
    rows = [
        ["**This fit**", *(f"**{_short(summary[name])}**" for name in names)],
        ["95% interval", *(_interval(fit, name) for name in names)],
    ]
    for each in ESTIMATES.values():
        beta, gamma = each.yearly_infection * years, each.yearly_recovery * years
        rows.append([each.description, *map(_short, (beta, gamma, beta / gamma, math.log(2) / gamma))])
    table = {title: cells for title, *cells in zip(("Estimate", "β", "γ", "R₀", "Half-life"), *rows, strict=True)}
    st.table(table, hide_index=True, border="horizontal", alt="This fit beside Shiller and Pound's four estimates")
    units = f"{unit}s" if theirs == unit else "steps for this fit, and years for the others"
    st.caption(f"Time is in {units}. The last four rows are Shiller and Pound's (1989) estimates for investors.")


def method(fit: Fit) -> None:
    summary = fit.summary()
    counted = "the share infected, *i*" if fit.counts == "interested" else "the share newly infected in each period"
    baseline = f"{summary['baseline']:,.4g} + " if summary["baseline"] else ""
    st.markdown(rf"""
The model is SIR in continuous time, because rates per {fit.series.unit} can exceed 1, and are then no probabilities:

$$
\frac{{ds}}{{dt}} = -\beta s i \qquad \frac{{di}}{{dt}} = \beta s i - \gamma i
$$

The curve is {baseline}{summary["scale"]:,.4g} × {counted}, with *i* = {summary["initial_infected"]:.2g}
at the start of the window. It is fitted by least squares. A known population fixes the scale, and leaves no baseline.

An interval holds the values for which refitting everything else is not significantly worse. It is widened where the
residuals are uneven or follow each other. It assumes that SIR is the right model, which no fit can show.
""")


def simulator_link(fit: Fit) -> None:
    settings = investor_settings(fit)
    link_to("investors", "Open in the simulator", {name: str(value) for name, value in settings.items()})
    step = span(float(settings["step_length"]), str(settings["step_unit"]))
    st.caption(
        f"One step there is {step}, short enough to keep R₀. It starts "
        "with at least five cases, so that few runs die out by chance."
    )


def _interval(fit: Fit, name: str) -> str:
    return " to ".join(map(_short, fit.summary()[f"{name}_interval"]))


def _short(number: float) -> str:
    return f"{number:,.0f}" if 1000 <= number < 1e7 else f"{number:.4g}" if 1 <= number < 2 else f"{number:.3g}"
