"""The pages of the dashboard, and the links to them."""

from collections.abc import Mapping
from functools import cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.navigation.page import StreamlitPage

from epiexp.models.catalogue import MODELS
from epiexp.ui.controls.settings import Settings, remembered_query

PAGES = {"home": "app.py"} | {name: f"pages/{name}.py" for name in ("lessons", *MODELS, "fit", "sweep")}


def navigation(settings: Settings) -> None:
    """Draw the way home, and the three things that there are: models, lessons and tools."""
    current = settings.page
    section = "models" if current in MODELS else "tools" if current in ("fit", "sweep") else current

    def place(name: str) -> DeltaGenerator:
        return st.container(key=f"{'here' if name == section else 'to'}-{name}", width="content")

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation"):
        st.container(key="mark", width="content").page_link(_page("home"), label="epiexp")
        with place("models").popover("Models", type="tertiary").container(gap="xxsmall", key="models"):
            for name, model in MODELS.items():
                _menu_item(name, model.label, model.title)
        place("lessons").page_link(_page("lessons"), label="Lessons")
        with place("tools").popover("Data tools", type="tertiary").container(gap="xxsmall", key="data-tools"):
            _menu_item("fit", "Fit", "Estimate R₀ from your case counts")
            _menu_item("contagion", "Your network", "Simulate on a file of your own links", _on_own_network(settings))
            _menu_item("sweep", "Sweep", "Map a result over a range of settings")


def _on_own_network(settings: Settings) -> dict[str, str]:
    """The contagion's URL parameters as the visitor has set them, but for the network."""
    query = settings.query() if settings.page == "contagion" else remembered_query("contagion")
    return (query or MODELS["contagion"].opening_settings) | {"network": "file"}


def _menu_item(page: str, name: str, meaning: str, query: Mapping[str, str] | None = None) -> None:
    st.page_link(_page(page), label=f"**{name}**  \n{meaning}", query_params=query)


def link_to(page: str, label: str, query: Mapping[str, str] | None = None) -> None:
    st.page_link(_page(page), label=label, icon=":material/arrow_forward:", query_params=query)


@cache
def _page(name: str) -> StreamlitPage:
    """Find a page's script once. Given its path, each link would look for it on the disk again."""
    return st.Page(PAGES[name], default=name == "home")
