"""The views that every model on a network has: kinds of network, and each person's risk."""

from typing import cast

import pandas as pd
import streamlit as st

from epiexp.charts import network
from epiexp.charts.style import Chart
from epiexp.core.caching import cached
from epiexp.core.progress import Progress
from epiexp.core.units import percent
from epiexp.models import costs
from epiexp.models.catalogue import simulate
from epiexp.models.networked.comparison import N
from epiexp.models.networked.model import NR
from epiexp.models.networked.result import NetworkResult
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.networks.network import Network
from epiexp.ui.frame import display
from epiexp.ui.hosting.simulations import progress_bar, refuse_if_long
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.model_page.network_state import NetworkPageState
from epiexp.ui.model_page.views import PageTab, stage_with_caption
from epiexp.ui.stage.stage import below_stage

MAX_RISK_RUNS, RISK_SECONDS = 400, 0.6
"""The page's usual 20 runs would give a risk to within 20 points only."""


def kinds(page: NetworkPageState[N, NR]) -> None:
    comparison = page.compare_networks()
    below_stage().caption(comparison.caption())


def people(page: NetworkPageState[N, NR]) -> None:
    runs = runs_for_risk(page)
    refuse_if_long(page.recipe, besides=costs.seconds(page.scenario, runs + 1) + costs.layout_seconds(page.scenario))
    with progress_bar("Estimating risks…") as progress:
        table, chart, drawn = _risks(page.scenario, runs, page.seed, progress=progress)
    words = page.finding = risk_sentence(table, "being infected")
    picture, rows = st.columns(2, gap="xsmall")
    with picture:
        display.show(chart, f"The network, with people coloured by their risk. {words}", "people-chart")
    shown = table[["person", "contacts"]].rename(columns=str.capitalize)
    shown["Risk"], shown["±"] = 100 * table.risk, 100 * table.standard_error
    in_percent = dict.fromkeys(("Risk", "±"), st.column_config.NumberColumn(format="%.0f%%"))
    rows.dataframe(shown, hide_index=True, height="stretch", column_config=in_percent)
    st.caption(f"{risk_caption(page.scenario, runs, 'are infected')} {drawn}")
    display.csv_button("people", lambda: table)


def runs_for_risk(page: NetworkPageState[N, NR]) -> int:
    """As many runs as fit into RISK_SECONDS, and no fewer than the page has."""
    quick = (runs for runs in range(MAX_RISK_RUNS, 0, -20) if costs.seconds(page.scenario, runs) <= RISK_SECONDS)
    return max(page.runs, next(quick, 0))


def risk_sentence(table: pd.DataFrame, event: str) -> str:
    lowest, median, highest = map(percent, table.risk.quantile([0, 0.5, 1]))
    return f"The risk of ever {event} runs from {lowest} to {highest}, and is {median} for the median person."


def risk_caption(scenario: NetworkScenario, runs: int, event: str) -> str:
    caption = f"**Risk** is the share of {runs:,} runs in which they {event}, to within {100 / runs**0.5:.0f} points."
    if runs == 1:
        caption = f"With one run, **Risk** says only whether they {event} in it."
    return caption if isinstance(scenario.network, Network) else f"{caption} All of it is on one generated network."


@cached(megabytes=12, size=lambda found: 400 * len(found[0]) + 2 * len(found[1]["layout"]["shapes"][0]["path"]))
def _risks(scenario: NetworkScenario, runs: int, seed: int, *, progress: Progress) -> tuple[pd.DataFrame, Chart, str]:
    """The table with the highest risk first, the network shaded by risk, and what of it is drawn."""

    def job(report: Progress) -> tuple[pd.DataFrame, Chart, str]:
        result = cast(NetworkResult[NetworkScenario], simulate(scenario, 1, seed))  # The page's own may be large.
        table, layout = result.risks(runs, report), result.first_layout()
        chart = network.shaded(layout, table.risk.to_numpy()[layout.people], "Risk")
        return table.sort_values("risk", ascending=False, kind="stable"), chart, layout.caption

    seconds = costs.seconds(scenario, runs + 1) + costs.layout_seconds(scenario)
    return run_job(job, progress, seconds=seconds, megabytes=costs.working_megabytes(scenario, runs))


NETWORK_VIEWS: dict[str, PageTab[NetworkPageState[NetworkScenario, NetworkResult[NetworkScenario]]]] = {
    "curves": PageTab("Outbreak", stage_with_caption, staged=True),
    "kinds": PageTab("Networks", kinds, staged=True),
    "people": PageTab("People", people),
}
