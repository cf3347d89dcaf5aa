"""An animation as data: nodes that change style step by step, above curves with a marker at that step.

The browser draws it (see `epiexp/ui/stage`). Plotly's frames would repeat every node at every step.
"""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from epiexp.charts.style import Style
from epiexp.core.arrays import Array, Integers
from epiexp.networks.layouts import Points

SIZE_UNIT = 40
"""Sizes travel as bytes, in fortieths."""


class Arrows(NamedTuple):
    """What passed from whom to whom, sorted by step."""

    steps: Integers
    sources: Integers
    targets: Integers


@dataclass(frozen=True, kw_only=True)
class Scene:
    caption: str
    """What the picture shows, and whether it is a sample."""
    points: Points
    """Each node's place, between 0 and 1 from the top left."""
    names: Sequence[str]
    styles: Sequence[Style]
    states: Integers
    """An index into `styles`, by step and node."""
    curves: Sequence[tuple[Style, Array]]
    unit: str
    """What a step is called."""
    start: int = 0
    curve_format: str = "percent"
    radius: float = 0.012
    """Of a node, as a share of the picture's shorter side."""
    aspect: tuple[float, float] | None = (1, 1)
    """The least and the most width over height. With None, x is time, and lines up with the curves."""
    sizes: Array | None = None
    """Multiples of the radius, by step and node. One row serves for all steps."""
    boxes: Sequence[Sequence[float]] = ()
    """Left, top, right and bottom."""
    labels: Sequence[tuple[float, float, str]] = ()
    links: tuple[Integers, Integers] | None = None
    link_opacity: float = 0.13
    arrows: Arrows | None = None
    arrow_label: str = ""
    arrow_opacity: float = 0.85
    arrows_stay: bool = False

    def payload(self) -> dict[str, Any]:
        """The scene as JSON, with long arrays as base64."""
        nothing = np.empty(0, int)
        steps, sources, targets = self.arrows or (nothing, nothing, nothing)
        return vars(self) | {
            "points": self.points.round(4).tolist(),
            "names": list(self.names),
            "styles": [style._asdict() for style in self.styles],
            "steps": len(self.states) - 1,
            "states": _packed(self.states, "u1"),
            "sizes": _packed(np.rint(SIZE_UNIT * (np.ones(1) if self.sizes is None else self.sizes)), "u1"),
            "size_unit": SIZE_UNIT,
            "curves": [style._asdict() | {"values": values.round(5).tolist()} for style, values in self.curves],
            "links": _packed(np.column_stack(self.links or (nothing, nothing)), "<u2"),
            "arrows": _packed(np.column_stack([sources, targets]), "<u2"),
            "first_arrow": steps.searchsorted(np.arange(len(self.states) + 1)).tolist(),
        }


def _packed(values: Array, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()
