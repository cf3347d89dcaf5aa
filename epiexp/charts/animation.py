"""The data for animating one run on its network: people who stay in place, and change state step by step."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from epiexp.charts.style import Style
from epiexp.core.arrays import Array, Booleans, Floats, Integers
from epiexp.core.caching import cached_property
from epiexp.networks.layouts import Points

NO_NODES, NO_PAIRS, NO_ARROWS = np.empty(0, int), np.empty((0, 2), int), np.empty((0, 3), int)
MAX_ARROWS = 100


@dataclass(frozen=True, kw_only=True)
class NetworkLayout:
    """The parts of a drawn network that stay the same throughout a run: positions, sizes, links and labels."""

    caption: str
    """A sentence that says what is drawn, and whether it is a sample."""
    left_out: str = ""
    """A few words on what is not drawn, for a small panel."""
    points: Points
    """The nodes' positions, shape (nodes, 2), between 0 and 1 from the top left."""
    names: Sequence[str]
    sizes: Floats
    """The nodes' diameters, shape (nodes,), as shares of the plot's side."""
    links: Integers = field(default_factory=NO_PAIRS.copy)
    """The two nodes of each link, shape (links, 2)."""
    wraps: bool = False
    """Whether it is a grid whose opposite edges are neighbours."""
    aspect: tuple[float, float] = (0.8, 2.2)
    """The lowest and the highest ratio of width to height at which the layout may be drawn."""
    boxes: Sequence[Sequence[float]] = ()
    """Rectangles to outline, each as its left, top, right and bottom."""
    labels: Sequence[tuple[float, float, str]] = ()
    label_sizes: Sequence[float] = ()
    """The greatest height of each label's letters, as a share of the plot's side, if room is short."""
    groups: Integers = field(default_factory=NO_NODES.copy)
    """The number of each node's group, shape (nodes,), if there are groups."""
    group_labels: Sequence[str] = ()
    people: Integers = field(default_factory=NO_NODES.copy)
    """Each node's index in the whole network, shape (nodes,), if a page lets people be chosen."""
    marked: Integers = field(default_factory=NO_NODES.copy)
    """The nodes that were chosen."""
    ringed: Integers = field(default_factory=NO_NODES.copy)
    """Those of them that get a ring."""

    def can_join(self, pairs: Integers) -> Booleans:
        """Whether a line can join each pair of nodes. One that wraps around would cross the whole grid."""
        if not self.wraps:
            return np.ones(len(pairs), bool)
        return np.asarray(np.ptp(self.points[pairs], axis=1).max(axis=1) < 0.6)


@dataclass(frozen=True, kw_only=True)
class NetworkAnimation:
    """One run on a drawn network: each node's state at each step, and arrows for what passed between nodes."""

    layout: NetworkLayout
    styles: Sequence[Style]
    states: Integers
    """Each node's state as an index into `styles`, shape (steps + 1, nodes)."""
    unit: str
    """The unit of time."""
    start: int
    """The step to open on."""
    step_length: float = 1
    """The length of a step, in `unit`."""
    head_counts: Integers | None = None
    """The whole population's count in each state, shape (steps + 1, styles), if the layout is only a sample."""
    size_factors: Floats | None = None
    """Factors on the layout's sizes, shape (steps + 1, nodes)."""
    arrows: Integers = field(default_factory=NO_ARROWS.copy)
    """What passed between nodes, shape (arrows, 3): the step, the source and the target, sorted by step."""
    arrow_style: Style | None = None
    arrow_duration: int = 1
    """The number of steps for which an arrow stays in view."""
    closed_links: Integers = field(default_factory=NO_NODES.copy)
    """The rows of the layout's `links` that a lockdown closes."""
    closed: Booleans | None = None
    """Whether there is a lockdown at each step, shape (steps + 1, 1), or in each group, shape (steps + 1, groups)."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "arrows", self.arrows[self.layout.can_join(self.arrows[:, 1:])])

    @property
    def closes_groups(self) -> bool:
        return self.closed is not None and self.closed.shape[1] > 1

    @cached_property
    def arrow_spans(self) -> Integers:
        """The start and end of each step's rows of `arrows`, shape (steps + 1, 2). They are capped for speed."""
        steps, when = np.arange(len(self.states)), self.arrows[:, 0]
        last = when.searchsorted(steps, "right")
        return np.column_stack(
            [np.maximum(when.searchsorted(steps - self.arrow_duration, "right"), last - MAX_ARROWS), last]
        )


def node_sizes(contacts: Array, typical: float) -> Floats:
    """Compute node diameters that grow with the number of contacts, and are at most `typical` at the median."""
    sizes = typical * (((contacts + 1) / (np.median(contacts) + 1)) ** 0.45).clip(0.55, 3.5)
    return sizes * min(1, np.sqrt(0.2 / (sizes**2).sum()))  # Otherwise a core of hubs would be one blot.
