"""The investor page's views, and the sentence above them."""

import dataclasses
import math

import streamlit as st

from epiexp.figures import investors as figures
from epiexp.figures import investors_scene
from epiexp.figures.style import band_caption, percent
from epiexp.models.investors import theory
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.ui import frame
from epiexp.ui.player import play
from epiexp.ui.running import run_all

STILL_SPREADING = 0.005
THEORY_MISSES_BY = 0.03


def sentence(result: InvestorsResult) -> str:
    summary, scenario = result.summary(), result.scenario
    peak, week = percent(summary["peak_infected"]), round(summary["peak_step"])
    if not scenario._case_count:
        return "Nobody is interested at the start, so interest never spreads."
    if summary["peak_infected"] < 1.25 * result._start[1] and summary["peak_step"] < scenario.steps / 2:
        return f"Interest never rises much above where it starts; {percent(summary['final_size'])} of investors ever follow the stock."
    if summary["peak_step"] > 0.95 * scenario.steps:
        return f"Interest is still rising in week {scenario.steps}, when {peak} of investors follow the stock."
    return f"Interest peaks in week {week}, when {peak} of investors follow the stock."


def network_size(scenario: Investors) -> str:
    source = "" if scenario.mean_degree is None else " (set under More settings)"
    return f"{scenario.contacts:,.{0 if scenario.contacts >= 100 else 1}f} contacts each{source}, about {scenario._links:,} links"


def curves(result: InvestorsResult) -> None:
    summary, steps = result.summary(), result.scenario.steps
    frame.figures_row({
        "Reproduction R₀": (
            _ratio(summary["r0"]),
            "The reproduction number β/γ: how many others one interested investor wins over, while everyone is still susceptible.",
        ),
        "Peak": (percent(summary["peak_infected"]), "The largest share interested at once, as a mean over the runs."),
        "Final size": (percent(summary["final_size"]), f"The share who took an interest by week {steps}."),
        "Limiting size": (percent(summary["limiting_size"]), "The final size after unlimited time, if mixing is random."),
        "Herd immunity at": (
            percent(summary["herd_immunity_threshold"]),
            "1 − 1/R₀: with this share immunized at random, interest cannot grow, if mixing is random.",
        ),
    })  # fmt: skip
    frame.show(figures.curves(result), sentence(result), "main-chart")
    st.caption(
        f"{band_caption(result.runs)} The mean field is the path if everyone met everyone. The limits are where R "
        f"ends if people mix at random, or keep their number of links but link at random. {_why_theory_misses(result)}"
    )


def network(result: InvestorsResult) -> None:
    play(investors_scene.spread(result), "investors-player")


def four_presets(result: InvestorsResult, *, rounded: bool) -> None:
    rates = [estimate.rates(rounded=rounded) for estimate in ESTIMATES.values()]
    scenarios = [dataclasses.replace(result.scenario, **each) for each in rates]
    results = dict(zip(ESTIMATES, run_all(scenarios, result.runs, result.seed), strict=True))
    alt = " ".join(f"{ESTIMATES[name].description}: {sentence(each)}" for name, each in results.items())
    frame.show(figures.four_presets(results), alt, "presets-chart")
    st.caption(
        "Shares of investors under Shiller and Pound's four estimates, with your other settings. Institutions and individuals "
        f"were asked about a stock picked at random, or one whose price had risen rapidly. {band_caption(result.runs)}"
    )


def limiting_size(result: InvestorsResult) -> None:
    summary = result.summary()
    words = (
        f"At R₀ = {_ratio(summary['r0'])}, random mixing predicts that {percent(summary['limiting_size'])} ever take "
        f"an interest. The runs reach {percent(summary['final_size'])} by week {result.scenario.steps}."
    )
    frame.show(figures.limiting_size_curve(result), words, "limit-chart")
    st.markdown(f"{words} {_why_theory_misses(result)}")
    edge = " R₀ is off the scale, so its points stand at the right edge." if summary["r0"] > 1e6 else ""
    st.caption(
        "The curve depends on β and γ only through their ratio. The diamond takes account of how many contacts "
        f"each investor has, but assumes that links are otherwise random.{edge}"
    )


def equations(result: InvestorsResult) -> None:
    scenario, summary = result.scenario, result.summary()
    week = int(result._mean_field[:, 1].argmax())
    frame.show(figures.flow_diagram(result, week), "Investors flow from susceptible to interested to recovered.", "flow")
    st.caption(f"Head counts and flows in week {week}, when interest is highest in the mean field.")
    st.markdown(rf"""
**The rule** (Wang and Carroll, 2021, after Shiller and Pound, 1989). Each week, an interested investor wins over
each susceptible contact with probability τ, and then loses interest with probability γ = {scenario.gamma:.3g}.
With χ = {scenario.contacts:,.4g} contacts each, τ = β/χ = {scenario.tau:.3g}.

**The mean field** (the same source), for the shares *s*, *i* and *r* of all investors:

$$
\begin{{aligned}}
s_{{t+1}} &= s_t - \beta s_t i_t \\
i_{{t+1}} &= i_t + \beta s_t i_t - \gamma i_t \\
r_{{t+1}} &= r_t + \gamma i_t
\end{{aligned}}
$$

**The limit under random mixing** is {percent(summary["limiting_size"])}. The source solves the first equation
below. With immunized investors, or over 1% initial cases, we solve the second.

$$
\begin{{gathered}}
1 - r_\infty = e^{{-R_0 r_\infty}} \\
s_\infty = s_0\, e^{{-R_0 (s_0 + i_0 - s_\infty)}}
\end{{gathered}}
$$

**The limit for random links** with this network's degrees (ours) is {percent(summary["network_limiting_size"])}. A link ever transmits
with probability *T* = τ/(τ + γ − τγ) = {theory.transmissibility(scenario.tau, scenario.gamma):.3g}. θ is the chance that a
link never brings the infection, and *G*₀ and *G*₁ generate the distributions of degree and excess degree. With nobody
immunized:

$$
\begin{{gathered}}
\theta = 1 - T + T(1 - i_0)\,G_1(\theta) \\
r_\infty = 1 - (1 - i_0)\,G_0(\theta)
\end{{gathered}}
$$

**From yearly to weekly rates** (the source). A yearly rate *x* becomes the weekly probability 1 − exp(−*x*/52),
which the source rounds to two decimals.

| Preset | Infection: a year → β | Recovery: a year → γ |
|---|---|---|
{_conversions()}

Immunity, and every kind of network but the random one, are ours.
""")


def _conversions() -> str:
    def cell(yearly: float) -> str:
        return f"{yearly} → {theory.weekly(yearly):.4f} ≈ {theory.weekly(yearly):.2f}"

    return "\n".join(
        f"| {name}: {each.description.lower()} | {cell(each.yearly_infection)} | {cell(each.yearly_recovery)} |"
        for name, each in ESTIMATES.items()
    )


def _ratio(r0: float) -> str:
    return "∞" if math.isinf(r0) else f"{r0:.2f}" if r0 < 1000 else f"{r0:.3g}"


def _why_theory_misses(result: InvestorsResult) -> str:
    summary = result.summary()
    reached, mixing, degrees = (summary[key] for key in ("final_size", "limiting_size", "network_limiting_size"))
    if max(abs(reached - mixing), abs(reached - degrees)) < THEORY_MISSES_BY:
        return ""
    if summary["final_size"] - summary["final_recovered"] > STILL_SPREADING and reached < degrees:
        return "**The runs end before interest has died out**, so they may not have reached their limit: add steps."
    if abs(reached - degrees) < THEORY_MISSES_BY:
        return "**Random mixing misleads here**; the limit for random links is closer."
    if result.scenario._case_count < 10 and reached < degrees:
        return "**Theory misses here**: with so few initial cases, interest can die out by chance."
    if result.scenario.network == "random":
        return "**Theory misses here**: it assumes a large population, far from the threshold R₀ = 1."
    return (
        f"**Even the limit for random links ({percent(degrees)}) misses here**: it assumes that links are otherwise random, "
        "and in this network it matters who is linked to whom."
    )
