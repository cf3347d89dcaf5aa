"""Two related colds in a school."""

from epiexp import School
from epiexp.ui.controls import controls, seed_control
from epiexp.ui.frame import folded
from epiexp.ui.model_page import model_page
from epiexp.ui.school import views
from epiexp.ui.school.controls import TWO_COLDS, each_cold_controls, immunity_controls
from epiexp.ui.school.rule import rule
from epiexp.ui.settings import Settings


def panel(settings: Settings) -> None:
    controls(settings, "p1", "p2", "cross_immunity", "seating", "immunized", "immunization")
    controls(settings, "immunized_grades", "immunization_strength", always=settings.view == "immunize")
    folded(settings, "Natural immunity", immunity_controls)
    folded(settings, "Each cold", each_cold_controls)
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(settings, "recovery", "immunity_loss", "friendship", "classes_per_grade", "class_size")
    controls(settings, "outside_infection", "initial_cases", "steps", "runs")


model_page(
    School,
    title="Two colds in a school",
    panel=panel,
    sentence=views.headline,
    views={
        "curves": ("Curves", views.curves),
        "plan": ("Floor plan", views.floor_plan),
        "classroom": ("Classroom", views.classroom),
        "classes": ("Network", views.class_network),
        "grades": ("By grade", views.by_grade),
        "immunity": ("By immunity", views.against_immunity),
        "immunize": ("Whom to immunize", views.whom_to_immunize),
        "rule": ("Rule", rule),
    },
    options=views.OPTIONS | TWO_COLDS,
    without=["viruses"],
)
