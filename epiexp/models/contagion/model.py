"""How the general model presents itself, and the numbers and the caption of a result."""

from collections.abc import Mapping

from epiexp.charts.style import band_caption
from epiexp.core.units import percent, three_digits, time_as_text
from epiexp.models.contagion import cost
from epiexp.models.contagion.built_in import CLASSIC
from epiexp.models.contagion.comparison import NETWORK_COMPARISON
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.sentences import lately, rival_scores, sentence
from epiexp.models.contagion.vocabulary import vocabulary
from epiexp.models.networked.chart_options import ILL, pools_every_run
from epiexp.models.networked.model import NetworkModel
from epiexp.models.networked.outcomes.choice import following_the_outcome
from epiexp.models.result import HeadlineMetric

MOST_METRICS = 4


def headline_metrics(result: ContagionResult, shown_run: int | None = None) -> dict[str, HeadlineMetric]:
    scenario, rule = result.scenario, result.scenario.parsed_rule
    curve, usual, words = result.summary_of([result.run_index(shown_run)]), result.curve_summary, vocabulary(rule)
    mean = f"The mean of the runs {result.which_runs} is" if result.which_runs else "The mean of all runs is"
    metrics, end, run = {}, scenario.moment(scenario.steps), result.run_index(shown_run)
    for label, shares in rival_scores(result).items():
        meaning = f"The share who are {label} {f'on {end}' if rule.rivals_last else 'at some time'}."
        usually = percent(float(shares[result.described_runs].mean()))
        metrics[label] = HeadlineMetric(float(shares[run]), percent, f"{meaning} {mean} {usually}.")
    is_sum = bool(rule.rivals)  # The rivals' numbers take the place of their sums, unless a lesson names those.
    if rule.has_peak:
        meaning = f"The largest share who {words.are_infectious} at once. {mean} {percent(usual.peak)}."
        metrics["Peak"] = HeadlineMetric(curve.peak, percent, meaning, curve.rising, on_request=is_sum)
    meaning = f"The share who {words.have_been_infected} by {end}. {mean} {percent(usual.size)}."
    metrics[words.ever_label] = HeadlineMetric(
        curve.size, percent, meaning, curve.unfinished, words.title(words.ever_label), on_request=is_sum
    )
    if rule.can_recur:
        meaning = f"The share who {words.are_infectious} {lately(result)}. {mean} {percent(usual.endemic)}."
        metrics[f"{words.infectious} at the end"] = HeadlineMetric(
            curve.endemic, percent, meaning, title=f"{words.title(words.infectious)} at the end", on_request=is_sum
        )
    metrics |= result.deaths(run)
    if scenario.capacity:
        meaning = (
            f"For how many {scenario.step_unit}s over {percent(scenario.capacity)} {result.cared_for.are}. "
            f"{mean} {three_digits(usual.steps_over_capacity * scenario.step_length)}."
        )
        metrics[f"{scenario.unit.capitalize()}s over capacity"] = HeadlineMetric(
            curve.steps_over_capacity * scenario.step_length,
            time_as_text,
            meaning,
            title=f"{scenario.step_unit.capitalize()}s over capacity",
        )
    is_full = sum(not each.on_request for each in metrics.values()) >= MOST_METRICS  # The sentence has it too.
    return metrics | {name: each._replace(on_request=is_full) for name, each in result.time_closed([run]).items()}


def caption(result: ContagionResult, shown_run: int | None = None) -> str:
    lines = band_caption(int(result.described_runs.sum()), result.run_index(shown_run) + 1, result.which_runs)
    if result.scenario.closing_groups:
        lines += " The grey is as high as the share of people whose group is closed."
    if result.baseline:
        return f"{lines} The thin line is the same run without the {' and '.join(result.scenario.interventions)}."
    return lines


def sweep_metric(scenario: Contagion, options: Mapping[str, object]) -> str | None:
    """Name the metric of the state that the chart is about, or of the last of several infectious states."""
    rule, state = scenario.parsed_rule, str(options.get("outcome"))
    if state in rule.states:
        return f"peak_{state}" if rule.out_of(state) and state != rule.starting_state else f"last_{state}"
    return (
        f"ever_{rule.infectious_states[-1]}"
        if rule.rivals or (rule.parameters and not rule.has_peak and rule.infectious_states[1:])
        else None
    )


MODEL = NetworkModel(
    scenario=Contagion,
    result=ContagionResult,
    seconds=cost.seconds,
    tracing_seconds=cost.tracing_seconds,
    offspring_seconds=cost.offspring_seconds,
    megabytes=cost.megabytes,
    numbers_per_row=cost.numbers_per_row,
    max_page_links=2_000_000,
    label="Contagion",
    title="Any contagion",
    question="Pick a disease, a rumour or a behaviour, or write your own. What does a lockdown change, and when?",
    orientation="People (dots) pass on a disease, a rumour or a behaviour. Drag a slider, or choose another rule.",
    sentence=following_the_outcome(sentence, lambda outcome: outcome.sentence()),
    headline_metrics=following_the_outcome(headline_metrics, lambda outcome: outcome.metrics()),
    caption=following_the_outcome(caption, lambda outcome: outcome.caption(), suits_the_ill=False),
    chart_stands_alone=pools_every_run,
    network_comparison=NETWORK_COMPARISON,
    main_fields=("rule", "beta", "gamma", "lockdown", "immunized", "network"),
    opening_outcome=ILL,
    default_sweep=("beta", "lockdown"),
    sweep_metric=sweep_metric,
    sweep_choices={"rule": tuple(CLASSIC)},
    sweep_ranges={
        "beta": (0.1, 1.0), "gamma": (0.02, 0.5), "sigma": (0.05, 1.0), "omega": (0.0, 0.1), "threshold": (0.05, 0.5),
        "mean_degree": (1.0, 12.0), "lockdown_start": (0, 55), "lockdown_length": (0, 88), "immunization_step": (0, 55),
        "immunization_length": (1, 56), "lockdown_trigger": (0.01, 0.2),
        "capacity": (0.02, 0.3), "population": (100, 10_000), "steps": (30, 360),
    },
)  # fmt: skip
