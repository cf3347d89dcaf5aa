"""The home page's cards: one for each model, with a picture from a real run."""

from functools import cache

import streamlit as st

from epiexp.figures import investors, market, school
from epiexp.figures.thumbnail import thumbnail
from epiexp.models.base import simulate
from epiexp.models.investors.scenario import Investors
from epiexp.models.market.scenario import Market
from epiexp.models.school.scenario import School
from epiexp.ui.frame import link_to


@cache
def _investors_picture() -> str:
    return thumbnail(zip(investors.STATES, simulate(Investors(), runs=1)._shares[0].T, strict=True))


@cache
def _school_picture() -> str:
    return thumbnail(zip(school.colds(2), simulate(School(), runs=1)._counts[0, ..., 0].T, strict=True))


@cache
def _market_picture() -> str:
    return thumbnail([(market.PRICE, simulate(Market(steps=500), runs=1)._ledger.price[0, :, 0])])


CARDS = {
    "investors": (
        "Interest in a stock",
        "Investors catch an interest from each other, and lose it again. How many are ever reached, and how fast?",
        "Interest rises to a peak and fades, as the susceptible become the recovered.",
        _investors_picture,
    ),
    "school": (
        "Two colds in a school",
        "Related viruses go round the classrooms. Who catches how many colds, and whom should we immunize?",
        "Two colds rise and then linger in a school.",
        _school_picture,
    ),
    "market": (
        "Booms and busts",
        "Traders copy the beliefs that have just made money. Why does linking them make the price swing?",
        "A price rises and falls, again and again.",
        _market_picture,
    ),
}


def model_cards() -> None:
    for column, (page, (title, question, alt, picture)) in zip(st.columns(3), CARDS.items(), strict=False):
        with column.container(border=True, height="stretch"):
            st.image(picture(), width="stretch", alt=alt)
            st.header(title, anchor=False)
            st.markdown(question)
            link_to(page, f"Explore the {page}")
