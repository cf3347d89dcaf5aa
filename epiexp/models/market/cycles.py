"""Find booms and busts in a series of prices."""

from typing import NamedTuple

from epiexp.core.arrays import Integers

SWING = 20
"""The percentage by which a price must rise from its running low, and then fall from its high, to make a cycle."""


class Swing(NamedTuple):
    """One boom or bust, by the steps at which it starts and ends."""

    start: int
    end: int
    boom: bool


def swings(prices: Integers) -> list[Swing]:
    """Split prices into booms from a low to a high and busts back down, in turn. The last one may be unfinished."""
    series, turning_points, extreme, rising = prices.tolist(), [], 0, False
    for step, price in enumerate(series):
        is_new_extreme = price > series[extreme] if rising else price < series[extreme]
        if is_new_extreme:
            extreme = step
        elif 100 * abs(price - series[extreme]) >= SWING * series[extreme]:
            turning_points.append(extreme)
            extreme, rising = step, not rising
    ends = [*turning_points[1:], extreme]
    return [
        Swing(start, end, boom=index % 2 == 0)
        for index, (start, end) in enumerate(zip(turning_points, ends, strict=False))
    ]


def count_cycles(prices: Integers) -> int:
    return len(swings(prices)) // 2
