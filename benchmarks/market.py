"""The market engine beside the literal rule, and how it scales."""

from functools import partial
from random import Random

from benchmarks.timing import seconds
from epiexp import Market, simulate
from epiexp.models.market import rule
from epiexp.models.market.runs import network_of

if __name__ == "__main__":
    for p in (0.02, 0.1, 0.5, 1):
        market = Market(connection_probability=p)
        listeners = network_of(market, 1, 0).neighbours()
        plain, alone = (
            seconds(partial(rule.run, market, listeners, Random(1))),
            seconds(partial(simulate, market, 1), 5),
        )
        five, twenty = (seconds(partial(simulate, market, runs), 3) / runs for runs in (5, 20))
        print(
            f"p = {p}: plain loop {plain:.2f} s. One run {alone:.3f} s, {plain / alone:.0f}×; "
            f"in five {plain / five:.0f}×; in twenty {plain / twenty:.0f}×."
        )
    for p in (0.02, 0.5):
        small, large = (Market(connection_probability=p, traders=traders) for traders in (300, 3000))
        ratio = seconds(partial(simulate, large, 1)) / seconds(partial(simulate, small, 1), 5)
        print(f"p = {p}, 3,000 traders: {large.links / small.links:.0f}× the links, {ratio:.1f}× the time.")
