"""The investor page's views, and the sentence above them."""

from functools import partial

import streamlit as st

from epiexp.charts.style import band_caption
from epiexp.core.units import percent
from epiexp.models.investors import plots
from epiexp.models.investors.model import ratio, sentence
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.result import InvestorsResult
from epiexp.ui.frame import display
from epiexp.ui.hosting.running import replaying
from epiexp.ui.model_page.page import whole_stage
from epiexp.ui.pages.investors.presets import preset_rates
from epiexp.ui.pages.investors.size import InvestorsVisit
from epiexp.ui.stage.stage import Staging, below_stage

STILL_SPREADING = 0.005
THEORY_MISSES_BY = 0.03


def curves(visit: InvestorsVisit) -> None:
    whole_stage(visit, _why_theory_misses(visit.result))


def network(visit: InvestorsVisit) -> None:
    visit.stage(Staging(shown="network"))
    table = partial(replaying, InvestorsResult.transmissions, visit.result, visit.run)
    with below_stage():
        display.csv_button("transmissions", table, "Download who infected whom")


def four_presets(visit: InvestorsVisit) -> None:
    scenarios = [visit.scenario.changed(rates) for rates in preset_rates(visit.settings).values()]
    results = dict(zip(ESTIMATES, visit.variants(scenarios, visit.runs), strict=True))
    alt = " ".join(f"{ESTIMATES[name].description}: {sentence(each)}" for name, each in results.items())
    display.show(plots.four_presets(results), alt, "presets-chart")
    st.caption(
        "Shares of investors under Shiller and Pound's four estimates, with your other settings. Institutions and "
        "individuals were asked about a stock picked at random, or one whose price had risen rapidly. "
        + band_caption(visit.runs)
    )


def limiting_size(visit: InvestorsVisit) -> None:
    result = visit.result
    summary = result.summary()
    words = (
        f"At R₀ = {ratio(summary['r0'])}, random mixing predicts that {percent(summary['limiting_size'])} ever take "
        f"an interest. The runs reach {percent(summary['final_size'])} by {result.scenario.unit} "
        f"{result.scenario.steps}."
    )
    display.show(plots.limiting_size_curve(result), words, "limit-chart")
    st.markdown(f"{words} {_why_theory_misses(result)}")
    edge = " R₀ is off the scale, so its points stand at the right edge." if summary["r0"] > 1e6 else ""
    st.caption(
        "The curve depends on β and γ only through their ratio. The diamond takes account of how many contacts "
        f"each investor has, but assumes that links are otherwise random.{edge}"
    )


def _why_theory_misses(result: InvestorsResult) -> str:
    summary = result.summary()
    reached, mixing, degrees = (summary[key] for key in ("final_size", "limiting_size", "network_limiting_size"))
    if max(abs(reached - mixing), abs(reached - degrees)) < THEORY_MISSES_BY:
        return ""
    if result.died_out.mean() > 0.15 and reached < degrees:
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
