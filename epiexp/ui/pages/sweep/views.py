"""Run the sweep page's sweep, which can be stopped and resumed, and show its chart."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.analysis.sweeping.grid import RunMetrics, simulate_cells
from epiexp.analysis.sweeping.plots import is_heat_map
from epiexp.analysis.sweeping.sweep import Sweep
from epiexp.core.caching import cached
from epiexp.core.progress import Progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.catalogue import MODELS
from epiexp.models.investors.sweep_plots import SIZES
from epiexp.readers.networks.reader import NetworkFile
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display, doubts
from epiexp.ui.frame.navigation import PAGES
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.hosting.simulations import MAX_MEGABYTES, TooMuchWorkError
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.pages.sweep.fixed import FixedSettings
from epiexp.ui.pages.sweep.inputs import SweepOptions, planned_sweep, sweep_recipe
from epiexp.ui.pages.sweep.words import summary_sentence

MAX_SECONDS = 60


def orientation(settings: Settings) -> str:
    """One line that tells a newcomer what the chart shows."""
    model = MODELS[settings.of(SweepOptions).model].label
    return f"The model “{model}” is simulated at each setting in the chart. Tap one to watch it."


def results(settings: Settings, below_controls: DeltaGenerator) -> None:
    """Simulate the pending cells under a progress bar with a Stop button, and show those that are done."""
    sweep, fixed = planned_sweep(settings), FixedSettings(settings)
    metric = sweep.check_metric(settings.of(SweepOptions).figure)
    scenarios = [sweep.scenario_at(cell) for cell in sweep.cells]
    seconds = sum(costs.seconds(each, sweep.runs) for each in scenarios)
    if seconds > MAX_SECONDS or max(costs.megabytes(each, sweep.runs) for each in scenarios) > MAX_MEGABYTES:
        raise TooMuchWorkError(sweep_recipe(settings, sweep), advice="Narrow the ranges, take fewer points or runs")
    progress_area, results_area = st.container(), st.container(gap="xsmall")
    if not sweep.complete and st.session_state.get("stopped sweep") is not sweep:
        slot = progress_area.empty()
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", on_click=st.session_state.update, args=({"stopped sweep": sweep},))
            with display.progress_bar("Sweeping…", after=0) as progress:
                simulate_batch = _simulate if fixed.upload else _simulate_cached  # A visitor's file is not shared.
                sweep.simulate_serially(progress, partial(simulate_batch, seconds=seconds))
        slot.empty()
    elif not sweep.complete:
        with progress_area.container(horizontal=True, vertical_alignment="center"):
            st.button("Go on", on_click=st.session_state.pop, args=("stopped sweep", None))
            st.markdown(f"Stopped after {len(sweep.done):,} of {len(sweep.cells):,} cells.")
    if sweep.done:
        with results_area:
            sentence = summary_sentence(sweep, metric)
            if fixed.upload and isinstance(network := getattr(sweep.scenario, "network", None), NetworkFile):
                doubts.first_doubt(fixed.upload, network.warnings)
            display.headline(sentence, sweep.notes)
            _show_chart(fixed, sweep, metric, sentence)
            _show_caption(fixed, sweep, metric)
        recipe = sweep_recipe(settings, sweep)
        share_content().recipe = lambda _: recipe
        if fixed.upload:
            share_content().caveat = "A link does not carry your file, and the code looks for it in the current folder."
        with below_controls:
            cells = len(sweep.done) * sweep.runs * (3 + len(sweep.metrics))
            display.large_csv_button("sweep", sweep.table, "Download the table", cells)


def _simulate(cells: tuple[Scenario, ...], runs: int, seed: int, *, progress: Progress, seconds: float) -> RunMetrics:
    """Simulate a batch of cells. `seconds` is the estimate for the whole sweep, and not for this batch."""
    megabytes = max(costs.megabytes(each, runs) for each in cells)
    return run_job(partial(simulate_cells, cells, runs, seed), progress, seconds=seconds, megabytes=megabytes)


# All visitors share this cache, because a whole class opens the same sweep. Its keys hold the cells' scenarios.
_simulate_cached = cached(megabytes=8, size=lambda cells: cells.nbytes + 2048 * len(cells))(_simulate)


def _show_chart(fixed: FixedSettings, sweep: Sweep, metric: str, sentence: str) -> None:
    """Show the sweep's chart, and open a cell's scenario on its model's page when it is clicked."""
    chart = display.show(sweep.plot(metric), sentence, "sweep-chart", clickable=True)
    clicked = chart.selection.points
    if clicked and "customdata" in clicked[0]:  # A line of theory has no cell to open.
        cell = dict(zip(sweep.values, sweep.cells[clicked[0]["customdata"]], strict=True))
        query = fixed.query_at(cell) | {"runs": str(sweep.runs), "seed": str(sweep.seed)}
        st.switch_page(PAGES[sweep.scenario.name], query_params=query)


def _show_caption(fixed: FixedSettings, sweep: Sweep, metric: str) -> None:
    parts = []
    if is_heat_map(sweep):
        parts.append(f"Runs for each square: {sweep.runs}. Its colour is their mean.")
    else:
        parts.append(f"Points are medians of {sweep.runs} runs, with the middle 90% around them.")
    if step := fixed.step_in_words():
        parts.append(step)
    if metric in SIZES:
        parts.append("A slow wave may not be over when its run ends.")
    if changed := fixed.in_words(sweep.values):
        parts.append(f"Held fixed: {changed}.")
    if fixed.upload and isinstance(network := getattr(sweep.scenario, "network", None), NetworkFile):
        parts.append(escape_markdown(network.reading))
    st.caption(" ".join(parts))
