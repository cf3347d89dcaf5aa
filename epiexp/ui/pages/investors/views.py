"""The investor page's state, and most of its views."""

from collections.abc import Mapping

import streamlit as st

from epiexp.charts.style import band_caption
from epiexp.core.units import percent, ratio
from epiexp.models.investors import plots
from epiexp.models.investors.diagnosis import diagnose
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.comparison import on_each_kind
from epiexp.networks.network import Network
from epiexp.pictures.views import KindsView, View
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import display
from epiexp.ui.model_page.downloads import transmissions_download
from epiexp.ui.model_page.outcomes import OutbreakPageState, outbreak
from epiexp.ui.model_page.views import button_to_view, pin_in_panels
from epiexp.ui.pages.investors.presets import preset_rates
from epiexp.ui.pages.investors.size import SMALL, sparse_stand_in
from epiexp.ui.stage.stage import below_stage

FOUR_PRESETS = "Wang and Carroll's figure, with the rates of four surveys. Change the network, or immunize some."
MANY_CONTACTS, NEGLIGIBLE = 50, 0.03


class InvestorsPageState(OutbreakPageState[Investors, InvestorsResult]):
    """The state of the investor page, with a smaller stand-in for Networks, and a hint about dense networks."""

    @classmethod
    def as_shown(cls, settings: Settings) -> Settings:
        return settings.with_values(sparse_stand_in(settings))

    def hint(self) -> tuple[str, str, Mapping[str, object]] | None:
        scenario = self.scenario
        moved = {"network", "connection_probability"} & scenario.non_defaults().keys() or self.settings.view == "kinds"
        from_a_fit = self.settings["doubt"] or scenario.delay or scenario.unit != "week"
        if not moved or from_a_fit or scenario.contacts < MANY_CONTACTS or isinstance(scenario.network, Network):
            return None
        if abs(self.result.summary()["peak_infected"] - self.result.mean_field_path[:, 1].max()) > NEGLIGIBLE:
            return None
        reason = (
            f"With {scenario.contacts:,.0f} contacts each, it is as if everyone met everyone, so the kind of "
            "network and p hardly matter."
        )
        return reason, "Try 300 people with 4 contacts", SMALL


def curves(page: InvestorsPageState) -> None:
    with outbreak(page):
        button_to_view(page, "Show only the network", "network")


def network(page: InvestorsPageState) -> None:
    page.stage(View(panels="network"), taps=page.taps())
    with below_stage(), st.container(horizontal=True, vertical_alignment="center"):
        button_to_view(page, "Show the curves too", "curves")
        transmissions_download(page, "Download who infected whom", cases=page.scenario.population)


def kinds(page: InvestorsPageState) -> None:
    page.stage(KindsView())
    below, scenarios = below_stage(), on_each_kind(page.scenario)
    with below:
        results = dict(zip(scenarios, page.simulate(list(scenarios.values()), page.runs), strict=True))
    ratios = (f"{title.lower()} {ratio(result.on_network.r0)}" for title, result in results.items())
    caption = (
        f"Each title gives the mean final size of all {page.runs} runs, with + if they are not over. The lines are "
        f"means by {page.scenario.unit}, and each network shows one run. R₀, from the numbers of contacts alone: "
        f"{', '.join(ratios)}. It does not see whether contacts overlap, which makes interest run into those who have "
        "had it."
    )
    if page.scenario.names_people and isinstance(page.scenario.network, Network):
        caption += " The random network has as many first cases and immunized people, drawn at random."
    below.caption(caption + pin_in_panels(page))


def four_presets(page: InvestorsPageState) -> None:
    scenarios = [page.scenario.changed(rates) for rates in preset_rates(page.settings).values()]
    results = dict(zip(ESTIMATES, page.variants(scenarios, page.runs), strict=True))
    *limits, last = (percent(each.mixing_limit, 1) for each in results.values())
    page.finding = f"In theory, {', '.join(limits)} and {last} of these investors ever take an interest."
    display.show(plots.four_presets(results), page.finding, "presets-chart")
    caption = (
        "Shiller and Pound's four estimates, with your other settings. Institutions and "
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
        f"At β/γ = {ratio(summary['r0'])}, random mixing predicts that {percent(summary['limiting_size'], 1)} ever "
        f"take an interest. {runs} reach {percent(result.curve_summary.size, 1)} by "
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
