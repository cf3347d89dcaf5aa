"""The data for animating one run on its network: people who stay in place, and change state step by step."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from epiexp.charts.style import Style
from epiexp.core.arrays import Array, Floats, Integers
from epiexp.core.caching import cached_property
from epiexp.networks.layouts import Points

NO_NODES, NO_PAIRS, NO_ARROWS = np.empty(0, int), np.empty((0, 2), int), np.empty((0, 3), int)
MAX_ARROWS = 100


@dataclass(frozen=True, kw_only=True)
class NetworkLayout:
    """The part of a network's picture that stays the same throughout a run: positions, sizes, links and labels."""

    caption: str
    """What is drawn, and whether it is a sample."""
    left_out: str = ""
    """What is not drawn, in a few words, for a small panel."""
    points: Points
    """Each node's place, between 0 and 1 from the top left."""
    names: Sequence[str]
    sizes: Floats
    """Diameters, as shares of the picture's side."""
    links: Integers = field(default_factory=NO_PAIRS.copy)
    """Pairs of nodes."""
    aspect: tuple[float, float] = (0.8, 2.2)
    """The least and the most width over height."""
    boxes: Sequence[Sequence[float]] = ()
    """Left, top, right and bottom."""
    labels: Sequence[tuple[float, float, str]] = ()
    people: Integers = field(default_factory=NO_NODES.copy)
    """Each node's position in the whole network, where a page lets people be chosen."""
    marked: Integers = field(default_factory=NO_NODES.copy)
    """The nodes that were chosen, which get a ring."""


@dataclass(frozen=True, kw_only=True)
class NetworkAnimation:
    """One run on a drawn network: each node's state at each step, and arrows for what passed between nodes."""

    layout: NetworkLayout
    styles: Sequence[Style]
    states: Integers
    """An index into `styles`, by step and node."""
    unit: str
    """The unit of time."""
    start: int
    """The step to open on."""
    step_length: float = 1
    """In that unit."""
    head_counts: Integers | None = None
    """Where the layout is a sample: everyone, by step and index into `styles`."""
    size_factors: Floats | None = None
    """Multiples of the layout's sizes, by step and node."""
    arrows: Integers = field(default_factory=NO_ARROWS.copy)
    """What passed between nodes: rows of step, source and target, sorted by step."""
    arrow_style: Style | None = None
    arrow_duration: int = 1
    """For how many steps an arrow is drawn."""
    closed_links: Integers = field(default_factory=NO_NODES.copy)
    """The rows of the layout's `links` that a lockdown closes."""
    closed_steps: range = range(0)
    """The steps at which they are drawn faintly."""

    @cached_property
    def arrow_spans(self) -> Integers:
        """For each step, the first arrow that is drawn and the one after the last. Each is slow to draw."""
        steps, when = np.arange(len(self.states)), self.arrows[:, 0]
        last = when.searchsorted(steps, "right")
        return np.column_stack(
            [np.maximum(when.searchsorted(steps - self.arrow_duration, "right"), last - MAX_ARROWS), last]
        )


def node_sizes(contacts: Array, typical: float) -> Floats:
    """Compute node diameters that grow with the number of contacts, and are at most `typical` at the median."""
    sizes = typical * (((contacts + 1) / (np.median(contacts) + 1)) ** 0.45).clip(0.55, 3.5)
    return sizes * min(1, np.sqrt(0.2 / (sizes**2).sum()))  # or a core of hubs would be one blot
