"""The market page's views, and the sentence above them."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from epiexp.core.scenario import Runs
from epiexp.core.units import percent
from epiexp.models.market import plots
from epiexp.models.market.families import families
from epiexp.models.market.model import sentence
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market, Shown
from epiexp.networks.kinds import KINDS
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import numbered_control
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import folded
from epiexp.ui.hosting.running import replaying
from epiexp.ui.model_page.page import whole_stage
from epiexp.ui.model_page.visit import Visit
from epiexp.ui.stage.stage import below_stage
from epiexp.ui.stage.staging import Staging

PRESETS = {
    "unconnected": "Unconnected (p = 0)",
    "half-connected": "Half linked (p = 0.5)",
    "fully-connected": "All linked (p = 1)",
    "two-groups": "Two groups",
}


FEW_LINKS, MANY_CONTACTS = 0.02, 100


class MarketVisit(Visit[Market, MarketResult]):
    @property
    def shown(self) -> tuple[MarketResult, int, int]:
        """The result, with the run and the company that are shown, counted from 0."""
        return self.charted, self.run, min(self.settings.of(Shown).shown_stock, self.scenario.stocks) - 1

    def hint(self) -> tuple[str, str, Mapping[str, object]] | None:
        market = self.scenario
        moved = {"network", "connection_probability"} & market.non_defaults().keys() or self.settings.view == "kinds"
        if not moved or market.network not in KINDS or (contacts := market.links / market.traders) < MANY_CONTACTS:
            return None
        reason = (
            f"Each trader hears {contacts:,.0f} others, so a good meme reaches everyone within a few steps, and "
            "most kinds of network behave alike."
        )
        kind = "random" if market.network == "groups" else market.network
        return reason, f"Try p = {FEW_LINKS}", {"network": kind, "connection_probability": FEW_LINKS}


def shown_controls(settings: Settings) -> None:
    numbered_control(settings, names_in(Shown).shown_stock, settings.of(Market).stocks)
    numbered_control(settings, names_in(Shown).shown_run, settings.of(Runs).runs)


def prices(visit: MarketVisit) -> None:
    def all_runs(_: Settings) -> None:
        summary, cycles = visit.result.summary(), visit.result.statistics["cycles"]
        st.markdown(
            f"They have from {cycles.min()} to {cycles.max()} cycles, {summary['cycles']:.1f} on average. The mean "
            f"volatility is {summary['volatility']:.2%}, and the mean of the largest drawdowns is "
            f"{percent(summary['largest_drawdown'])}."
        )

    with whole_stage(visit):
        folded(visit.settings, "All runs", all_runs)


def network(visit: MarketVisit) -> None:
    visit.stage(Staging(shown="network"))


def kinds(visit: MarketVisit) -> None:
    visit.line_up()
    below_stage().caption(
        "The same traders, with about the same number of links, in one run on each kind of network. Below each is "
        "its price by step, with booms shaded amber and busts blue."
    )


def four_networks(visit: MarketVisit) -> None:
    _, shown_run, stock = visit.shown
    scenarios = [visit.scenario.changed(Market.presets[name]) for name in PRESETS]
    results = dict(zip(PRESETS.values(), visit.variants(scenarios, shown_run + 1), strict=True))
    alt = " ".join(f"{name}: {sentence(result, shown_run + 1, stock + 1)}" for name, result in results.items())
    display.show(plots.four_networks(results, shown_run, stock), alt, "networks-chart")
    st.caption("The paper's four networks, with your other settings. The traders start with the same memes in each.")


def memes(visit: MarketVisit) -> None:
    result, shown_run, stock = visit.shown
    steps, held = replaying(families, result, shown_run, stock)
    largest = np.mean([np.unique(row, return_counts=True)[1].max() for row in held]) / result.scenario.traders
    words = f"At a typical moment, the largest family of memes holds {percent(largest)} of the traders."
    display.show(plots.family_shares(result, steps, held, shown_run, stock), words, "families-chart")
    st.caption(
        f"{words} A family is every copy that descends from one first or fresh idea. Those that ever reach "
        f"{plots.SMALLEST_FAMILY:.0%} get a colour, the largest {plots.MOST_FAMILIES} at most; colours repeat."
    )


def winners(visit: MarketVisit) -> None:
    result = visit.result
    words = " ".join(
        f"{name}: a median of {np.median(each):.2f} times the opening wealth, and {percent((each < 1).mean())} lose."
        for name, each in plots.wealth_by_group(result).items()
    )
    display.show(plots.wealth(result), words, "wealth-chart")
    st.caption(
        f"{words} Wealth is cash and shares at the last price, in all {result.runs} runs. What traders gain in cash, "
        "the dealer loses."
    )
    display.csv_button("wealth", result.wealth, "Download each trader's wealth")


def why_it_turns(visit: MarketVisit) -> None:
    words = (
        "Optimists buy, profit and are copied, until their cash runs out. Then pessimists sell, profit and are copied, "
        "until their shares run out."
    )
    display.show(plots.holdings(*visit.shown), "The traders' shares and cash, below the price.", "holdings-chart")
    st.caption(f"Where there are cycles, look for each turn near a line's low. {words}")
