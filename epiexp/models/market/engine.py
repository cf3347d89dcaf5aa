"""Simulate a market step for one company, for many runs at once; `rule.py` has it as a plain loop.

The traders' arrays have shape (runs × traders,). Most of a step's time is NumPy's cost per call, which is lowest for
flat arrays of one length.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Array, Floats, Integers
from epiexp.models.market.scenario import MAX_VOLUME, PRICE_SPREAD, Market

MAX_PRICE = 10**9
"""The highest price, in cents. With the limits on steps and companies, it keeps every balance within 64 bits."""
NO_SUCCESSES, MIN_PRICE = np.array(0), np.array(1)
"""These constants are arrays, because NumPy would otherwise convert them at every turn."""


@dataclass
class Memes:
    """Every trader's `Meme` about one company, as arrays."""

    price: Integers
    volume: Integers
    successes: Integers


@dataclass
class Company:
    """One company's state in a batch of runs: its price, and each trader's shares and meme."""

    prices: list[int]
    """The company's price in each run."""
    quote: Integers
    """The same prices, repeated for each trader, shape (runs × traders,)."""
    shares: Integers
    memes: Memes


class Ideas(NamedTuple):
    """Some fresh ideas, and the traders who have them."""

    trader: Integers
    volume: Integers
    uniform: Floats
    """The uniform numbers from which `price_near` sets the ideas' prices."""
    premium: Integers
    """Each idea's price minus the company's. It spares calling `price_near` while the latter exceeds PRICE_SPREAD."""


def trade(company: Company, cash: Integers) -> Integers:
    """Trade with the dealer, and return the shares bought. Traders buy below their meme's price, and sell above it."""
    wanted = np.sign(company.memes.price - company.quote) * company.memes.volume
    bought = np.maximum(np.minimum(wanted, cash // company.quote), -company.shares)
    cash -= bought * company.quote
    company.shares += bought
    return bought


def move_price(company: Company, demands: list[int], scenario: Market, uniforms: list[float]) -> Integers:
    """Update the price S in each run, and return its change by trader.

    The new price is S·exp(impact · net shares bought / (500 · traders)), rounded at random.
    """
    impact_per_share, prices = scenario.price_impact / (MAX_VOLUME / 2 * scenario.traders), []
    for price, demand, uniform in zip(company.prices, demands, uniforms, strict=True):
        # `math.exp` is not used, because it may differ from NumPy's in the last bit and so change a released run.
        exact = price * float(np.exp(demand * impact_per_share))
        prices.append(min(max(int(exact + uniform), 1), MAX_PRICE))
    before = company.quote
    company.prices, company.quote = prices, np.array(prices).repeat(scenario.traders)
    return company.quote - before


def update_successes(memes: Memes, profit: Integers) -> None:
    """Add a success to each meme that made a profit, and take one away from each that made a loss."""
    memes.successes = np.maximum(memes.successes + np.sign(profit), NO_SUCCESSES)


def copy_weights(scenario: Market, most_successes: int) -> Floats:
    """Tabulate the rate of copying, −ln(1 − p), for each count c of successes.

    p(c) = 1/(1 + exp(midpoint − c)), or its mirror image under the copy rule "printed".
    """
    excess = np.arange(most_successes + 1) - scenario.midpoint
    return np.logaddexp(0, excess if scenario.copy_rule == "described" else -excess)


def imitate(memes: Memes, senders: Integers, receivers: Integers, errors: Integers) -> None:
    """Replace the receivers' memes with inexact copies. Of several for one receiver, the last wins."""
    price = np.maximum(memes.price[senders] + errors, MIN_PRICE)
    adopt(memes, receivers, price, memes.volume[senders])


def innovate(company: Company, ideas: Ideas) -> None:
    """Replace some traders' memes with fresh ideas near the company's price."""
    quote = company.quote[ideas.trader]
    price = quote + ideas.premium if min(company.prices) > PRICE_SPREAD else price_near(quote, ideas.uniform)
    adopt(company.memes, ideas.trader, price, ideas.volume)


def adopt(memes: Memes, traders: Integers, price: Integers, volume: Integers) -> None:
    """Give some traders a meme that has yet to prove itself."""
    memes.price[traders] = price
    memes.volume[traders] = volume
    memes.successes[traders] = NO_SUCCESSES


def price_near(price: Integers | int, uniforms: Array) -> Integers:
    """Turn uniform numbers into prices, uniform on the whole cents within PRICE_SPREAD of `price`, and at least 1."""
    lowest = np.maximum(price - PRICE_SPREAD, 1)
    return lowest + (uniforms * (price + PRICE_SPREAD + 1 - lowest)).astype(np.int64)
