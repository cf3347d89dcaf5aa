"""The home page's cards: one for each model, with a picture from a real run."""

from functools import cache

import streamlit as st

from epiexp.charts.thumbnail import thumbnail
from epiexp.models.catalogue import MODELS, simulate
from epiexp.ui.frame.layout import link_to

CARDS_IN_A_ROW = 3


@cache
def _picture(name: str) -> tuple[str, str]:
    """And what it shows, in words."""
    result = simulate(MODELS[name].scenario(), runs=1)
    return thumbnail(result.plot()), MODELS[name].sentence(result)


def model_cards() -> None:
    for place, (name, model) in enumerate(MODELS.items()):
        if not place % CARDS_IN_A_ROW:
            columns = st.columns(CARDS_IN_A_ROW)
        with columns[place % CARDS_IN_A_ROW].container(border=True, height="stretch"):
            picture, alt = _picture(name)
            st.image(picture, width="stretch", alt=alt)
            st.header(model.title, anchor=False)
            st.markdown(model.question)
            link_to(name, f"Explore the {name}")
