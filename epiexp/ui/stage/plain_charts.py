"""What stands in for the stage in a browser that cannot draw it: Streamlit's own charts, which change on release."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.charts import network
from epiexp.models.model import R, S
from epiexp.pictures.making import Panels
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display
from epiexp.ui.stage.simulation_view import SimulationView


def plain_charts(simulation: SimulationView[S, R], words: DeltaGenerator, panels: Panels) -> None:
    sentence = simulation.sentence()
    with words:
        display.sentence(sentence)
        if metrics := simulation.headline_metrics():
            display.metrics_row({each.title or name: (each.as_text, each.meaning) for name, each in metrics.items()})
    st.caption("The animated pictures could not start here. These plain charts change when you let go of a slider.")
    pairs = zip(simulation.titles(), simulation.charts(), simulation.parts.values(), strict=True)
    for number, (title, chart, part) in enumerate(pairs):
        if title:
            st.markdown(f"**{escape_markdown(title)}**")
        charts = {"curves": chart} if panels.shown == "both" else {}
        if animation := part.animation(panels.animator):
            charts["network"] = network.at_step(animation, animation.start)
        for column, (name, each) in zip(st.columns(len(charts) or 1), charts.items(), strict=False):
            with column:
                display.show(each, f"The {name}. {title or sentence}", f"plain-{name}-{number}")
