"""What stands in for the stage in a browser that cannot draw it: Streamlit's own charts, which change on release."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.scenario import Scenario
from epiexp.pictures.figures import network_figure
from epiexp.pictures.making import simulate_parts
from epiexp.pictures.options import OnScreen
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import first_of
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display
from epiexp.ui.hosting.simulations import ServerSimulator


def plain_charts(spec: PictureSpec[Scenario], sentence: str, words: DeltaGenerator, *, has_network: bool) -> None:
    with display.progress_bar() as progress:
        simulator = ServerSimulator(progress)
        parts = simulate_parts(spec, simulator)
        networks = [has_network and network_figure(spec, simulator, OnScreen(), title) for title in parts]
    with words:
        display.sentence(sentence)
        if metrics := spec.view.metrics(first_of(parts)):
            display.metrics_row({each.title or name: (each.as_text, each.meaning) for name, each in metrics.items()})
    st.caption("The animated pictures could not start here. These plain charts change when you let go of a slider.")
    for number, ((title, curves), network) in enumerate(zip(spec.view.charts(parts).items(), networks, strict=True)):
        if title:
            st.markdown(f"**{escape_markdown(title)}**")
        charts = ({} if spec.view.panels == "network" else {"curves": curves}) | (
            {"network": network} if network else {}
        )
        for column, (name, each) in zip(st.columns(len(charts) or 1), charts.items(), strict=False):
            with column:
                display.show(each, f"The {name}. {title or sentence}", f"plain-{name}-{number}")
