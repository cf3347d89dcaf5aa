"""The view that every model has for passing things on: a link, a QR code, files and code."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any
from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from epiexp.changes import write_changes
from epiexp.networks.network import Network
from epiexp.recipes import Recipe
from epiexp.ui.frame import PAGES
from epiexp.ui.uploads import uploaded
from epiexp.ui.visit import Visit

_IMAGE_BUTTONS = files("epiexp.ui").joinpath("image_buttons.js").read_text("utf-8")
_BUTTON_STYLE = """
button {
  margin-right: 8px; padding: 9px 12px; font: 14px var(--st-font); color: var(--st-text-color); cursor: pointer;
  background: none; border: 1px solid var(--st-border-color); border-radius: var(--st-button-radius);
}
"""


def link_view(visit: Visit[Any]) -> None:
    settings = visit.settings
    query = urlencode({name: text for name, text in settings.query().items() if name != "view"}, safe=",:")
    link = (st.context.url or f"/{settings.page}").partition("?")[0] + f"?{query}" * bool(query)
    st.code(link, language=None, wrap_lines=True)
    if urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"):
        st.caption(
            "This address works only on this machine. For a class, start with `--server.address 0.0.0.0`, and open "
            "this page by the machine's network address."
        )
    if _uses_file(visit):
        st.caption("The link does not carry your file.")
    try:
        code = segno.make_qr(link, error="l").svg_inline(omitsize=True, light="#fff", border=3)
    except segno.DataOverflowError:
        st.caption("This link is too long for a QR code.")
        return
    picture = code.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ')
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.image(picture, width=340, alt="A QR code of the link above")
        if st.button("Enlarge for a room", icon=":material/fullscreen:"):
            st.dialog("Scan to open this scenario", width="medium")(
                lambda: st.image(picture, width=620, alt="A QR code")
            )()


def export_view(visit: Visit[Any], sentence: Callable[[Any], str]) -> None:
    figure, name = visit.figure(), visit.settings.page
    camera = {"displayModeBar": True, "modeBarButtons": [["toImage"]], "toImageButtonOptions": {"filename": name}}
    st.plotly_chart(figure, key="export-chart", alt=sentence(visit), config=camera)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.components.v2.component("epiexp_image_buttons", css=_BUTTON_STYLE, js=_IMAGE_BUTTONS)(width="content")
        st.download_button("Download HTML", figure.to_html, f"{name}.html", "text/html", on_click="ignore")
    recipe = _recipe(visit)
    st.caption("The same runs and the same chart, in Python and on the command line:")
    st.code(recipe.python(), "python", wrap_lines=True)
    st.code(f"{recipe.command()} --csv {name}.csv --html {name}.html", language=None, wrap_lines=True)
    if not isinstance(getattr(visit.scenario, "network", None), Network):
        values = {field: getattr(visit.scenario, field) for field in visit.scenario.parameters()}
        query = {"model": name, "base": write_changes(values, visit.scenario.parameters())}
        st.page_link(
            PAGES["sweep"][0], label="Sweep this scenario", icon=":material/arrow_forward:", query_params=query
        )


def _uses_file(visit: Visit[Any]) -> bool:
    return any(getattr(each.settings, "network", None) == "file" for each in (visit, visit.pinned) if each)


def _recipe(visit: Visit[Any]) -> Recipe:
    options, file = {"runs": visit.settings.runs, "seed": visit.settings.seed}, dict[str, Any]()
    if _uses_file(visit) and (upload := uploaded("network")):
        file = {
            "file": upload.name,
            "reading": {name: value for name, value in upload.options.items() if value is not None},
        }
    return Recipe(visit.scenario, options, visit.chart_options, visit.pinned.scenario if visit.pinned else None, **file)
