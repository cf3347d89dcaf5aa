"""Add the picture on a model's stage to the Share dialog: as code, and as one HTML file."""

from dataclasses import replace
from functools import partial
from typing import cast

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.core.progress import Progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.model import R, S
from epiexp.models.networked.chart_options import TABLES
from epiexp.pictures import offline
from epiexp.pictures.options import OnScreen
from epiexp.pictures.packing import Picture
from epiexp.pictures.spec import PictureSpec
from epiexp.ui.frame.display import file_name
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.hosting.simulations import affordable
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.model_page import own_data
from epiexp.ui.model_page.downloads import while_connected
from epiexp.ui.model_page.state import PageState

PICTURES_MEGABYTES, FILE_MEGABYTES = 15, 70
"""The memory that it takes to hold all pictures, and afterwards to join them and Plotly into one file."""


def offer_to_share(page: PageState[S, R], picture: Picture) -> None:
    content, spec, recipe = share_content(), page.spec, page.recipe
    # The command draws neither the network alone nor data points.
    command = "" if spec.view.panels == "network" or spec.view.data else recipe.command()
    content.tabs["Interactive page"] = partial(_offline_download, spec, command, bool(page.upload))
    if spec.view.panels != "network":
        plotted = recipe if recipe.compares_networks else replace(recipe, chart=picture.plot_options)
        table = "by_group()" if spec.options.get("by_group") else TABLES.get(str(spec.options.get("outcome")))
        plotted = replace(plotted, table=table or plotted.table)
        if spec.view.data:
            plotted = own_data.with_data(plotted, page.settings)
        content.recipe = lambda on_screen: replace(plotted, lines=on_screen.lines)
    elif not spec.view.animator and "shown_stock" not in spec.options:  # `plot_network` can draw neither.
        content.recipe = partial(_network_recipe, recipe, picture)


def _network_recipe(recipe: Recipe, picture: Picture, on_screen: OnScreen) -> Recipe:
    step = picture.step if on_screen.step is None else min(on_screen.step, recipe.scenario.steps)
    return replace(recipe, pinned=None, figure="plot_network", chart={"run": picture.run, "step": step})


def _offline_download(spec: PictureSpec[Scenario], command: str, has_names: bool, on_screen: OnScreen) -> None:
    scenario, offered = spec.scenario, offline.sliders(spec.scenario)

    def cost(each: Scenario) -> costs.Cost:
        """Estimate one value's cost without the pin, which is simulated only once for all values."""
        seconds, megabytes = replace(spec, scenario=each, pinned=None).cost()
        return costs.Cost(seconds, max(megabytes + PICTURES_MEGABYTES, FILE_MEGABYTES))

    def fits(each: Scenario) -> bool:
        seconds, megabytes = cost(each)
        is_small = not any(map(costs.too_large, spec.view.scenarios(each).values()))
        return is_small and affordable(seconds * offline.MAX_VALUES / 2, megabytes)

    def job(progress: Progress) -> bytes:
        return offline.interactive_page(spec, slider, along, on_screen, progress).encode()

    names = " It holds the names in your network." if has_names else ""
    names += " It holds the data that are drawn." if spec.view.data else ""
    st.markdown(
        "One HTML file with this view, and one slider over real runs. It needs no server and no internet, so it can go "
        f"on any course site.{' It keeps the pin.' if spec.pinned else ''}{names}"
    )
    file = f"{file_name(scenario.name, spec.seed)}-interactive.html"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        slider = st.selectbox(
            "Its slider",
            list(offered),
            format_func=lambda name: offered[name].title,
            key=f"{scenario.name}-slider",
            width=320,
            filter_mode=None,
        )
        along = offline.scenarios(scenario, slider, fits)
        work = [cost(each) for each in (*along, spec.pinned) if each]
        total, most = sum(each.seconds for each in work), max(each.megabytes for each in work)
        if ready := len(along) > 1 and affordable(total / 2, most):
            st.download_button(
                "Download as an interactive page",
                while_connected(partial(run_job, job, seconds=total, megabytes=most)),
                file, "text/html", on_click="ignore", icon=":material/download:",
            )  # fmt: skip
    if ready:
        low, high = (offered[slider].format_value(cast(float, each.value_of(slider))) for each in (along[0], along[-1]))
        st.caption(f"It has up to {len(along)} values from {low} to {high}, and takes some seconds to make.")
    else:
        st.info("For this scenario that is more work than a shared page takes on.")
    if command:
        unlike = "" if on_screen == OnScreen() else ", with the usual step and lines"
        st.caption(f"To make it on your own machine{unlike}:")
        st.code(f"{command} --interactive {file} --slider {slider}", language=None, wrap_lines=True)
