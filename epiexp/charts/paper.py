"""Restyle a figure for a paper or a slide: on white, at its final size, and in grey if need be."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar, cast

from plotly.graph_objects import Figure

from epiexp.charts import style
from epiexp.charts.style import Chart, as_figure

T = TypeVar("T")


class Size(NamedTuple):
    """The dimensions and font size of an exported figure."""

    label: str
    width: int
    height: int
    font: int
    """The font size. It is in pixels at 96 to the inch, as the width and the height are."""


SIZES = {
    "page": Size("Page width, 17 cm", 642, 400, 12),
    "column": Size("One column, 8.5 cm", 321, 260, 9),
    "slide": Size("Slide, 16:9", 1280, 720, 24),
}
_TEXT_COLOR = "#1a1a1a"


def for_paper(figure: Figure, size: Size, *, grey: bool = False, words: Mapping[str, str] | None = None) -> Figure:
    """Restyle a figure for print at a given size. Each key of `words` is replaced by its value wherever it is shown."""
    chart = cast(Chart, figure.to_dict())
    if grey:
        chart = _map_strings(chart, _to_grey)
        for trace in chart["data"]:
            if trace.get("type") == "heatmap":
                trace["colorscale"] = [[0, "#fff"], [1, "#777"]]  # The greys stay light, so that lines over them show.
    if words:
        chart = _map_strings(chart, lambda text: re.sub("|".join(words), lambda found: words[found[0]], text))
    scale, layout = size.font / 14, chart["layout"]
    for trace in chart["data"]:
        if "width" in trace.get("line", {}):
            trace["line"]["width"] *= min(scale, scale**0.5)
    for note in layout.get("annotations", ()):
        if "size" in note.get("font", {}):
            # A panel's title must fit half the width.
            note["font"]["size"] = min(scale * note["font"]["size"], size.width / 42)
    layout["margin"] = {side: scale * pixels for side, pixels in layout["margin"].items()}
    for name in layout:
        if re.fullmatch(r"[xy]axis\d*", name):
            layout[name]["title"] = layout[name].get("title", {}) | {"standoff": 4 * scale, "font": {"size": size.font}}
    appearance = {
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "font": {"color": _TEXT_COLOR, "family": "sans-serif", "size": size.font},
    }
    return as_figure(chart | {"layout": layout | appearance | {"width": size.width, "height": size.height}})


def _to_grey(text: str) -> str:
    """Convert a colour to grey, and leave any other string as it is.

    Lines can share a grey, as their dashes and labels tell them apart. Shaded areas must differ in strength.
    """
    if re.fullmatch("#[0-9a-f]{6}", text):
        return {style.GREY: "#777777", "#ffffff": "#ffffff"}.get(text, _TEXT_COLOR)
    return re.sub(r"rgba\(\d+,\d+,\d+,([\d.]+)\)", _shade_to_grey, text)  # A key's text may hold one too.


def _shade_to_grey(shade: re.Match[str]) -> str:
    is_blue = shade[0].startswith(style.translucent(style.BLUE, 0)[:-2])
    return f"rgba(0,0,0,{float(shade[1]) * (0.35 if is_blue else 0.8):.3f})"


def _map_strings(data: T, change: Callable[[str], str]) -> T:
    """Apply a function to every string in Plotly's nested JSON, except in encoded arrays."""
    if isinstance(data, dict):
        return cast(T, data if "bdata" in data else {name: _map_strings(each, change) for name, each in data.items()})
    if isinstance(data, list | tuple):
        return cast(T, [_map_strings(each, change) for each in data])
    return cast(T, change(data)) if isinstance(data, str) else data
