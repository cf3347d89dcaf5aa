"""Rank immunization strategies by the infections that they avert with the same doses."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from scipy.special import stdtrit

from epiexp.core.arrays import Integers
from epiexp.models.school.statistics import SchoolStatistics


class StrategyRank(NamedTuple):
    """One row of the ranking: the mean infections that a strategy averts, and whether it ties with the best."""

    strategy: str
    averted: float
    margin: float
    """Half the width of the 95% confidence interval of `averted`."""
    tied_with_best: bool


def rank(unprotected: SchoolStatistics, results: Mapping[str, SchoolStatistics]) -> list[StrategyRank]:
    """Rank strategies, best first. All results must share their seeds, so that runs can be compared in pairs."""
    averted = {name: unprotected.totals - result.totals for name, result in results.items()}
    order = sorted(averted, key=lambda name: -averted[name].mean())
    # The best strategy is picked from these same runs, so the test is corrected for all pairs (Bonferroni).
    significance = 0.05 / math.comb(len(order), 2)

    def rank_of(name: str) -> StrategyRank:
        lead = averted[order[0]] - averted[name]
        tied = bool(lead.mean() <= _confidence_margin(lead, significance))
        return StrategyRank(name, float(averted[name].mean()), _confidence_margin(averted[name], 0.05), tied)

    return [rank_of(name) for name in order]


def _confidence_margin(sample: Integers, significance: float) -> float:
    """Compute half the width of the t interval for a sample's mean."""
    return float(stdtrit(len(sample) - 1, 1 - significance / 2) * sample.std(ddof=1) / math.sqrt(len(sample)))
