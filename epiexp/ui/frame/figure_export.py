"""Export a page's figure for a paper or a slide."""

from collections.abc import Sequence

import streamlit as st

from epiexp import browser
from epiexp.charts.paper import SIZES, for_paper
from epiexp.charts.style import Chart, as_figure, is_hidden, with_only_lines
from epiexp.models.catalogue import MODELS
from epiexp.pictures.options import OnScreen
from epiexp.ui.frame.share_content import ExportableFigure

_BUTTON_STYLE = """
div { display: flex; gap: 16px; }
button {
  height: 40px; padding: 0 12px; font: 14px var(--st-font); color: var(--st-text-color); cursor: pointer;
  background: none; border: 1px solid var(--st-border-color); border-radius: var(--st-button-radius);
}
"""


def figure_export(page: str, file: str, figures: Sequence[ExportableFigure], on_screen: OnScreen) -> None:
    neutral = MODELS[page].neutral_words if page in MODELS else {}
    chosen = figures[0]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(figures) > 1:
            names = [each.name for each in figures]
            place = st.selectbox(
                "Figure", range(len(names)), 0, names.__getitem__, key="figure-which", width=220, filter_mode=None
            )
            chosen = figures[place]
        size = st.selectbox(
            "Size", list(SIZES), 0, lambda each: SIZES[each].label, key="figure-size", width=220, filter_mode=None
        )
        grey = st.toggle("In grey", key="figure-grey")
        is_neutral = bool(neutral) and st.toggle("Say people and infected", key="figure-neutral")
    drawn = as_figure(_with_chosen_lines(chosen.draw(on_screen)))
    figure = for_paper(drawn, SIZES[size], grey=grey, words=neutral if is_neutral else None)
    with st.container(horizontal=True, vertical_alignment="center"):
        script = browser.script("image_buttons.js")
        buttons = st.components.v2.component("epiexp_image_buttons", css=_BUTTON_STYLE, js=script)
        buttons(width="content", data={"width": SIZES[size].width, "height": SIZES[size].height})
        st.download_button("Download HTML", figure.to_html, f"{file}.html", "text/html", on_click="ignore")
    camera = {"displayModeBar": True, "modeBarButtons": [["toImage"]], "toImageButtonOptions": {"filename": file}}
    # page.css lets a narrow screen scroll the preview, which would otherwise be squeezed out of the file's proportions.
    preview = st.container(key="export-preview").container(width=SIZES[size].width)
    preview.plotly_chart(figure, key="export-chart", alt=chosen.alt, config=camera, theme=None, width="content")


def _with_chosen_lines(drawn: Chart) -> Chart:
    """Leave out the lines that the chart hides, and offer to add each."""
    hidden = list(dict.fromkeys(trace["legendgroup"] for trace in drawn["data"] if is_hidden(trace)))
    if not hidden:
        return drawn
    added = st.pills("Add lines", hidden, selection_mode="multi", key="figure-lines")
    return with_only_lines(drawn, lambda group: group in added or group not in hidden)
