"""The market page's views, and the sentence above them."""

import numpy as np
import streamlit as st

from epiexp.core.scenario import Runs
from epiexp.core.units import percent
from epiexp.models.market import plots, scenes
from epiexp.models.market.model import sentence
from epiexp.models.market.replay import families
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market, Shown
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import numbered_control
from epiexp.ui.frame import display
from epiexp.ui.hosting.running import replaying
from epiexp.ui.model_page.page import main_chart
from epiexp.ui.model_page.visit import Visit
from epiexp.ui.stage import play

PRESETS = {
    "unconnected": "Unconnected (p = 0)",
    "half-connected": "Half linked (p = 0.5)",
    "fully-connected": "All linked (p = 1)",
    "two-groups": "Two groups",
}


class MarketVisit(Visit[Market, MarketResult]):
    """Charts show one run, and need not wait for those after it."""

    def sentence(self) -> str:
        return sentence(*self.shown)

    @property
    def runs_charted(self) -> int:
        return min(self.settings.of(Shown).shown_run, self.runs)

    @property
    def place(self) -> tuple[int, int]:
        """The run and the stock that are shown, counted from 0."""
        return self.runs_charted - 1, min(self.settings.of(Shown).shown_stock, self.scenario.stocks) - 1

    @property
    def shown(self) -> tuple[MarketResult, int, int]:
        return self.charted, *self.place


def shown_controls(settings: Settings) -> None:
    numbered_control(settings, names_in(Shown).shown_stock, settings.of(Market).stocks)
    numbered_control(settings, names_in(Shown).shown_run, settings.of(Runs).runs)


def prices(visit: MarketVisit) -> None:
    main_chart(visit)
    st.caption(
        "Each trader acts on a *meme*, a belief about the price, and copies memes that have just made money. Shown is "
        f"run {visit.runs_charted} of {visit.runs}; the figures are means of all. Volume is shares traded per "
        "trader. This is a teaching model, and forecasts nothing."
    )


def network(visit: MarketVisit) -> None:
    play(replaying(scenes.traders, *visit.shown), "market-player")


def four_networks(visit: MarketVisit) -> None:
    shown_run, stock = visit.place
    scenarios = [visit.scenario.changed(Market.presets[name]) for name in PRESETS]
    results = dict(zip(PRESETS.values(), visit.variants(scenarios, visit.runs_charted), strict=True))
    alt = " ".join(f"{name}: {sentence(result, shown_run, stock)}" for name, result in results.items())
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
