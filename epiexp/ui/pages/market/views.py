"""The market page's views, one function for each, and the state that they share."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from epiexp.core.scenario import RunOptions
from epiexp.core.units import percent
from epiexp.models import costs
from epiexp.models.market import plots
from epiexp.models.market.families import families
from epiexp.models.market.model import sentence
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import ChartOptions, Market
from epiexp.networks.kinds import KINDS
from epiexp.pictures.views import View
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import numbered_control
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import lazy_expander
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.hosting.simulations import ServerSimulator, refuse_if_long
from epiexp.ui.model_page.downloads import table_download
from epiexp.ui.model_page.state import PageState
from epiexp.ui.model_page.views import button_to_view, stage_with_caption
from epiexp.ui.stage.stage import below_stage

PRESETS = {
    "unconnected": "No links (p = 0)",
    "half-connected": "Half linked (p = 0.5)",
    "fully-connected": "All linked (p = 1)",
    "two-groups": "Two groups",
}


SUGGESTED_PROBABILITY, MANY_CONTACTS = 0.02, 100


class MarketPageState(PageState[Market, MarketResult]):
    """The market page's state, which adds the shown company and a hint for densely linked markets."""

    @property
    def shown(self) -> tuple[MarketResult, int, int]:
        """The result, with the run and the company that are shown, counted from 0."""
        return self.charted, self.run, min(self.settings.of(ChartOptions).shown_stock, self.scenario.stocks) - 1

    def hint(self) -> tuple[str, str, Mapping[str, object]] | None:
        market = self.scenario
        moved = {"network", "connection_probability"} & market.non_defaults().keys() or self.settings.view == "kinds"
        if not moved or market.network not in KINDS or (contacts := market.links / market.traders) < MANY_CONTACTS:
            return None
        reason = (
            f"Each trader hears {contacts:,.0f} others, so a good belief reaches everyone within a few steps, and "
            "most kinds of network behave alike."
        )
        kind = "random" if market.network == "groups" else market.network
        changes = {"network": kind, "connection_probability": SUGGESTED_PROBABILITY}
        return reason, f"Try p = {SUGGESTED_PROBABILITY}", changes


def shown_controls(settings: Settings) -> None:
    """Show the controls that choose the company and the run in the charts."""
    numbered_control(settings, "shown_stock", settings.of(Market).stocks)
    numbered_control(settings, "shown_run", settings.of(RunOptions).runs)


def prices(page: MarketPageState) -> None:
    def all_runs(_: Settings) -> None:
        summary, cycles = page.result.summary(), page.result.statistics["cycles"]
        st.markdown(
            f"They have from {cycles.min()} to {cycles.max()} cycles, {summary['cycles']:.1f} on average. The mean "
            f"volatility is {summary['volatility']:.2%}, and the mean of the largest drawdowns is "
            f"{percent(summary['largest_drawdown'])}."
        )

    with stage_with_caption(page):
        lazy_expander(page.settings, "All runs", all_runs)
        button_to_view(page, "Show only the network", "network")


def network(page: MarketPageState) -> None:
    page.stage(View(panels="network"))
    with below_stage():
        button_to_view(page, "Show the price too", "prices")


def four_networks(page: MarketPageState) -> None:
    _, shown_run, stock = page.shown
    scenarios = [page.scenario.changed(Market.presets[name]) for name in PRESETS]
    results = dict(zip(PRESETS.values(), page.variants(scenarios, shown_run + 1), strict=True))
    alt = " ".join(f"{name}: {sentence(result, shown_run + 1, stock + 1)}" for name, result in results.items())
    *first, last = (str(result.statistics["cycles"][shown_run, stock]) for result in results.values())
    page.finding = f"On these four networks, the price booms and busts {', '.join(first)} and {last} times."
    display.show(plots.four_networks(results, shown_run, stock), alt, "networks-chart")
    st.caption("The paper's four networks, with your other settings. The traders start with the same memes in each.")


def memes(page: MarketPageState) -> None:
    """Show which families of memes spread among the traders."""
    refuse_if_long(page.recipe, besides=costs.replay(page.scenario).seconds)
    result, shown_run, stock = page.shown
    with display.progress_bar() as progress:
        steps, family_ids = ServerSimulator(progress).replay(partial(families, result, shown_run, stock), page.scenario)
    largest = np.mean([np.unique(row, return_counts=True)[1].max() for row in family_ids]) / result.scenario.traders
    finding = page.finding = f"At a typical moment, {percent(largest)} of the traders hold beliefs of one family."
    display.show(plots.family_shares(result, steps, family_ids, shown_run, stock), finding, "families-chart")
    st.caption(
        f"A family is every copy that descends from one first or fresh idea. Those that ever reach "
        f"{plots.MIN_FAMILY_SHARE:.0%} get a colour, the largest {plots.MAX_FAMILIES} at most; colours repeat."
    )


def winners(page: MarketPageState) -> None:
    """Show how the traders' final wealth is distributed."""
    result = page.result
    finding = page.finding = " ".join(
        f"{name}: a median of {np.median(each):.2f} times the opening wealth, and {percent((each < 1).mean())} lose."
        for name, each in plots.wealth_by_group(result).items()
    )
    display.show(plots.wealth(result), finding, "wealth-chart")
    st.caption(
        f"Wealth is cash and shares at the last price, in all {result.runs} runs. What traders gain in cash, "
        "the dealer loses."
    )
    table_download(page, "wealth", "Download each trader's wealth", "wealth", rows=result.ledger.wealth.size, columns=4)
    recipe = replace(page.recipe, pinned=None, table="wealth()", figure="")
    share_content().recipe = lambda _: recipe


def why_it_turns(page: MarketPageState) -> None:
    """Show the traders' cash and shares below the price, to explain why booms and busts end."""
    finding = (
        "Optimists buy, profit and are copied, until their cash runs out. Then pessimists sell, profit and are copied, "
        "until their shares run out."
    )
    page.finding = "A boom can last only while traders have cash, and a bust while they have shares."
    display.show(plots.holdings(*page.shown), "The traders' shares and cash, below the price.", "holdings-chart")
    st.caption(f"Where there are cycles, look for each turn near a line's low. {finding}")
