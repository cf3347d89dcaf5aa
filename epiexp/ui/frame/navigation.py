"""The pages of the dashboard, and the links to them."""

from collections.abc import Mapping
from functools import cache

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from epiexp.models.catalogue import MODELS

PAGES = {"home": "app.py"} | {name: f"pages/{name}.py" for name in ("lessons", *MODELS, "fit", "sweep")}


def navigation(current: str) -> None:
    """Draw the way home, and the three things that there are: models, lessons and tools."""
    section = "models" if current in MODELS else "tools" if current in ("fit", "sweep") else current

    def key(name: str) -> str:
        return f"{'here' if name == section else 'to'}-{name}"

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation"):
        st.container(key="mark", width="content").page_link(_page("home"), label="epiexp")
        with st.popover("Models", type="tertiary", key=key("models")), st.container(gap="xxsmall", key="models"):
            for name, model in MODELS.items():
                st.page_link(_page(name), label=f"**{model.label}**  \n{model.title}")
        st.container(key=key("lessons"), width="content").page_link(_page("lessons"), label="Lessons")
        with st.popover("Data tools", type="tertiary", key=key("tools")), st.container(gap="xxsmall", key="data-tools"):
            st.page_link(_page("fit"), label="**Fit**  \nEstimate R₀ from your case counts")
            own = {"network": "file", **MODELS["contagion"].opening_settings}
            st.page_link(
                _page("contagion"), label="**Your network**  \nSimulate on a file of your own links", query_params=own
            )
            st.page_link(_page("sweep"), label="**Sweep**  \nMap a result over a range of settings")


def link_to(page: str, label: str, query: Mapping[str, str] | None = None) -> None:
    st.page_link(_page(page), label=label, icon=":material/arrow_forward:", query_params=query)


@cache
def _page(name: str) -> StreamlitPage:
    """Find a page's script once. Given its path, each link would look for it on the disk again."""
    return st.Page(PAGES[name], default=name == "home")
