"""The investor page's views, and the sentence above them."""

import dataclasses
import math
from typing import Any

import streamlit as st

from epiexp.figures import investors as figures
from epiexp.figures import investors_scene
from epiexp.figures.style import band_caption, percent
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.result import InvestorsResult
from epiexp.ui import display
from epiexp.ui.investors.presets import WEEKLY
from epiexp.ui.player import play
from epiexp.ui.running import replaying
from epiexp.ui.visit import Visit

STILL_SPREADING = 0.005
THEORY_MISSES_BY = 0.03


def sentence(result: InvestorsResult) -> str:
    summary, scenario = result.summary(), result.scenario
    peak, when = percent(summary["peak_infected"]), round(summary["peak_step"])
    if not scenario._case_count:
        return "Nobody is interested at the start, so interest never spreads."
    if summary["peak_infected"] < 1.25 * result._start[1] and summary["peak_step"] < scenario.steps / 2:
        return (
            f"Interest never rises much above where it starts; {percent(summary['final_size'])} of investors "
            f"ever follow the stock."
        )
    if (died := _died_out(result)).mean() > 0.15:
        height = percent(result._shares[~died, :, 1].max(axis=1).mean())
        return f"Interest dies out early in {died.sum()} of {result.runs} runs. In the others it peaks at {height}."
    if summary["peak_step"] > 0.95 * scenario.steps:
        return (
            f"Interest is still rising in {scenario._unit} {scenario.steps}, when {peak} of investors follow the stock."
        )
    return f"Interest peaks in {scenario._unit} {when}, when {peak} of investors follow the stock."


def headline(visit: Visit[InvestorsResult]) -> str:
    return sentence(visit.result)


def key_figures(result: InvestorsResult) -> display.Measures:
    summary, scenario = result.summary(), result.scenario
    return {
        "Reproduction R₀": (
            summary["r0"],
            _ratio,
            "The reproduction number β/γ: how many others one interested investor wins over, while everyone is "
            "still susceptible.",
        ),
        "Peak": (summary["peak_infected"], percent, "The largest share interested at once, as a mean over the runs."),
        "Final size": (
            summary["final_size"],
            percent,
            f"The share ever interested by {scenario._unit} {scenario.steps}.",
        ),
        "Herd immunity at": (
            summary["herd_immunity_threshold"],
            percent,
            "1 − 1/R₀: with this share immunized at random, interest cannot grow, if mixing is random.",
        ),
    }


def caption(result: InvestorsResult) -> str:
    return (
        f"{band_caption(result.runs)} The mean field is the path if everyone met everyone. The limits are the share "
        "ever interested if people mix at random, or keep their number of links but link at random."
    )


def curves(visit: Visit[InvestorsResult]) -> None:
    result = visit.result
    display.main_chart(visit, sentence(result), key_figures)
    st.caption(f"{caption(result)} {_why_theory_misses(result)}")


def network(visit: Visit[InvestorsResult]) -> None:
    result = visit.result
    play(replaying(investors_scene.spread, result), "investors-player")
    display.csv_button(
        "transmissions", lambda: replaying(InvestorsResult.transmissions, result), "Download who infected whom"
    )


def four_presets(visit: Visit[InvestorsResult]) -> None:
    rates = [estimate.rates(rounded=not visit.settings.unrounded) for estimate in ESTIMATES.values()]
    scenarios = [dataclasses.replace(visit.scenario, **each, **WEEKLY) for each in rates]
    results = dict(zip(ESTIMATES, visit.variants(scenarios, visit.settings.runs), strict=True))
    alt = " ".join(f"{ESTIMATES[name].description}: {sentence(each)}" for name, each in results.items())
    display.show(figures.four_presets(results), alt, "presets-chart")
    st.caption(
        "Shares of investors under Shiller and Pound's four estimates, with your other settings. Institutions and "
        "individuals were asked about a stock picked at random, or one whose price had risen rapidly. "
        + band_caption(visit.settings.runs)
    )


def limiting_size(visit: Visit[InvestorsResult]) -> None:
    result = visit.result
    summary = result.summary()
    words = (
        f"At R₀ = {_ratio(summary['r0'])}, random mixing predicts that {percent(summary['limiting_size'])} ever take "
        f"an interest. The runs reach {percent(summary['final_size'])} by {result.scenario._unit} "
        f"{result.scenario.steps}."
    )
    display.show(figures.limiting_size_curve(result), words, "limit-chart")
    st.markdown(f"{words} {_why_theory_misses(result)}")
    edge = " R₀ is off the scale, so its points stand at the right edge." if summary["r0"] > 1e6 else ""
    st.caption(
        "The curve depends on β and γ only through their ratio. The diamond takes account of how many contacts "
        f"each investor has, but assumes that links are otherwise random.{edge}"
    )


def _died_out(result: InvestorsResult) -> Any:
    """Which runs are over with a small part of the reach that others have."""
    _, infected, recovered = result._counts[:, -1].T
    widest = (infected + recovered).max()
    return (infected == 0) & (recovered < 0.25 * widest) & (widest > 0.1 * result.scenario.population)


def _ratio(r0: float) -> str:
    return "∞" if math.isinf(r0) else f"{r0:.2f}" if r0 < 1000 else f"{r0:.3g}"


def _why_theory_misses(result: InvestorsResult) -> str:
    summary = result.summary()
    reached, mixing, degrees = (summary[key] for key in ("final_size", "limiting_size", "network_limiting_size"))
    if max(abs(reached - mixing), abs(reached - degrees)) < THEORY_MISSES_BY:
        return ""
    if _died_out(result).mean() > 0.15 and reached < degrees:
        return "**Theory misses here**: with so few initial cases, interest can die out by chance."
    if summary["final_size"] - summary["final_recovered"] > STILL_SPREADING and reached < degrees:
        return "**The runs end before interest has died out**, so they may not have reached their limit: add steps."
    if abs(reached - degrees) < THEORY_MISSES_BY:
        return "**Random mixing misleads here**; the limit for random links is closer."
    if result.scenario.network == "random":
        return "**Theory misses here**: it assumes a large population, far from the threshold R₀ = 1."
    return (
        f"**Even the limit for random links ({percent(degrees)}) misses here**: it assumes that links are "
        "otherwise random, and in this network it matters who is linked to whom."
    )
