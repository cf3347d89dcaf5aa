"""Setting up runs (networks, first memes) and simulating them side by side."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.core.caching import cached
from epiexp.core.progress import Progress, partial_progress
from epiexp.core.streams import batches, stream
from epiexp.models.market import engine
from epiexp.models.market.copying import ReceiverSampler, SenderSampler
from epiexp.models.market.engine import Company, Ideas, Memes
from epiexp.models.market.scenario import DIRECTED_NETWORKS, MAX_VOLUME, OPENING_PRICE, OPENING_SHARES, Market
from epiexp.networks import generators
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import Network

# Separate streams give every network the same first memes and the same fresh ideas.
COPY_STREAM, NETWORK_STREAM, FIRST_MEMES_STREAM, FRESH_IDEAS_STREAM, EXCHANGE_STREAM = range(5)
MAX_SPARSE_DEGREE = 20
"""The highest mean degree at which `ReceiverSampler`, which looks at every link, is the quicker sampler."""
IDEA_BLOCK_SIZE = 64
"""Fresh ideas are drawn for this many turns at a time."""
CHUNK_SIZE = 40_000
"""The most turns × traders in a chunk of turns. A larger chunk would not fit in the processor's cache."""


def network_of(scenario: Market, seed: int, run: int) -> Network:
    return scenario.network if isinstance(scenario.network, Network) else _generate(scenario, seed, run)


@cached(megabytes=1, size=lambda network: network.nbytes)  # An animated run asks for its network twice.
def _generate(scenario: Market, seed: int, run: int) -> Network:
    rng, degree = stream(seed, run, NETWORK_STREAM), scenario.connection_probability * (scenario.traders - 1)
    if scenario.network in DIRECTED_NETWORKS:
        return generators.directed_blocks(*scenario.blocks, rng)
    kind = KINDS[str(scenario.network)]
    return kind.build(scenario.traders, degree, rng, *kind.shape(scenario))


class Turn(NamedTuple):
    """The record of one company's trading and copying in one step, with its price and its memes' prices afterwards.

    `prices` has one for each run. `bought` and `beliefs` have shape (runs × traders,), and the other arrays index them.
    """

    step: int
    stock: int
    prices: list[int]
    bought: Integers
    beliefs: Integers
    senders: Integers
    receivers: Integers
    innovators: Integers
    """The traders who had a fresh idea, which happens after the copying."""


class MarketBatch:
    """A batch of runs of a market scenario, set up and then simulated side by side, turn by turn.

    With several companies a batch must be a single run, because each run takes the companies in its own order.
    """

    def __init__(self, scenario: Market, seed: int, runs: range) -> None:
        def streams(purpose: int) -> list[np.random.Generator]:
            return [stream(seed, run, purpose) for run in runs]

        self.scenario = scenario
        self._idea_rngs, self._rngs = streams(FRESH_IDEAS_STREAM), streams(EXCHANGE_STREAM)
        sampler_class = ReceiverSampler if scenario.links <= MAX_SPARSE_DEGREE * scenario.traders else SenderSampler
        self.copy_sampler = sampler_class([network_of(scenario, seed, run) for run in runs], streams(COPY_STREAM))
        everyone, first_rngs = len(runs) * scenario.traders, streams(FIRST_MEMES_STREAM)
        self.cash: Integers = np.full(everyone, scenario.opening_cash)
        self.companies = []
        for _ in range(scenario.stocks):
            uniforms = np.concatenate([rng.random(scenario.traders) for rng in first_rngs])
            memes = Memes(
                price=engine.price_near(OPENING_PRICE, uniforms),
                volume=np.concatenate([rng.integers(MAX_VOLUME + 1, size=scenario.traders) for rng in first_rngs]),
                successes=np.zeros(everyone, np.int64),
            )
            quote, shares = np.full(everyone, OPENING_PRICE), np.full(everyone, OPENING_SHARES)
            self.companies.append(Company([OPENING_PRICE] * len(runs), quote, shares, memes))

    def turns(self) -> Iterator[Turn]:
        """Simulate and yield each company's turn in each step. Step 0 is the opening state, with no trades."""
        scenario, nobody = self.scenario, np.empty(0, np.int64)
        for stock, company in enumerate(self.companies):
            beliefs = company.memes.price.copy()
            yield Turn(0, stock, company.prices, np.zeros_like(self.cash), beliefs, nobody, nobody, nobody)
        weights, ideas_by_turn = engine.copy_weights(scenario, scenario.steps), self._fresh_ideas()
        # One number rounds the price, and one sets the company's place in the step's order.
        uniforms = np.stack([rng.random((scenario.steps, scenario.stocks, 2)) for rng in self._rngs], axis=2)
        first_traders = np.arange(0, len(self.cash), scenario.traders)
        # These are arrays, because NumPy would otherwise convert them at every turn.
        mutation, possible_errors = np.array(scenario.mutation), np.array(2 * scenario.mutation + 1, float)
        for step, order in enumerate(uniforms[:, :, 0, 1].argsort(axis=1).tolist()):
            for stock in order:
                company = self.companies[stock]
                memes = company.memes
                bought = engine.trade(company, self.cash)
                demands = np.add.reduceat(bought, first_traders).tolist()
                change = engine.move_price(company, demands, scenario, uniforms[step, stock, :, 0].tolist())
                engine.update_successes(memes, bought * change)

                senders, receivers, error = self.copy_sampler.draw_copies(weights[memes.successes])
                errors = (error * possible_errors).astype(np.int64) - mutation
                engine.imitate(memes, senders, receivers, errors)

                ideas = next(ideas_by_turn)
                engine.innovate(company, ideas)
                yield Turn(
                    step + 1, stock, company.prices, bought, memes.price.copy(), senders, receivers, ideas.trader
                )

    def chunks(self) -> Iterator[list[Turn]]:
        """Yield the turns many at a time. Recording them together spares most of NumPy's cost per call."""
        turns = self.turns()
        while chunk := list(islice(turns, max(CHUNK_SIZE // len(self.cash), 1))):
            yield chunk

    def _fresh_ideas(self) -> Iterator[Ideas]:
        traders = self.scenario.traders
        while True:
            columns = []
            for run, rng in enumerate(self._idea_rngs):
                slots = generators.successes(IDEA_BLOCK_SIZE * traders, self.scenario.fresh_ideas, rng)
                turn, trader = np.divmod(slots, traders)
                volume, uniform = rng.integers(MAX_VOLUME + 1, size=len(slots)), rng.random(len(slots))
                columns.append((turn, run * traders + trader, volume, uniform))
            turn, *ideas = map(np.concatenate, zip(*columns, strict=True))
            order = turn.argsort(kind="stable")
            trader, volume, uniform = (each[order] for each in ideas)
            premium = engine.price_near(OPENING_PRICE, uniform) - OPENING_PRICE
            for start, end in pairwise(turn[order].searchsorted(np.arange(IDEA_BLOCK_SIZE + 1)).tolist()):
                now = slice(start, end)
                yield Ideas(trader[now], volume[now], uniform[now], premium[now])

    def wealth(self) -> Floats:
        """Return the value in cents of each trader's cash and shares at current prices, shape (runs, traders)."""
        holdings = sum(company.shares * company.quote.astype(float) for company in self.companies)
        return (self.cash + holdings).reshape(-1, self.scenario.traders)


class MarketHistory(NamedTuple):
    """The history of all runs. Final `wealth` has shape (runs, traders), and the rest (runs, steps + 1, stocks)."""

    price: Integers
    volume: Integers
    demand: Integers
    lowest_belief: Integers
    highest_belief: Integers
    wealth: Floats


Observer = Callable[[range, Sequence[Turn]], None]
"""A callback that is given a batch of runs, and some of its turns as they are simulated."""


def simulate_history(
    scenario: Market, runs: int, seed: int, progress: Progress, observer: Observer | None = None
) -> MarketHistory:
    series = np.zeros((5, runs, scenario.steps + 1, scenario.stocks), np.int64)
    wealth = np.empty((runs, scenario.traders))
    batch_size = min(8_000 // scenario.traders, 1_000_000 // (scenario.links + 1)) if scenario.stocks == 1 else 1
    for batch in batches(runs, batch_size):
        simulation, report = MarketBatch(scenario, seed, batch), partial_progress(progress, batch, runs)
        for chunk in simulation.chunks():
            steps, stocks, prices, *arrays = list(zip(*chunk, strict=True))[:5]
            bought, beliefs = (np.concatenate(each).reshape(len(chunk), len(batch), -1) for each in arrays)
            totals = (
                prices,
                np.abs(bought).sum(axis=2),
                bought.sum(axis=2),
                beliefs.min(axis=2),
                beliefs.max(axis=2),
            )
            series[:, batch.start : batch.stop, steps, stocks] = np.swapaxes(totals, 1, 2)
            if observer:
                observer(batch, chunk)
            report(steps[-1] / scenario.steps)
        wealth[batch.start : batch.stop] = simulation.wealth()
    price, volume, demand, lowest, highest = series
    return MarketHistory(price, volume, demand, lowest, highest, wealth)
