"""Explain why final sizes differ from theory, and warn where R₀ misleads. Tests check each claim."""

from enum import Enum

from epiexp.models.investors import theory
from epiexp.models.investors.statistics import InvestorsStatistics

MISSES_BY = 0.03
THRESHOLDS_DIFFER_BY = 0.15


class TheoryGap(Enum):
    """A reason why the runs' final size misses the theory's, with the sentence that explains it."""

    NO_GAP = ""
    CHANCE = (
        "**No run took off, which may be chance**: with so few first cases, interest often dies out early. The limits "
        "are for runs that take off, so add runs."
    )
    TOO_SHORT = "**The runs end too early to reach their limit.** More steps will close the gap."
    NOT_OVER = "**The runs are not over**: more steps will raise the final size, though it may still miss the limits."
    FEW_CONTACTS = (
        "**Random mixing misleads here**, as people keep their contacts; the limit for random links is closer."
    )
    FEW_PEOPLE = "**Theory misses here**: it is for a larger population, with more first cases, where chance evens out."
    STRUCTURE = (
        "**Even the limit for random links misses here.** It is for a large network in which it is left to chance who "
        "is linked to whom, and who the first cases are."
    )


def diagnose(result: InvestorsStatistics) -> TheoryGap:
    """Find why the runs miss the theory. If the runs split, only those that take off are judged."""
    scenario, curves, limit = result.scenario, result.curve_summary, result.on_network.limit
    if not scenario.case_count:
        return TheoryGap.NO_GAP
    if abs(curves.size - limit) < MISSES_BY and not curves.unfinished:
        return TheoryGap.NO_GAP if abs(curves.size - result.mixing_limit) < MISSES_BY else TheoryGap.FEW_CONTACTS
    is_random, growth = scenario.network == "random", result.growth
    if curves.unfinished:
        theory_holds = is_random and growth > 1.3 and scenario.case_count >= 20 and not scenario.first_cases
        return TheoryGap.TOO_SHORT if theory_holds and curves.size < limit - MISSES_BY else TheoryGap.NOT_OVER
    # A first case's line of infections dies out with a probability of about 1/R.
    by_chance = growth > 1.3 and growth ** -(scenario.case_count * result.runs) > 0.001
    if by_chance and not result.outbreak_classes.took_off.any() and not scenario.first_cases:
        return TheoryGap.CHANCE
    return TheoryGap.FEW_PEOPLE if is_random and not scenario.names_people else TheoryGap.STRUCTURE


def r0_hides_growth(result: InvestorsStatistics) -> bool:
    """Whether a part of the network may sustain an outbreak at a level of immunity that its average R₀ calls safe."""
    average, bound = result.on_network.r0, result.r0_bound
    usual, safe = (theory.herd_immunity_threshold(r0, 1) for r0 in (average, bound))
    return average <= 1 < bound or safe - usual > THRESHOLDS_DIFFER_BY


def r0_caution(result: InvestorsStatistics) -> str:
    """Say where the network's R₀ would give false comfort, if it does."""
    average, bound = result.on_network.r0, result.r0_bound
    if r0_hides_growth(result):
        return f"R₀ = {average:.2f} is an average over the network; in a part of it, R₀ may be as high as {bound:.2f}."
    if average <= 1 and result.outbreak_classes.took_off.any():
        return "Some runs take off although R₀ is not above 1: it is an average, and is for a large network."
    return ""
