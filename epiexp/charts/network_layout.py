"""Choose which people and links of a network to draw, and lay them out."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from epiexp.charts.animation import NetworkLayout, node_sizes
from epiexp.core.arrays import Floats, Integers
from epiexp.networks import layouts
from epiexp.networks.group_layout import Box, by_group
from epiexp.networks.groups import Groups
from epiexp.networks.kinds import Kind
from epiexp.networks.layouts import Points
from epiexp.networks.network import Network

SAMPLE, NEIGHBOURHOOD_SIZE = 300, 400
MAX_REAL_PEOPLE = 6_000
MAX_STATES = 6_000_000
"""The most states that an animation holds: people times steps."""


def max_people_drawn(mean_degree: float, steps: int, *, real: bool = False) -> int:
    """Return the largest number of people for which a network is drawn whole, and not sampled."""
    if real:
        limit = MAX_REAL_PEOPLE
    elif mean_degree <= layouts.SPARSE:
        limit = 2_500
    else:
        limit = 1_000
    return min(limit, max(MAX_STATES // steps, NEIGHBOURHOOD_SIZE))


def lay_out_network(
    network: Network,
    kind: Kind | None,
    options: Sequence[float],
    steps: int,
    nouns: tuple[str, str],
    centres: Integers,
    groups: Groups | None = None,
) -> tuple[Integers, NetworkLayout]:
    """Choose the people to draw, and return them with their layout. A real network has no `kind`.

    A large network that is sparse or real is shown as the neighbourhood of the best connected of the `centres`, since
    hardly anyone would be linked in a sample from all over. But where the `groups` are drawn apart, the sample has a
    share of each. `nouns` are the words for one person and for several.
    """
    noun, plural = nouns
    nodes, whole = network.nodes, network.nodes <= max_people_drawn(network.mean_degree, steps, real=not kind)
    place_nodes: Callable[[Network], Points] = (
        (lambda subnetwork: kind.layout(subnetwork, *options)) if kind else layouts.spring
    )
    apart = groups if not kind or kind.layout is layouts.groups else None
    people: Integers
    if whole:
        people, description = np.arange(nodes), f"All {nodes:,} {plural}"
    elif apart:
        count = SAMPLE if kind and network.mean_degree > layouts.SPARSE else NEIGHBOURHOOD_SIZE
        people = np.argsort(apart.of_person, kind="stable")[layouts.evenly(nodes, count)]
        description = f"A sample of {len(people)} of the {nodes:,} {plural}"
    elif kind and network.mean_degree > layouts.SPARSE:
        people = kind.sample(nodes, SAMPLE)
        description = f"A sample of {len(people)} of the {nodes:,} {plural}"
    else:
        people, place_nodes = neighbourhood(network, centres), layouts.spring
        description = f"A sample of the {nodes:,} {plural}: a neighbourhood of {len(people)}"
    subnetwork = network if whole else network.among(people)
    contacts = network.out_degree[people]
    labels = network.name_of(people) if network.names else [f"{noun.capitalize()} {person}" for person in people]
    if groups:
        labels = [f"{name} ({groups.labels[at]})" for name, at in zip(labels, groups.of_person[people], strict=True)]
    names = [
        f"{name}, {count:,} contact{'' if count == 1 else 's'}"
        for name, count in zip(labels, contacts.tolist(), strict=True)
    ]
    one_in = link_thinning(subnetwork.links, subnetwork.nodes)
    points, boxes = by_group(subnetwork, apart.of_person[people]) if apart else (place_nodes(subnetwork), {})
    layout = make_layout(subnetwork, points, names, contacts, description, one_in, nodes)
    if groups:
        layout = _with_groups(layout, groups, people, boxes)
    if one_in > 1 and subnetwork.relative_weights is not None:
        strongest = _strongest_first(layout.links, subnetwork.link_weights())[: math.ceil(subnetwork.links / one_in)]
        caption = f"{description}, and each one's strongest links: {len(strongest):,} of {subnetwork.links:,}."
        layout = replace(layout, links=layout.links[strongest], caption=caption)
    elif one_in > 1:
        layout = replace(layout, links=np.random.default_rng(0).permutation(layout.links)[::one_in])
    if kind and kind.layout is layouts.grid and (whole or network.mean_degree > layouts.SPARSE):
        layout = replace(layout, wraps=True, caption=f"{layout.caption} The grid wraps around.")
        layout = replace(layout, links=layout.links[layout.can_join(layout.links)])
    return people, layout


def _strongest_first(links: Integers, weights: Floats) -> Integers:
    """Order the links so that everyone's strongest comes before anyone's second strongest, and so on."""
    ends = links.ravel()
    by_person = np.lexsort((-weights.repeat(2), ends))
    ranks = np.empty(len(ends), int)
    ranks[by_person] = np.arange(len(ends)) - ends[by_person].searchsorted(ends[by_person])
    return np.lexsort((-weights, ranks.reshape(-1, 2).min(axis=1)))


def _with_groups(layout: NetworkLayout, groups: Groups, people: Integers, boxes: Mapping[int, Box]) -> NetworkLayout:
    """Add each drawn person's group to a layout, and the groups' boxes with their names if they stand apart."""
    named = [(box, groups.labels[number]) for number, box in boxes.items()]
    return replace(
        layout,
        groups=groups.of_person[people],
        group_labels=groups.labels,
        sizes=layout.sizes * (0.8 if boxes else 1),  # The names and the gaps take some of the room.
        boxes=[[round(each, 4) for each in box] for box, _ in named],
        labels=[((box.left + box.right) / 2, box.top + 0.55 * box.heading, label) for box, label in named],
        label_sizes=[min(0.85 * box.heading, (box.right - box.left) / (0.56 * len(label))) for box, label in named],
    )


def link_thinning(links: int, people: int) -> int:
    """Return n such that one link in n is drawn. It is above 1 where all links would be a grey blot."""
    return 1 if links <= 300 + 4 * people else math.ceil(links / (2 * people))


def make_layout(
    subnetwork: Network,
    points: Points,
    names: Sequence[str],
    contacts: Integers,
    description: str,
    one_in: int,
    population: int,
) -> NetworkLayout:
    """Build the `NetworkLayout` of a network whose nodes are at `points`, with a caption on what was left out."""
    links = np.column_stack(subnetwork.ends())
    sizes = node_sizes(contacts, min(0.05, 0.42 / math.sqrt(subnetwork.nodes)))
    if one_in > 1:
        links_note, left_out = f", and 1 in {one_in:,} of their links", f"1 in {one_in:,} links drawn"
    else:
        links_note = ", and their links" if len(links) else ""
        left_out = ""
    if subnetwork.nodes < population:
        left_out = f"A sample of {subnetwork.nodes}"
    return NetworkLayout(
        caption=f"{description}{links_note}.", left_out=left_out, points=points, names=names, sizes=sizes, links=links
    )


def neighbourhood(network: Network, centres: Integers) -> Integers:
    """Sample people breadth first from the best-connected centre.

    If its component of the network is small, the neighbourhoods of others follow.
    """
    best_first = np.argsort(-network.out_degree, kind="stable")
    people: dict[int, None] = {}
    for centre in [*best_first[np.isin(best_first, centres)][:5], *best_first[:20]]:
        near = breadth_first_order(network.adjacency, centre, directed=False, return_predecessors=False)
        people |= dict.fromkeys(near[:NEIGHBOURHOOD_SIZE].tolist())
        if len(people) >= NEIGHBOURHOOD_SIZE:
            break
    return np.array(list(people)[:NEIGHBOURHOOD_SIZE])
