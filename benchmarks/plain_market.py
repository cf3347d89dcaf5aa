"""The market's rules as a plain loop over traders and links: the tests' reference, and the benchmark's peer."""

import math
import random
from dataclasses import dataclass

from epiexp import Market


@dataclass
class Meme:
    price: int
    volume: int
    successes: int = 0


@dataclass
class Trader:
    cash: int
    shares: int
    meme: Meme


def run(scenario: Market, seed: int) -> tuple[list[int], list[int]]:
    """For one company on a random network: the price and the volume after each step."""
    rng, count = random.Random(seed), scenario.traders
    sign = 1 if scenario.copy_rule == "described" else -1

    def fresh_meme(price: int) -> Meme:
        return Meme(rng.randint(max(1, price - 100), price + 100), rng.randint(0, 1000))

    def copy_probability(meme: Meme) -> float:
        return 1 / (1 + math.exp(sign * (scenario.midpoint - meme.successes)))

    price, prices, volumes = 1000, [], []
    traders = [Trader(round(scenario.cash * 5000 * price), 5000, fresh_meme(price)) for _ in range(count)]
    pairs = ((a, b) for a in range(count) for b in range(count) if a != b)
    links = [pair for pair in pairs if rng.random() < scenario.connection_probability]
    for _ in range(scenario.steps):
        orders = [_trade(trader, price) for trader in traders]
        before = price
        price = max(1, int(price * math.exp(scenario.price_impact * sum(orders) / (500 * count)) + rng.random()))
        for trader, bought in zip(traders, orders, strict=True):
            if profit := bought * (price - before):
                trader.meme.successes = max(0, trader.meme.successes + (1 if profit > 0 else -1))

        first: dict[int, tuple[float, Meme]] = {}
        for sender, receiver in links:
            meme = traders[sender].meme
            if (draw := rng.random()) < (chance := copy_probability(meme)):
                # The earliest arrival wins, which gives each link the weight −ln(1 − chance).
                moment = math.log1p(-draw) / math.log1p(-min(chance, 1 - 1e-16))
                if receiver not in first or moment < first[receiver][0]:
                    first[receiver] = moment, meme
        for receiver, (_, meme) in first.items():
            error = rng.randint(-scenario.mutation, scenario.mutation)
            traders[receiver].meme = Meme(max(1, meme.price + error), meme.volume)

        for trader in traders:
            if rng.random() < scenario.fresh_ideas:
                trader.meme = fresh_meme(price)
        prices.append(price)
        volumes.append(sum(map(abs, orders)))
    return prices, volumes


def _trade(trader: Trader, price: int) -> int:
    bought = 0
    if trader.meme.price > price:
        bought = min(trader.meme.volume, trader.cash // price)
    elif trader.meme.price < price:
        bought = -min(trader.meme.volume, trader.shares)
    trader.cash -= bought * price
    trader.shares += bought
    return bought
