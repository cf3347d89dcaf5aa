"""Plays a scene in the browser, with no trip to the server between steps."""

from importlib.resources import files

import streamlit as st

from epiexp.charts.scene import Scene

_HTML, _CSS, _DRAWING, _PLAYER = (
    files(__name__).joinpath(name).read_text("utf-8")
    for name in ("player.html", "player.css", "drawing.js", "player.js")
)


def play(scene: Scene, key: str) -> None:
    # Registered at each use, because a registration lasts only as long as one Streamlit runtime.
    player = st.components.v2.component("epiexp_player", html=_HTML, css=_CSS, js=_DRAWING + _PLAYER)
    st.caption(scene.caption)
    player(data=scene.payload(), key=key)
