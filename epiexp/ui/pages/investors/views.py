"""The investor page's views, and the sentence above them."""

import streamlit as st

from epiexp.charts.style import band_caption
from epiexp.core.units import percent
from epiexp.models.investors import plots
from epiexp.models.investors.diagnosis import diagnose
from epiexp.models.investors.model import ratio
from epiexp.models.investors.presets import ESTIMATES
from epiexp.networks.network import Network
from epiexp.pictures.options import StageOptions
from epiexp.ui.frame import display
from epiexp.ui.model_page.downloads import transmissions_download
from epiexp.ui.model_page.views import button_to_view, stage_with_caption
from epiexp.ui.pages.investors.presets import preset_rates
from epiexp.ui.pages.investors.state import InvestorsPageState
from epiexp.ui.stage.stage import below_stage


def curves(page: InvestorsPageState) -> None:
    with stage_with_caption(page):
        button_to_view(page, "Show only the network", "network")


def network(page: InvestorsPageState) -> None:
    page.stage(StageOptions(shown="network", taps=page.taps()))
    with below_stage(), st.container(horizontal=True, vertical_alignment="center"):
        button_to_view(page, "Show the curves too", "curves")
        transmissions_download(page, "Download who infected whom", cases=page.scenario.population)


def kinds(page: InvestorsPageState) -> None:
    parts = page.compare_networks().parts.items()
    ratios = (f"{title.lower()} {ratio(part.result.on_network.r0)}" for title, part in parts)
    caption = (
        f"Each title gives the mean final size of all {page.runs} runs, with + if they are not over. The lines are "
        f"means by {page.scenario.unit}, and each network shows one run. R₀, from the numbers of contacts alone: "
        f"{', '.join(ratios)}. It does not see whether contacts overlap, which makes interest run into those who have "
        "had it."
    )
    if page.scenario.names_people and isinstance(page.scenario.network, Network):
        caption += " The random network has as many first cases and immunized people, drawn at random."
    below_stage().caption(caption)


def four_presets(page: InvestorsPageState) -> None:
    scenarios = [page.scenario.changed(rates) for rates in preset_rates(page.settings).values()]
    results = dict(zip(ESTIMATES, page.variants(scenarios, page.runs), strict=True))
    sizes = sorted(each.curve_summary.size for each in results.values())
    page.finding = (
        f"Under the four estimates, interest reaches from {percent(sizes[0])} to {percent(sizes[-1])} of investors by "
        f"week {page.scenario.steps}."
    )
    display.show(plots.four_presets(results), page.finding, "presets-chart")
    caption = (
        "Shares of investors under Shiller and Pound's four estimates, with your other settings. Institutions and "
        "individuals were asked about a stock picked at random, or one whose price had risen rapidly. "
        + band_caption(page.runs)
    )
    if any(each.outbreak_classes.split for each in results.values()):
        caption += " Where some runs fizzle, only those that take off are drawn."
    st.caption(caption)


def limiting_size(page: InvestorsPageState) -> None:
    result = page.result
    summary = result.summary()
    runs = "The runs that take off" if result.outbreak_classes.split else "The runs"
    page.finding = (
        f"At β/γ = {ratio(summary['r0'])}, random mixing predicts that {percent(summary['limiting_size'])} ever take "
        f"an interest. {runs} reach {percent(result.curve_summary.size)} by "
        f"{result.scenario.unit} {result.scenario.steps}."
    )
    display.show(plots.limiting_size_curve(result), page.finding, "limit-chart")
    if gap := diagnose(result).value:
        st.markdown(gap)
    edge = " β/γ is off the scale, so its points stand at the right edge." if summary["r0"] > 1e6 else ""
    st.caption(
        "The curve depends on β and γ only through their ratio. The diamond takes account of how many contacts "
        f"each investor has, but assumes that links are otherwise random.{edge}"
    )
