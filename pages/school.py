"""Two related colds in a school."""

from epiexp.models.school.model import MODEL
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import lazy_expander, section
from epiexp.ui.model_page.page import model_page
from epiexp.ui.model_page.views import PageTab, stage_with_caption
from epiexp.ui.pages.school import views
from epiexp.ui.pages.school.controls import TWO_COLDS, each_cold_controls, immunity_controls
from epiexp.ui.pages.school.rule import rule


def panel(settings: Settings) -> None:
    section("Spread")
    controls(settings, "p1", "p2", "cross_immunity")
    section("Network")
    controls(settings, "seating")
    section("Interventions")
    controls(settings, "immunized", "immunization")
    controls(settings, "immunized_grades", "immunization_strength", always=settings.view == "immunize")
    lazy_expander(settings, "Natural immunity", immunity_controls)
    lazy_expander(settings, "Each cold", each_cold_controls)
    lazy_expander(settings, "More settings", more)


def more(settings: Settings) -> None:
    controls(settings, "recovery", "immunity_loss", "friendship", "classes_per_grade", "class_size")
    controls(settings, "outside_infection", "initial_cases", "steps", "runs")
    seed_control(settings)


model_page(
    MODEL,
    panel=panel,
    views={
        "curves": PageTab("Two colds", views.curves, staged=True),
        "ages": PageTab("Ages", stage_with_caption, staged=True),
        "plan": PageTab("Floor plan", views.floor_plan, staged=True, group="Rooms"),
        "classroom": PageTab("One classroom", views.classroom, staged=True, group="Rooms"),
        "classes": PageTab("Between classes", views.class_network, staged=True, group="Rooms"),
        "grades": PageTab("By grade", stage_with_caption, staged=True, group="Immunity"),
        "immunity": PageTab("Natural immunity", views.against_immunity, group="Immunity"),
        "immunize": PageTab("Whom to immunize", views.whom_to_immunize, group="Immunity"),
        "rule": PageTab("Rule", rule),
    },
    options=views.ClassroomChoice.parameters() | TWO_COLDS,
    without=["viruses", "ages", "grades"],
    state=views.SchoolPageState,
)
