"""How the market model presents itself, and its results in words."""

from epiexp.charts.scene import Scene
from epiexp.core.progress import Progress
from epiexp.core.units import percent
from epiexp.models.market.cycles import SWING, count_cycles
from epiexp.models.market.kinds import SIDE_BY_SIDE
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market, shown_place
from epiexp.models.market.scenes import Watched
from epiexp.models.model import Model
from epiexp.models.result import Reading


def sentence(result: MarketResult, shown_run: int = 1, shown_stock: int = 1) -> str:
    run, stock = shown_place(result.scenario, result.runs, shown_run, shown_stock)
    price = result.ledger.price[run, :, stock]
    cycles, low, high = count_cycles(price), _dollars(price.min()), _dollars(price.max())
    if low == high:
        return f"The price never moves from {low}."
    if cycles:
        times = {1: "once", 2: "twice"}.get(cycles, f"{cycles} times")
        return f"The price booms and busts {times} in {len(price) - 1:,} steps, between {low} and {high}."
    if 100 * price.max() < (100 + SWING) * price.min():
        return f"The price holds steady, between {low} and {high}."
    return f"The price moves between {low} and {high}, with no full cycle of boom and bust."


def readings(result: MarketResult, shown_run: int = 1, shown_stock: int = 1) -> dict[str, Reading]:
    """Of the run that the chart and the sentence show."""
    place = shown_place(result.scenario, result.runs, shown_run, shown_stock)
    value = {name: float(values[place]) for name, values in result.statistics.items()}
    return {
        "Cycles": Reading(
            value["cycles"], "{:.0f}".format, f"A rise of {SWING}% from a low, then a fall of {SWING}% from the high."
        ),
        "Volatility": Reading(
            value["volatility"], "{:.2%}".format, "The standard deviation of the change in log price per step."
        ),
        "Largest drawdown": Reading(value["largest_drawdown"], percent, "The deepest fall from an earlier high."),
    }


def watch(
    scenario: Market, runs: int, seed: int, progress: Progress, shown_run: int = 1, shown_stock: int = 1
) -> tuple[MarketResult, Scene]:
    watched = Watched(scenario, seed, *shown_place(scenario, runs, shown_run, shown_stock))
    return MarketResult.simulate(scenario, runs, seed, "epiexp", progress, watched), watched.scene()


CAPTION = (
    "Each trader acts on a *meme*, a belief about the price, and copies memes that have just made money. A belief is "
    "“near” the price within 2%, and “far” from it past 10%. The grey band holds all beliefs, and volume is shares "
    "traded per trader. All this is of one run. It is a teaching model, and forecasts nothing."
)


def _dollars(cents: int) -> str:
    return f"${cents / 100:,.2f}"


MODEL = Model(
    scenario=Market,
    result=MarketResult,
    label="Market",
    title="Booms and busts",
    question="Traders copy the beliefs that have just made money. Why does linking them make the price swing?",
    sentence=sentence,
    readings=readings,
    caption=lambda result: CAPTION,
    watch=watch,
    side_by_side=SIDE_BY_SIDE,
    swept_first=("connection_probability",),
)
