"""The market page's views, and the sentence above them."""

import dataclasses

import numpy as np
import streamlit as st

from epiexp.figures import market as figures
from epiexp.figures import market_scene
from epiexp.figures.style import percent
from epiexp.models.market.cycles import SWING, count_cycles
from epiexp.models.market.replay import families
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market
from epiexp.ui import display
from epiexp.ui.controls import numbered_control
from epiexp.ui.own_network import reading_notes, scenario_with_network
from epiexp.ui.player import play
from epiexp.ui.running import replaying
from epiexp.ui.settings import Settings
from epiexp.ui.visit import Visit

PRESETS = {
    "unconnected": "Unconnected (p = 0)",
    "half-connected": "Half linked (p = 0.5)",
    "fully-connected": "All linked (p = 1)",
    "two-groups": "Two groups",
}


class MarketVisit(Visit[MarketResult]):
    """Charts show one run, and need not wait for those after it."""

    @classmethod
    def of(cls, settings: Settings) -> "MarketVisit":
        scenario = scenario_with_network(settings, Market)
        return cls(settings, scenario, reading_notes(scenario))

    @property
    def runs_charted(self) -> int:
        return min(self.settings.shown_run, self.settings.runs)

    @property
    def place(self) -> tuple[int, int]:
        """The run and the stock that are shown, counted from 0."""
        return self.runs_charted - 1, min(self.settings.shown_stock, self.scenario.stocks) - 1

    @property
    def shown(self) -> tuple[MarketResult, int, int]:
        return self.charted, *self.place


def shown_controls(settings: Settings) -> None:
    numbered_control(settings, "shown_stock", settings.stocks)
    numbered_control(settings, "shown_run", settings.runs)


def sentence(result: MarketResult, run: int, stock: int) -> str:
    price = result._ledger.price[run, :, stock]
    cycles, low, high = count_cycles(price), _dollars(price.min()), _dollars(price.max())
    if low == high:
        return f"The price never moves from {low}."
    if cycles:
        times = {1: "once", 2: "twice"}.get(cycles, f"{cycles} times")
        return f"The price booms and busts {times} in {len(price) - 1:,} steps, between {low} and {high}."
    if 100 * price.max() < (100 + SWING) * price.min():
        return f"The price holds steady, between {low} and {high}."
    return f"The price moves between {low} and {high}, with no full cycle of boom and bust."


def headline(visit: MarketVisit) -> str:
    return sentence(*visit.shown)


def key_figures(result: MarketResult) -> display.Measures:
    summary, cycles = result.summary(), result._statistics["cycles"]
    return {
        "Cycles": (
            summary["cycles"],
            "{:.1f}".format,
            f"A rise of {SWING}% from a low, then a fall of {SWING}% from the high. The mean of {result.runs} runs, "
            f"which have from {cycles.min()} to {cycles.max()}.",
        ),
        "Volatility": (
            summary["volatility"],
            "{:.2%}".format,
            "The standard deviation of the change in log price per step.",
        ),
        "Largest drawdown": (summary["largest_drawdown"], percent, "The deepest fall from an earlier high."),
    }


def prices(visit: MarketVisit) -> None:
    display.main_chart(visit, sentence(*visit.shown), key_figures)
    st.caption(
        "Each trader acts on a *meme*, a belief about the price, and copies memes that have just made money. Shown is "
        f"run {visit.runs_charted} of {visit.settings.runs}; the figures are means of all. Volume is shares traded per "
        "trader. This is a teaching model, and forecasts nothing."
    )


def network(visit: MarketVisit) -> None:
    play(replaying(market_scene.traders, *visit.shown), "market-player")


def four_networks(visit: MarketVisit) -> None:
    shown_run, stock = visit.place
    scenarios = [dataclasses.replace(visit.scenario, **Market.presets[name]) for name in PRESETS]
    results = dict(zip(PRESETS.values(), visit.variants(scenarios, visit.runs_charted), strict=True))
    alt = " ".join(f"{name}: {sentence(result, shown_run, stock)}" for name, result in results.items())
    display.show(figures.four_networks(results, shown_run, stock), alt, "networks-chart")
    st.caption("The paper's four networks, with your other settings. The traders start with the same memes in each.")


def memes(visit: MarketVisit) -> None:
    result, shown_run, stock = visit.shown
    steps, held = replaying(families, result, shown_run, stock)
    largest = np.mean([np.unique(row, return_counts=True)[1].max() for row in held]) / result.scenario.traders
    words = f"At a typical moment, the largest family of memes holds {percent(largest)} of the traders."
    display.show(figures.family_shares(result, steps, held, shown_run, stock), words, "families-chart")
    st.caption(
        f"{words} A family is every copy that descends from one first or fresh idea. Those that ever reach "
        f"{figures.SMALLEST_FAMILY:.0%} get a colour, the largest {figures.MOST_FAMILIES} at most; colours repeat."
    )


def winners(visit: MarketVisit) -> None:
    result = visit.result
    words = " ".join(
        f"{name}: a median of {np.median(each):.2f} times the opening wealth, and {percent((each < 1).mean())} lose."
        for name, each in figures.wealth_by_group(result).items()
    )
    display.show(figures.wealth(result), words, "wealth-chart")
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
    display.show(figures.holdings(*visit.shown), "The traders' shares and cash, below the price.", "holdings-chart")
    st.caption(f"Where there are cycles, look for each turn near a line's low. {words}")


def _dollars(cents: int) -> str:
    return f"${cents / 100:,.2f}"
