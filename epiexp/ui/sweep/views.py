"""The sweep page's chart, and its work, which can be stopped and goes on where it left off."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from epiexp.analysis.sweep import Figures, Sweep, play_cells
from epiexp.caching import cached
from epiexp.changes import NONE
from epiexp.figures.style import band_caption, percent, three_digits
from epiexp.figures.sweep import SIZES
from epiexp.models.base import Progress
from epiexp.ui import display, sharing
from epiexp.ui.frame import PAGES, open_view, scenario_query
from epiexp.ui.running import TooMuchWorkError, progress_bar
from epiexp.ui.settings import Settings
from epiexp.ui.sweep.inputs import VIEWS, chosen_figure, planned_sweep, recipe_of
from epiexp.ui.text import plain
from epiexp.ui.workers import perform

MOST_SECONDS = 60


def results(settings: Settings, below_controls: Any) -> None:
    sweep, figure = planned_sweep(settings), chosen_figure(settings)
    figure = sweep._checked_figure(figure)
    if (seconds := sweep._seconds()) > MOST_SECONDS:
        raise TooMuchWorkError(recipe_of(sweep, figure), advice="Narrow the ranges, take fewer points or runs")
    st.space(8)
    work, words = st.container(), st.container(gap="xsmall")
    if not sweep.complete and st.session_state.get("stopped sweep") is not sweep:
        slot = work.empty()
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", on_click=st.session_state.update, args=({"stopped sweep": sweep},))
            with progress_bar("Sweeping…", after=0) as progress:
                sweep._play_in_turn(progress, partial(_played, seconds=seconds))
        slot.empty()
    elif not sweep.complete:
        with work.container(horizontal=True, vertical_alignment="center"):
            st.button("Go on", on_click=st.session_state.pop, args=("stopped sweep", None))
            st.markdown(f"Stopped after {len(sweep._done):,} of {len(sweep._cells):,} cells.")
    if sweep._done:
        with words:
            sentence = _sentence(sweep, figure)
            display.headline(sentence, _notes(sweep))
            with open_view(settings, VIEWS):
                if settings.view == "share":
                    sharing.share_view(settings, partial(sweep.plot, figure), sentence, recipe_of(sweep, figure))
                else:
                    _chart(sweep, figure, sentence)
                    _caption(settings, sweep, figure)
        with below_controls:
            display.csv_button("sweep", sweep.table)


@cached(megabytes=8, size=lambda cells: cells.nbytes + 2048 * len(cells))  # the key holds their scenarios
def _played(*part: Any, progress: Progress, seconds: float) -> Figures:
    """Shared, because a whole class opens the same sweep. `seconds` is for all of it, of which this is a part."""
    return perform(partial(play_cells, *part), progress, seconds=seconds)


def _sentence(sweep: Sweep, figure: str) -> str:
    title, is_share = sweep.scenario._figures[figure]
    drawn = (np.median if len(sweep.values) == 1 else np.mean)(sweep._grid(figure), axis=-1)
    low, high = ((percent if is_share else three_digits)(float(end(drawn))) for end in (np.nanmin, np.nanmax))
    return f"{title}: {low} throughout this sweep." if low == high else f"{title}: from {low} to {high} in this sweep."


def _notes(sweep: Sweep) -> list[str]:
    last, declared = sweep._scenario_at(sweep._cells[-1]), sweep.scenario.parameters()
    idle = (declared[name].label for name in sweep.values if not declared[name].applies(last))
    return [f"With the other settings as they are, “{label}” has no effect." for label in idle]


def _chart(sweep: Sweep, figure: str, sentence: str) -> None:
    chart = st.plotly_chart(
        sweep.plot(figure), key="sweep-chart", alt=sentence, config={"displayModeBar": False},
        on_select="rerun", selection_mode="points",
    )  # fmt: skip
    for point in chart.selection.points[:1]:
        # The browser holds positions less exactly than we do.
        clicked = zip(sweep.values.values(), (point["x"], point["y"]), strict=False)
        cell = tuple(min(values, key=lambda value, at=at: abs(value - at)) for values, at in clicked)  # type: ignore[misc]
        query = scenario_query(sweep._scenario_at(cell)) | {"runs": str(sweep.runs), "seed": str(sweep.seed)}
        st.switch_page(PAGES[sweep.scenario.name][0], query_params=query)


def _caption(settings: Settings, sweep: Sweep, figure: str) -> None:
    one_field = len(sweep.values) == 1
    spread = band_caption(sweep.runs) if one_field else f"Colour shows the mean over runs, {sweep.runs} a cell."
    unfinished = " A slow wave that outlasts the run falls short of its limit." * (figure in SIZES)
    others = "the defaults" if settings.base == NONE else plain(settings.base.replace(";", ", ").replace(":", " = "))
    st.caption(
        f"**Click a {'point' if one_field else 'cell'} to open that scenario.** {spread}{unfinished} Other settings: "
        f"{others}. To change them, use “Sweep this scenario” in a model's Share view."
    )
