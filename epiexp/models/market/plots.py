"""The market model's charts. They show single runs: an average of runs that are out of phase has no cycles."""

import dataclasses
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from epiexp.charts import style
from epiexp.charts.line_labels import label_at
from epiexp.charts.style import Chart, Layout, Style, Trace, axis, band, chart, joined_lines, line, stable_axis_top
from epiexp.core.arrays import Floats, Integers
from epiexp.models.market import engine
from epiexp.models.market.cycles import swings
from epiexp.models.market.scenario import MAX_VOLUME, OPENING_PRICE, OPENING_SHARES, Market, shown_indices
from epiexp.models.market.statistics import MarketStatistics

PRICE = Style("Price", style.PURPLE)
BOOM, BUST = Style("Boom", style.AMBER), Style("Bust", style.BLUE)
BELIEFS = Style("Range of beliefs", style.GREY)
PRICE_AXIS_TOPS = (25, 50, 100)
MIN_FAMILY_SHARE, MAX_FAMILIES = 0.1, 60


def prices(result: MarketStatistics, shown_run: int = 1, shown_stock: int = 1) -> Chart:
    """Plot one run's price, with booms, busts, the range of beliefs, and volume."""
    run, stock = shown_indices(result.scenario, result.runs, shown_run, shown_stock)
    ledger, steps = result.ledger, result.scenario.all_steps
    low, high = (belief[run, :, stock] / 100 for belief in (ledger.lowest_belief, ledger.highest_belief))
    price, top = ledger.price[run, :, stock], _price_top(ledger.price[run])
    # The beliefs have the plot's shading, so booms and busts are a strip along its top.
    strip = [trace | {"meta": style.MARK} for trace in _boom_bust_shading(price, top, 0.96 * top, 0.9)]
    traces = [
        *strip,
        band(steps, low, high, BELIEFS),
        line(steps, price / 100, PRICE, 2.6, legendrank=1, meta=style.MAIN),
    ]
    for look, side in ((BOOM, "left"), (BUST, "right")):
        key = label_at(
            0.3 * result.scenario.steps,
            top,
            f"■ {look.label}" * bool(swings(price)),
            style.translucent(look.color, 0.9),
        )
        traces.append(key | {"textposition": f"top {side}", "legendgroup": look.label, "meta": style.MARK})
    middle = slice(len(steps) // 2, None)  # The band's name stands over the highest belief of the second half.
    name = label_at(
        result.scenario.steps, min(high[middle].max(), 0.85 * top), f"Grey: {BELIEFS.label.lower()}", BELIEFS.color
    )
    traces.append(name | {"textposition": "top left", "legendgroup": BELIEFS.label})
    if result.scenario.stocks > 1:
        others = np.delete(ledger.price[run], stock, axis=1).T / 100
        traces.append(joined_lines(steps, others, Style("Other companies", style.GREY, "dot"), 1))
    volume = ledger.volume[run, :, stock] / result.scenario.traders
    shaded = {"fill": "tozeroy", "fillcolor": style.translucent(style.GREY, 0.4), "showlegend": False}
    traces.append(line(steps, volume, Style("Shares traded per trader", style.GREY), 0.5, yaxis="y2", **shaded))
    below = axis("Volume", range=[0, MAX_VOLUME], tickvals=[500], hoverformat=".0f")
    return _stacked_panels(result, traces, _price_axis(top), below, 0.17)


def four_networks(results: Mapping[str, MarketStatistics], run: int, stock: int) -> Chart:
    """Plot one run's price for each named result, in panels on one scale."""
    series = {name: result.ledger.price[run, :, stock] for name, result in results.items()}
    top = _price_top(*series.values())
    titled = {name: _price_over_swings(each, top, 2) for name, each in series.items()}
    return style.panels(titled, _time_axis(next(iter(results.values()))), _price_axis(top), height=430)


def small_charts(prices: Sequence[Integers]) -> list[Chart]:
    """Plot each series of prices as a small panel, all on one scale."""
    top = _price_top(*prices)
    x, y = style.time_axis("Step", len(prices[0]) - 1), _price_axis(top)
    panels = (_price_over_swings(each, top, 1.8, meta=style.MAIN) for each in prices)
    key = ", ".join(f'<span style="color:{each.color}">{each.label.lower()}</span>' for each in (BOOM, BUST))
    return [style.as_small_panel(chart(traces, xaxis=x, yaxis=y), f"Price: {key}") for traces in panels]


def family_shares(result: MarketStatistics, steps: Integers, families: Integers, run: int, stock: int) -> Chart:
    """Plot the share of traders in each family that ever grew large, stacked in order of birth, below the price."""
    counts_by_step = [dict(zip(*np.unique(row, return_counts=True), strict=True)) for row in families]
    peaks: dict[int, int] = {}
    for counts in counts_by_step:
        large = (family for family, count in counts.items() if count >= MIN_FAMILY_SHARE * families.shape[1])
        peaks.update({family: max(counts[family], peaks.get(family, 0)) for family in large})
    palette = cycle([style.BLUE, style.VERMILION, style.GREEN, style.AMBER, style.SKY, style.PURPLE])
    colors = dict(zip(sorted(peaks, key=lambda family: -peaks[family])[:MAX_FAMILIES], palette, strict=False))
    traces, bottom = [], np.zeros(len(steps))
    for number, family in enumerate(sorted(colors), 1):
        share = np.array([counts.get(family, 0) for counts in counts_by_step]) / families.shape[1]
        alive = np.flatnonzero(share)
        lifetime, trace_style = slice(max(alive[0] - 1, 0), alive[-1] + 2), Style(f"Family {number}", colors[family])
        solid = {"fillcolor": style.translucent(trace_style.color, 0.85), "hoverinfo": "name", "hoveron": "fills"}
        traces.append(
            band(steps[lifetime], bottom[lifetime], (bottom + share)[lifetime], trace_style, yaxis="y2", **solid)
        )
        bottom = bottom + share
    rest = band(steps, bottom, np.ones(len(steps)), Style("Small families", style.GREY), yaxis="y2", showlegend=True)
    below = style.share_axis("Share of traders")
    drawn = _below_price(result, run, stock, [rest, *traces], below)
    drawn["layout"]["hovermode"] = "closest"
    return drawn


def holdings(result: MarketStatistics, run: int, stock: int) -> Chart:
    """Plot the traders' cash, and their shares of one company, below its price."""
    ledger, scenario = result.ledger, result.scenario
    spent = (ledger.demand[run, 1:] * ledger.price[run, :-1].astype(float)).sum(axis=1).cumsum()
    cash = scenario.opening_cash - np.append(0, spent) / scenario.traders
    shares = OPENING_SHARES + ledger.demand[run, :, stock].cumsum() / scenario.traders
    styles = Style("Shares held", style.VERMILION), Style("Shares that the cash would buy", style.BLUE, "dash")
    amounts = shares, cash / ledger.price[run, :, stock]
    traces = [
        line(result.scenario.all_steps, each, trace_style, 2, yaxis="y2")
        for each, trace_style in zip(amounts, styles, strict=True)
    ]
    return _below_price(result, run, stock, traces, axis("Shares per trader", rangemode="tozero", hoverformat=",.0f"))


def wealth_by_group(result: MarketStatistics) -> dict[str, Floats]:
    """Each group's final wealth as a multiple of the opening wealth. Each array has shape (runs, traders in group)."""
    scenario = result.scenario
    opening = scenario.opening_cash + scenario.stocks * OPENING_SHARES * OPENING_PRICE
    names = {"groups": ("Group 1", "Group 2"), "influencers": ("Influencers", "Followers")}.get(str(scenario.network))
    if not names:
        return {"Traders": result.ledger.wealth / opening}
    parts = np.split(result.ledger.wealth / opening, scenario.blocks[0][:1], axis=1)
    return {name: part for name, part in zip(names, parts, strict=True) if part.size}


def wealth(result: MarketStatistics) -> Chart:
    """Plot a histogram of final wealth for each group of traders."""
    groups = wealth_by_group(result)
    edges = np.histogram_bin_edges(np.concatenate([each.ravel() for each in groups.values()]), 40)
    traces = []
    for (name, each), color, dash in zip(
        groups.items(), (style.BLUE, style.VERMILION), ("solid", "dash"), strict=False
    ):
        shares = np.histogram(each, edges)[0] / each.size
        filled = {"fill": "tozeroy", "fillcolor": style.translucent(color, 0.2), "showlegend": True}
        traces.append(line(edges.repeat(2)[1:-1], shares.repeat(2), Style(name, color, dash), 2, **filled))
    x = axis("Final wealth ÷ opening wealth", hoverformat=".2f")
    return chart(traces, xaxis=x, yaxis=axis("Share of the group", tickformat=".0%", rangemode="tozero"))


def copy_probability(scenario: Market) -> Chart:
    """Plot the chance of a copy against a meme's successes, under both readings of the paper's equation 6."""
    successes = np.arange(max(13, int(2 * scenario.midpoint) + 1))
    traces = []
    for rule, color, dash in (("described", style.BLUE, "solid"), ("printed", style.GREY, "dash")):
        weights = engine.copy_weights(dataclasses.replace(scenario, copy_rule=rule), len(successes) - 1)
        in_use = rule == scenario.copy_rule
        trace_style = Style(f"As {rule} (in use)" if in_use else f"As {rule}", color, dash)
        traces.append(line(successes, -np.expm1(-weights), trace_style, 3.5 if in_use else 1.5))
    return chart(traces, height=260, xaxis=axis("Successes c"), yaxis=style.share_axis("Chance of a copy"))


def _below_price(result: MarketStatistics, run: int, stock: int, traces: list[Trace], below: Layout) -> Chart:
    price = result.ledger.price[run, :, stock]
    top = _price_top(price)
    above = _price_over_swings(price, top, 2, legendrank=1)
    return _stacked_panels(result, above + traces, _price_axis(top), below, 0.6, height=430)


def _stacked_panels(
    result: MarketStatistics,
    traces: list[Trace],
    above: Layout,
    below: Layout,
    split: float,
    height: int = 420,
) -> Chart:
    return chart(
        traces,
        height=height,
        xaxis=_time_axis(result) | {"anchor": "y2"},
        yaxis=above | {"domain": [split + 0.06, 1]},
        yaxis2=below | {"domain": [0, split]},
    )


def _price_over_swings(price: Integers, top: float, width: float, **more: object) -> list[Trace]:
    return [*_boom_bust_shading(price, top), line(np.arange(len(price)), price / 100, PRICE, width, **more)]


def _boom_bust_shading(price: Integers, top: float, bottom: float = 0, opacity: float = 0.16) -> list[Trace]:
    traces, found = [], swings(price)
    for trace_style in (BOOM, BUST):
        spans = [(swing.start, swing.end) for swing in found if swing.boom == (trace_style is BOOM)] or [(0, 0)]
        fill = {"fill": "toself", "fillcolor": style.translucent(trace_style.color, opacity), "hoverinfo": "skip"}
        traces.append(line(np.repeat(spans, 2), [bottom, top, top, bottom] * len(spans), trace_style, 0, **fill))
    return traces


def _time_axis(result: MarketStatistics) -> Layout:
    return style.time_axis("Step", result.scenario.steps)


def _price_top(*prices: Integers) -> float:
    """Choose the top of a price axis, in dollars, for prices in cents."""
    return stable_axis_top(max(each.max() for each in prices) / 100, PRICE_AXIS_TOPS)


def _price_axis(top: float) -> Layout:
    return axis("Price", range=[0, top], tickprefix="$", hoverformat=".2f")
