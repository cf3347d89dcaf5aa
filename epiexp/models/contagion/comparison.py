"""The general model's words and charts for the comparison of kinds of network."""

from collections import Counter
from collections.abc import Mapping, Sequence

from epiexp.charts.style import Chart
from epiexp.charts.y_axis import on_one_axis
from epiexp.core.units import percent, three_digits
from epiexp.models.contagion import plots
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.sentences import lately, rival_scores
from epiexp.models.contagion.vocabulary import vocabulary
from epiexp.models.model import NetworkComparison
from epiexp.models.networked.comparison import on_each_kind


def sentence(results: Mapping[str, ContagionResult]) -> str:
    if scores := rival_scores(first := next(iter(results.values()))):
        return _sentence_on_rivals(results, list(scores))
    (least, lowest), *_, (most, highest) = sorted((_compared(each), label.lower()) for label, each in results.items())
    scenario, words = first.scenario, vocabulary(first.scenario.parsed_rule)
    if scenario.parsed_rule.has_peak:
        what = f"{words.are_infectious} at the peak"
    elif scenario.parsed_rule.can_recur:
        what = f"{words.are_infectious} {lately(first)}"
    else:
        what = f"{words.have_been_infected} by {scenario.moment(scenario.steps)}"
    same = f"With the same rule and {three_digits(scenario.contacts)} contacts each,"
    if most - least < 0.02:
        return f"{same} about {percent((least + most) / 2)} {what} on each network."
    return f"{same} from {percent(least)} ({lowest}) to {percent(most)} ({highest}) {what}."


def _sentence_on_rivals(results: Mapping[str, ContagionResult], rivals: list[str]) -> str:
    wins = Counter(max(rivals, key=lambda rival: rival_scores(each)[rival].mean()) for each in results.values())
    (winner, networks), *_ = wins.most_common()
    where = "each network" if networks == len(results) else f"{networks} of the {len(results)} networks"
    return f"{winner} is ahead on {where}. The titles give the shares of {' and of '.join(rivals)}."


def charts(results: Sequence[ContagionResult]) -> list[Chart]:
    return [plots.small_chart(result) for result in results]


def charts_of_the_ill(results: Sequence[ContagionResult]) -> list[Chart]:
    return on_one_axis([plots.small_chart_of_the_ill(result) for result in results])


def outcome(result: ContagionResult) -> str:
    if scores := rival_scores(result):
        return " to ".join(percent(float(each.mean())) for each in scores.values())
    share = percent(_compared(result))
    return f"peak {share}" if result.scenario.parsed_rule.has_peak else share


def _compared(result: ContagionResult) -> float:
    """Return the share that networks are compared by: a wave's peak, or else its endemic level, or else its size.

    It is a mean of all runs, because the network also decides how many of them take off.
    """
    rule, curves = result.scenario.parsed_rule, result.summary_of(result.all_runs)
    if rule.has_peak:
        return curves.peak
    return curves.endemic if rule.can_recur else curves.size


NETWORK_COMPARISON = NetworkComparison[Contagion, ContagionResult](
    scenarios=on_each_kind, charts=charts, charts_of_the_ill=charts_of_the_ill, outcome=outcome, sentence=sentence
)
