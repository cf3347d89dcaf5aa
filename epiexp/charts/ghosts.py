"""One scenario's curves, faint, behind another's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from epiexp.charts.style import MAIN, chart

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def with_ghosts(figure: Figure, pinned: Figure) -> Figure:
    """Both figures come from the same function. The axes grow to hold both."""
    shown, other = figure.to_dict(), pinned.to_dict()
    ghosts = [trace for trace in other["data"] if trace.get("meta") == MAIN]
    for index, ghost in enumerate(ghosts):
        ghost["line"] |= {"dash": "solid", "width": 6}
        ghost |= {"opacity": 0.3, "legendgroup": "pinned", "showlegend": not index, "legendrank": 2000}
        ghost |= {"hovertemplate": f"%{{y}}<extra>{ghost['name']}, pinned</extra>", "name": "Pinned"}
    for name, axis in shown["layout"].items():
        if name[1:5] == "axis" and "range" in axis and name in other["layout"]:
            axis["range"] = [axis["range"][0], max(axis["range"][1], other["layout"][name]["range"][1])]
    return chart(ghosts + shown["data"], **shown["layout"])
