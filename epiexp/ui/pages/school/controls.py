"""The school's controls that span several parameters."""

from dataclasses import replace

import streamlit as st

from epiexp.core.parameters import Numbers
from epiexp.models.school.community import GROUPS
from epiexp.models.school.scenario import School
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, list_controls

COLDS = ("cold 1", "cold 2")
TWO_COLDS = {
    name: replace(parameter, length=len(COLDS))
    for name, parameter in School.parameters().items()
    if isinstance(parameter, Numbers) and not parameter.length
}
"""The parameters that list a value for each virus, limited to the page's two colds."""


def immunity_controls(settings: Settings) -> None:
    """Show the controls for natural immunity: one value for everyone, or one for each grade."""

    def switch(same: bool) -> None:
        settings.change(natural_immunity=0.3 if same else None)

    same = settings.of(School).natural_immunity is not None
    st.toggle("The same immunity for everyone", same, **bind_widget(settings, "same-immunity", same, switch))
    controls(settings, "natural_immunity")
    if settings.of(School).natural_immunity is None:
        list_controls(settings, "immunity_by_grade", [f"grade {name}" if name.isdigit() else name for name in GROUPS])


def each_cold_controls(settings: Settings) -> None:
    """Show the controls for each cold's own p₁, p₂ and starting day."""

    def switch(own: bool) -> None:
        school = settings.of(School)
        shared = {"p1_by_virus": (school.p1,) * len(COLDS), "p2_by_virus": (school.p2,) * len(COLDS)}
        changes = shared if own else dict.fromkeys(shared, None)
        settings.change(**changes)

    own = [name for name in ("p1_by_virus", "p2_by_virus") if settings[name]]
    st.toggle("Each cold has its own p₁ and p₂", bool(own), **bind_widget(settings, "own-rates", bool(own), switch))
    for name in (*own, "start_days"):
        list_controls(settings, name, COLDS)
