"""The tab that offers the stage as one HTML file."""

from functools import partial

import streamlit as st

from epiexp.core.progress import Progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.model import R, S
from epiexp.pictures import offline
from epiexp.ui.hosting.simulations import affordable
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.model_page.downloads import while_connected
from epiexp.ui.model_page.state import PageState

PICTURES_MEGABYTES, FILE_MEGABYTES = 15, 70
"""The memory that it takes to hold all pictures, and afterwards to join them and Plotly into one file."""


def offline_download(page: PageState[S, R]) -> None:
    scenario, runs, seed, options = page.scenario, page.runs, page.seed, page.options
    offered, charted = offline.sliders(scenario), page.runs_charted
    pinned = page.pinned.scenario if page.pinned else None

    def seconds(each: Scenario) -> float:
        return costs.seconds(each, charted) + costs.animation_seconds(each)

    def megabytes(each: Scenario) -> float:
        return max(costs.megabytes(each, charted) + PICTURES_MEGABYTES, FILE_MEGABYTES)

    def job(progress: Progress) -> bytes:
        return offline.interactive_page(scenario, slider, along, runs, seed, options, pinned, progress).encode()

    names = " It holds the names in your network." if page.upload else ""
    st.markdown(
        "One HTML file with the curves, the network and one slider over real runs. It needs no server and no internet, "
        f"so it can go on any course site.{' It keeps the pinned curves.' if pinned else ''}{names}"
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        slider = st.selectbox(
            "Its slider",
            list(offered),
            format_func=lambda name: offered[name].title,
            key=f"{scenario.name}-slider",
            width=320,
            filter_mode=None,
        )
        along = offline.scenarios(
            scenario,
            slider,
            lambda each: (
                not costs.too_large(each) and affordable(seconds(each) * offline.MAX_VALUES / 2, megabytes(each))
            ),
        )
        work: list[Scenario] = [*along, pinned] if pinned else along
        total, most = sum(map(seconds, work)), max(map(megabytes, work))
        if ready := len(along) > 1 and affordable(total / 2, most):
            st.download_button(
                "Download as an interactive page",
                while_connected(partial(run_job, job, seconds=total, megabytes=most)),
                f"{scenario.name}-interactive.html", "text/html", on_click="ignore", icon=":material/download:",
            )  # fmt: skip
    if ready:
        low, high = (offered[slider].format_value(getattr(each, slider)) for each in (along[0], along[-1]))
        st.caption(
            f"It has up to {len(along)} values from {low} to {high}, and takes some seconds to make. From the "
            f"command line:"
        )
    else:
        st.info("For this scenario that is more work than a shared page takes on. Make it on your own machine:")
    command = page.recipe.command()
    st.code(
        f"{command} --interactive {scenario.name}-interactive.html --slider {slider}", language=None, wrap_lines=True
    )
