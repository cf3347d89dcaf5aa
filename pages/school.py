"""Two related colds in a school."""

from epiexp import School
from epiexp.core.scenario import Runs
from epiexp.models.school.model import MODEL
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import folded
from epiexp.ui.model_page.page import View, model_page
from epiexp.ui.pages.school import views
from epiexp.ui.pages.school.controls import TWO_COLDS, each_cold_controls, immunity_controls
from epiexp.ui.pages.school.rule import rule

field = names_in(School)


def panel(settings: Settings) -> None:
    controls(settings, field.p1, field.p2, field.cross_immunity, field.seating, field.immunized, field.immunization)
    controls(settings, field.immunized_grades, field.immunization_strength, always=settings.view == "immunize")
    folded(settings, "Natural immunity", immunity_controls)
    folded(settings, "Each cold", each_cold_controls)
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(settings, field.recovery, field.immunity_loss, field.friendship, field.classes_per_grade, field.class_size)
    controls(settings, field.outside_infection, field.initial_cases, field.steps, names_in(Runs).runs)


model_page(
    MODEL,
    title="Two colds in a school",
    panel=panel,
    views={
        "curves": View("Curves", views.curves, staged=True),
        "plan": View("Floor plan", views.floor_plan, staged=True),
        "classroom": View("Classroom", views.classroom, staged=True),
        "classes": View("Network", views.class_network, staged=True),
        "grades": View("By grade", views.by_grade),
        "immunity": View("By immunity", views.against_immunity),
        "immunize": View("Whom to immunize", views.whom_to_immunize),
        "rule": View("Rule", rule),
    },
    options=views.Room.parameters() | TWO_COLDS,
    without=[field.viruses],
)
