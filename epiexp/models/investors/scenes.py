"""An investor run, animated: on its network if that can be read, and else as a tree of infections."""

from typing import Any

import numpy as np

from epiexp.charts import style
from epiexp.charts.scene import Arrows, Scene
from epiexp.core.arrays import Integers
from epiexp.core.streams import stream
from epiexp.models.investors import runs
from epiexp.models.investors.engine import NOBODY, Outbreak
from epiexp.models.investors.outcome import InvestorsOutcome
from epiexp.models.investors.plots import STATES
from epiexp.networks import layouts
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import Network

DRAWN_NODES, DRAWN_LINKS = 500, 2_000
DRAWN_LATTICE_NODES, DRAWN_LATTICE_LINKS = 2_500, 10_000
TREE_SAMPLE, TREE_NODES = 60, 1_500


def spread(result: InvestorsOutcome, run: int = 0) -> Scene:
    scenario = result.scenario
    outbreak, infectors = result.replay(run)
    on_grid = scenario.network == "lattice"
    most_nodes, most_links = (DRAWN_LATTICE_NODES, DRAWN_LATTICE_LINKS) if on_grid else (DRAWN_NODES, DRAWN_LINKS)
    if scenario.population <= most_nodes and scenario.links <= most_links:
        people: Integers = np.arange(scenario.population)
        picture = _whole_network(result, runs.network_of(scenario, result.seed, run))
    else:
        people = _sampled_chains(outbreak, infectors, stream(result.seed, run, runs.TRACE))
        picture = _tree(result, outbreak, people, _positions(people, infectors))

    infected_at, parents = outbreak.infected_at[people], _positions(people, infectors)
    step = np.arange(scenario.steps + 1)[:, None]
    states = (step >= infected_at).astype(np.uint8) + (step >= outbreak.recovered_at[people])
    states[:, np.isin(people, outbreak.immunized)] = len(STATES)
    caught = np.flatnonzero(parents != NOBODY)
    caught = caught[np.argsort(infected_at[caught], kind="stable")]
    network = scenario.network
    names = network.name_of(people) if isinstance(network, Network) else [f"Investor {person}" for person in people]
    shares = result.shares[run]
    return Scene(
        names=[str(name) for name in names],
        styles=[*STATES, style.IMMUNIZED] if (states[0] == len(STATES)).any() else STATES,
        states=states,
        arrows=Arrows(infected_at[caught], parents[caught], caught),
        arrow_label="Who infected whom",
        arrows_stay=True,
        curves=list(zip(STATES, shares.T, strict=True)),
        unit=scenario.unit.capitalize(),
        start=int(shares[:, 1].argmax()),
        **picture,
    )


def _whole_network(result: InvestorsOutcome, network: Network) -> dict[str, Any]:
    sources, targets = network.ends()
    caption = f"One run on the whole network: {network.nodes:,} investors and {network.links:,} links."
    picture = {
        "caption": caption,
        "links": (sources, targets),
        "radius": min(0.025, 0.21 / np.sqrt(network.nodes)),
    }
    if result.scenario.network == "lattice":
        points = layouts.grid(network.nodes)
        short = np.abs(points[sources] - points[targets]).max(axis=1) <= 0.5
        caption += " Links that wrap around the edges appear only when they infect."
        return picture | {"caption": caption, "points": points, "links": (sources[short], targets[short])}
    kind = result.scenario.network
    points = KINDS[kind].layout(network) if isinstance(kind, str) else layouts.springs(network)
    return picture | {"points": points, "aspect": (1, 2.2)}


def _sampled_chains(outbreak: Outbreak, infectors: Integers, rng: np.random.Generator) -> Integers:
    """People from a few families of infections, and everyone it passed through to reach them, in order of time."""
    infected = rng.permutation(np.flatnonzero(outbreak.infected_at <= outbreak.steps))
    origin = np.where(infectors == NOBODY, np.arange(len(infectors)), infectors)
    while (origin != origin[origin]).any():
        origin = origin[origin]
    # Whole families branch like a tree, where people from everywhere would give parallel lines.
    first_seen = np.full(len(origin), len(origin))
    np.minimum.at(first_seen, origin[infected], np.arange(len(infected)))
    family = first_seen[origin[infected]]
    last_family = np.sort(family)[: 5 * TREE_SAMPLE].max(initial=0)
    chosen: set[int] = set()
    for person in infected[family <= last_family][:TREE_SAMPLE].tolist():
        while person != NOBODY and person not in chosen:
            chosen.add(person)
            person = int(infectors[person])
        if len(chosen) > TREE_NODES:
            break
    people = np.array(sorted(chosen), int)
    return people[np.argsort(outbreak.infected_at[people], kind="stable")]


def _positions(people: Integers, infectors: Integers) -> Integers:
    """For each of some people, where their infector stands among them."""
    position = np.full(len(infectors) + 1, NOBODY)  # the spare last entry is NOBODY's own
    position[people] = np.arange(len(people))
    return position[infectors[people]]


def _tree(result: InvestorsOutcome, outbreak: Outbreak, people: Integers, parents: Integers) -> dict[str, Any]:
    scenario = result.scenario
    infected = int((outbreak.infected_at <= outbreak.steps).sum())
    shown = f"all {infected:,}" if len(people) == infected else f"a sample of {len(people):,} of the {infected:,}"
    return {
        "caption": (
            f"Too big to draw whole. This is who infected whom in one run, for {shown} cases, each at the time "
            "of infection."
        ),
        "points": np.column_stack([outbreak.infected_at[people] / scenario.steps, layouts.tree_rows(parents)]),
        "aspect": None,
        "radius": 0.011,
    }
