"""Animate one run of the investors on its network."""

import math
from dataclasses import replace

import numpy as np

from epiexp.charts import network_layout, style
from epiexp.charts.animation import NetworkAnimation, NetworkLayout
from epiexp.charts.style import Style
from epiexp.core.arrays import Integers
from epiexp.core.streams import stream
from epiexp.models.investors import runs
from epiexp.models.investors.engine import NOBODY, Outbreak
from epiexp.models.investors.plots import STATES
from epiexp.models.investors.scenario import Investors
from epiexp.models.investors.statistics import InvestorsStatistics
from epiexp.models.networked.result import lay_out_people
from epiexp.networks import generators, layouts
from epiexp.networks.network import Network


def spread(result: InvestorsStatistics, run: int) -> NetworkAnimation:
    """Animate any run of the result's seed, even one past its last."""
    scenario = result.scenario
    if not scenario.draws_unbuilt_sample:
        outbreak, infectors = result.replay(run)
    else:  # Hardly any infector is in the sample, and finding them takes most of the time.
        outbreak, infectors = result.outbreak(run), np.full(scenario.population, NOBODY)
    layout = _layout(result, run, outbreak, infectors)
    people = layout.people
    infected_at, parents = outbreak.infected_at[people], _positions(people, infectors)
    step = scenario.all_steps[:, None]
    states = (step >= infected_at).astype(np.uint8) + (step >= outbreak.recovered_at[people])
    states[:, np.isin(people, outbreak.immunized)] = len(STATES)
    caught = np.flatnonzero(parents != NOBODY)
    caught = caught[np.argsort(infected_at[caught], kind="stable")]
    styles = [each._replace(label=each.label[:-4]) for each in STATES]  # This drops the suffix, such as " (S)".
    counts = outbreak.counts()
    everyone = np.column_stack([counts, scenario.population - counts.sum(axis=1)])
    styles += [style.IMMUNIZED] if scenario.immunized_count else []
    return NetworkAnimation(
        layout=layout,
        styles=styles,
        states=states,
        head_counts=everyone[:, : len(styles)] if len(people) < scenario.population else None,
        arrows=np.column_stack([infected_at[caught], parents[caught], caught]),
        arrow_style=None if scenario.draws_unbuilt_sample else Style("Just spread", style.VERMILION),
        arrow_duration=1 + scenario.steps // 50,
        unit=scenario.unit.capitalize(),
        start=int(counts[:, 1].argmax()),
    )


def _layout(result: InvestorsStatistics, run: int, outbreak: Outbreak, infectors: Integers) -> NetworkLayout:
    scenario, rng = result.scenario, stream(result.seed, run, runs.DRAWN_LINKS_STREAM)
    if scenario.draws_unbuilt_sample:
        return _sample_layout(scenario, outbreak, infectors, rng)
    if scenario.builds_network:
        network = result.network_of(run)
    else:
        network = links_among(np.arange(scenario.population), scenario, outbreak, infectors, rng)
    return lay_out_people(scenario, network, cases=np.flatnonzero(outbreak.infected_at == scenario.delay))


def _sample_layout(
    scenario: Investors, outbreak: Outbreak, infectors: Integers, rng: np.random.Generator
) -> NetworkLayout:
    people = layouts.evenly(scenario.population, network_layout.SAMPLE)
    one_in = network_layout.link_thinning(round(scenario.density * math.comb(len(people), 2)), len(people))
    among = links_among(people, scenario, outbreak, infectors, rng, one_in)
    names = [f"Investor {each}" for each in people]
    caption = f"A sample of {len(people)} of the {scenario.population:,} investors"
    layout = network_layout.make_layout(
        among, layouts.disc(among), names, np.ones_like(people), caption, one_in, scenario.population
    )
    return replace(layout, people=people)


def links_among(
    people: Integers,
    scenario: Investors,
    outbreak: Outbreak,
    infectors: Integers,
    rng: np.random.Generator,
    one_in: int = 1,
) -> Network:
    """Draw the links among some people of a random graph that was never built, so that they agree with a run on it.

    Whoever infected someone is linked to them. Any other pair is linked with Bayes's probability p·q/(1 − p + p·q),
    where q is the chance that such a link would have passed nothing on. A step in which the later of the two was
    infected by a third counts as half.

    With `one_in` above 1, only one link in so many is kept: those that a run is least likely to rule out, so that they
    hold still while a slider moves.
    """
    p = scenario.density
    pairs = np.array(generators.random(len(people), p * (len(people) - 1), rng).ends())
    earlier, later = np.take_along_axis(people[pairs], outbreak.infected_at[people[pairs]].argsort(axis=0), axis=0)
    until = np.minimum(np.minimum(outbreak.recovered_at[earlier], scenario.steps), outbreak.infected_at[later] - 0.5)
    chances = (until - outbreak.infected_at[earlier]).clip(0) * ~np.isin(later, outbreak.immunized)
    q = (1 - scenario.tau) ** chances
    luck = rng.random(len(q))
    sources, targets = pairs[:, (luck * (1 - p + p * q) < q) & (luck * one_in < 1)]
    parents = _positions(people, infectors)
    caught = np.flatnonzero((parents != NOBODY) & (one_in == 1))
    return Network.from_links(len(people), np.append(sources, parents[caught]), np.append(targets, caught))


def _positions(people: Integers, infectors: Integers) -> Integers:
    """Find the position in `people` of each one's infector, or NOBODY if the infector is not among them."""
    position = np.full(len(infectors) + 1, NOBODY)  # NOBODY, as an index, finds the spare last entry.
    position[people] = np.arange(len(people))
    return position[infectors[people]]
