"""The options by which a visitor chooses what an outbreak's chart is about."""

from collections.abc import Mapping

from epiexp.core.parameters import Parameter, Switch, Text
from epiexp.core.scenario import SHOWN_RUN
from epiexp.series import overlay

# An outcome may also be a state. No state's name has a hyphen, and one that is called "ill" comes first.
ILL, NEW_CASES, R_OVER_TIME = overlay.ILL, overlay.NEW_CASES, "r-over-time"
HERD_IMMUNITY, CASES_CAUSED = "herd-immunity", "cases-caused"
WHOLE_COURSE = {R_OVER_TIME: "R over time", CASES_CAUSED: "How many each passes it to", HERD_IMMUNITY: "Herd immunity"}
"""The labels of the outcomes that are more than one line of the overview."""
TABLES = {name: f"{name.replace('-', '_')}()" for name in (NEW_CASES, *WHOLE_COURSE)}
"""The call that gives each outcome's numbers as a table."""

OUTCOME = Text(
    None, label="The chart is about",
    help=f"One of {ILL}, {NEW_CASES}, {', '.join(WHOLE_COURSE)}, or a state. By default, an overview of all states.",
)  # fmt: skip
LOG_AXIS = Switch(False, label="Logarithmic axis", help="On such an axis, exponential growth is a straight line.")
BY_GROUP = Switch(False, label="By group", help="Draw a bar for each group: its share who are ever in that state.")
CHART_PARAMETERS: dict[str, Parameter[object]] = {
    "shown_run": SHOWN_RUN, "outcome": OUTCOME, "log_axis": LOG_AXIS, "by_group": BY_GROUP
}  # fmt: skip


def traces_every_run(options: Mapping[str, object]) -> bool:
    """Whether a chart needs to know who infected whom in all runs."""
    return options.get("outcome") in (R_OVER_TIME, CASES_CAUSED)


def pools_every_run(options: Mapping[str, object]) -> bool:
    """Whether a chart is of all runs together, so that no one run's network belongs beside it."""
    return traces_every_run(options) or bool(options.get("by_group"))
