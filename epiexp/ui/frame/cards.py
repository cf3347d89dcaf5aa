"""Cards with a picture beside their words, for the models on the home page and for the lessons."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp import browser


def card_styles() -> None:
    st.html(f"<style>{browser.read('cards.css')}</style>")


def card(key: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Return a card's places for its picture and for its words. All of it answers a click on its link or button."""
    whole = st.container(key=f"card-{key}", horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")
    return whole.container(width="content"), whole.container(gap=None)
