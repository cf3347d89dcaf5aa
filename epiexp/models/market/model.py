"""How the market model presents itself, and its results in words."""

from epiexp.charts.animation import NetworkAnimation
from epiexp.core.progress import Progress
from epiexp.core.units import percent
from epiexp.models.market.animations import BeliefRecorder
from epiexp.models.market.comparison import NETWORK_COMPARISON
from epiexp.models.market.cycles import SWING, count_cycles
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market, shown_indices
from epiexp.models.model import Model, animation_megabytes, batch_megabytes
from epiexp.models.result import HeadlineMetric
from epiexp.networks.network import Network


def sentence(result: MarketResult, shown_run: int = 1, shown_stock: int = 1) -> str:
    price = result.shown_price(shown_run, shown_stock)
    cycles, low, high = count_cycles(price), _dollars(price.min()), _dollars(price.max())
    if low == high:
        return f"The price never moves from {low}."
    if cycles:
        times = {1: "once", 2: "twice"}.get(cycles, f"{cycles} times")
        return f"The price booms and busts {times} in {len(price) - 1:,} steps, between {low} and {high}."
    if 100 * price.max() < (100 + SWING) * price.min():
        return f"The price holds steady, between {low} and {high}."
    return f"The price moves between {low} and {high}, with no full cycle of boom and bust."


def headline_metrics(result: MarketResult, shown_run: int = 1, shown_stock: int = 1) -> dict[str, HeadlineMetric]:
    """Return the numbers of the one run that the chart and the sentence show."""
    place = shown_indices(result.scenario, result.runs, shown_run, shown_stock)
    value = {name: float(values[place]) for name, values in result.statistics.items()}
    cycle = f"Cycles: a rise of {SWING}% from a low, then a fall of {SWING}% from the high."
    volatility = "Volatility: the standard deviation of the change in log price per step."
    drawdown = "The largest drawdown: the deepest fall from an earlier high."
    return {
        "Cycles": HeadlineMetric(value["cycles"], "{:.0f}".format, cycle, title="Booms and busts"),
        "Volatility": HeadlineMetric(value["volatility"], "{:.2%}".format, volatility, title="Usual change in a step"),
        "Largest drawdown": HeadlineMetric(value["largest_drawdown"], percent, drawdown, title="Deepest fall"),
    }


def simulate_animated(
    scenario: Market, runs: int, seed: int, progress: Progress, shown_run: int = 1, shown_stock: int = 1
) -> tuple[MarketResult, NetworkAnimation]:
    watched = BeliefRecorder(scenario, seed, *shown_indices(scenario, runs, shown_run, shown_stock))
    return MarketResult.simulate(scenario, runs, seed, "epiexp", progress, watched), watched.animation()


CAPTION = (
    "Each trader acts on a *meme*, a belief about the price, and copies memes that have just made money. A belief is "
    "“near” the price within 2%, and “far” from it past 10%. The grey band holds all beliefs, and volume is shares "
    "traded per trader. All this is of one run. It is a teaching model, and forecasts nothing."
)


def _dollars(cents: int) -> str:
    return f"${cents / 100:,.2f}"


def _copies_often(market: Market) -> bool:
    """Whether copying is so frequent that the engine may weigh every link in every turn."""
    return market.copy_rule == "printed" or market.midpoint < 4


def seconds(market: Market, runs: int) -> float:
    a_turn = 1e-5 + 2e-7 * market.traders + (8e-9 if _copies_often(market) else 8e-10) * market.links
    batches = runs if market.stocks > 1 else 1 + runs * market.traders // 8000
    return runs * 4e-8 * market.links + market.steps * market.stocks * (1.3e-4 * batches + runs * a_turn)


def megabytes(market: Market, runs: int) -> float:
    on_links = (4.5e-5 if _copies_often(market) else 2.7e-5) * market.links
    batch = batch_megabytes(runs * (market.traders + market.links))
    return max(on_links, batch) + animation_megabytes(market.traders, market.steps)


MODEL = Model(
    scenario=Market,
    result=MarketResult,
    seconds=seconds,
    megabytes=megabytes,
    links_built=lambda market: 0 if isinstance(market.network, Network) else market.links,
    max_page_links=5_500_000,
    label="Market",
    title="Booms and busts",
    question="Traders copy the beliefs that have just made money. Why does linking them make the price swing?",
    orientation=(
        "Traders (dots) copy the beliefs that have just made money, as in Berryman, Johnson and Abbott's paper. "
        "Try fewer links."
    ),
    sentence=sentence,
    headline_metrics=headline_metrics,
    caption=lambda result, **shown: CAPTION,
    simulate_animated=simulate_animated,
    network_comparison=NETWORK_COMPARISON,
    main_fields=("connection_probability", "mutation", "fresh_ideas", "network"),
    default_sweep=("connection_probability",),
)
