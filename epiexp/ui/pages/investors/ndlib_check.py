"""The view that simulates the current scenario in NDlib."""

import dataclasses
import importlib
import math
from time import perf_counter
from typing import NamedTuple

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.charts.style import Chart, band_caption
from epiexp.core.progress import Progress
from epiexp.core.units import percent
from epiexp.models.catalogue import simulate
from epiexp.models.investors import plots
from epiexp.models.investors.ndlib_engine import MAX_LINKS
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.ui.frame import display
from epiexp.ui.hosting.workers import class_in_session, run_job
from epiexp.ui.pages.investors.views import InvestorsPageState

MAX_PEOPLE, MAX_CHECKED_LINKS, RUNS = 5_000, 100_000, 3
MAX_LINK_STEPS = 4_000_000
"""The most links × steps to check, since NDlib tests a link in every step in which one of its ends is infected."""


class _Comparison(NamedTuple):
    """The numbers and chart that compare both engines. A session keeps these, as whole results have no size limit."""

    metrics: display.Metrics
    chart: Chart
    alt: str
    caption: str


def ndlib_check(page: InvestorsPageState) -> None:
    result = page.result
    scenario = result.scenario
    page.finding = "Check these runs against NDlib, the library that the paper's notebook uses."
    st.markdown(
        "It tests every link in every step, which is slow but easy to trust. Its runs should fall in and around our "
        "bands."
    )
    if scenario.weighted:
        st.info("NDlib's SIR model has one probability for all links. Turn the weights off to check with it.")
        return
    max_links = min(MAX_CHECKED_LINKS, int(MAX_LINK_STEPS / scenario.infectious_steps))
    button = "Check with NDlib"
    if scenario.population > MAX_PEOPLE or scenario.links > max_links:
        size = f"At these settings the page runs NDlib on up to {MAX_PEOPLE:,} investors and {max_links:,} links."
        if not isinstance(scenario.network, str):
            st.info(f"{size} For a larger network, add `--engine ndlib` on the command line.")
            return
        full_size = Recipe(scenario, 1, result.seed, engine="ndlib").command()
        advice = f" For the full size, run `{full_size}`." if scenario.links <= MAX_LINKS else ""
        scenario = _smaller(scenario.anonymous(), max_links)
        st.caption(
            f"{size} It offers {scenario.population:,} investors with {scenario.contacts:,.3g} contacts each "
            f"instead, in both engines.{advice}"
        )
        button += f" on {scenario.population:,} investors"

    job = (scenario, result.runs, result.seed)
    if busy := class_in_session():
        st.info("NDlib takes more memory than the server can spare while a class is using it. Try again later.")
    if st.button(button, icon=":material/play_arrow:", disabled=busy):
        st.session_state["ndlib"] = job, _compare(*job)
    done, comparison = st.session_state.get("ndlib", (None, None))
    if done == job:
        display.metrics_row(comparison.metrics)
        display.show(comparison.chart, comparison.alt, "ndlib-chart")
        st.caption(comparison.caption)


def _smaller(scenario: Investors, max_links: int) -> Investors:
    """Shrink a scenario for NDlib. A sparse network keeps its mean degree, which decides the spread; a dense one, p."""
    if scenario.contacts > 50:
        return scenario.scaled_down(MAX_PEOPLE, max_links)
    people = min(MAX_PEOPLE, int(2 * max_links / max(scenario.contacts, 1)))
    return dataclasses.replace(scenario, population=people, mean_degree=scenario.contacts)


def _timed(scenario: Investors, runs: int, seed: int, engine: str) -> tuple[InvestorsResult, float]:
    def job(progress: Progress) -> tuple[InvestorsResult, float]:
        if engine == "ndlib":
            importlib.import_module("ndlib.models.epidemics")  # The import must not be timed.
        start = perf_counter()
        result = simulate(scenario, runs, seed, engine=engine, progress=progress)
        return result, (perf_counter() - start) / runs

    with display.progress_bar(f"Running {scenario.engines[engine]}…", after=0) as progress:
        return run_job(job, progress, seconds=math.inf)  # Both engines get the same worker, for a fair timing.


def _compare(scenario: Investors, runs: int, seed: int) -> _Comparison:
    ours, our_seconds = _timed(scenario, runs, seed, "epiexp")
    theirs, their_seconds = _timed(scenario, RUNS, seed, "ndlib")
    peaks = [percent(result.summary()["peak_infected"]) for result in (ours, theirs)]
    metrics = {
        "epiexp, a run": (f"{1000 * our_seconds:,.1f} ms", f"The mean of {runs} runs, just now."),
        "NDlib, a run": (f"{1000 * their_seconds:,.0f} ms", f"The mean of {RUNS} runs, with building the graph."),
        "Peak in epiexp": (peaks[0], "The largest share interested at once, as a mean over the runs."),
        "Peak in NDlib": (peaks[1], "The same, in NDlib's runs."),
    }
    alt = f"NDlib's runs over ours. Interest peaks at {peaks[0]} in ours and at {peaks[1]} in NDlib."
    caption = f"{scenario.population:,} investors. {band_caption(runs)} Grey lines are NDlib's {RUNS} runs."
    return _Comparison(metrics, plots.engine_comparison(ours, theirs), alt, caption)
