"""The sweep page's controls, and the sweep that they ask for."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from epiexp.analysis.sweep import Sweep, numeric_fields, spaced
from epiexp.changes import NONE, read_changes
from epiexp.errors import refusal
from epiexp.models.base import RUNS, SEED, Scenario
from epiexp.models.catalogue import MODELS
from epiexp.parameters import Choice, Number, Parameter, Text
from epiexp.recipes import Recipe
from epiexp.ui.controls import control, controls, seed_control, wired
from epiexp.ui.frame import PAGES, folded, view_parameter
from epiexp.ui.running import TooMuchWorkError
from epiexp.ui.settings import Settings

NO_FIELD = "none"
OPENING_FIELDS = {
    "investors": ("beta", "gamma"),
    "school": ("p1", NO_FIELD),
    "market": ("connection_probability", NO_FIELD),
}
OPENING_RANGES = {
    "beta": (0.02, 0.35),
    "gamma": (0.02, 0.24),
    "p1": (0.005, 0.06),
    "p2": (0.0, 0.02),
    "mean_degree": (1.0, 12.0),
}
VIEWS = {"chart": "Chart", "share": "Share"}
_END = Number(None, 0.0, 1e9, label="End of a range", help="")
PARAMETERS: dict[str, Parameter] = {
    "model": Choice("investors", {name: PAGES[name][1] for name in MODELS}, label="Model", help="The model to sweep."),
    "figure": Text(None, label="Figure", help="The figure of the summary that is drawn."),
    "x": Text(None, label="Across", help="The field on the horizontal axis."),
    "y": Text(None, label="Up", help="A second field, which makes a heat map."),
    **dict.fromkeys(("x_from", "x_to", "y_from", "y_to"), _END),
    "points": Number(12, 2, 40, step=1, label="Points", unit="along each field", help="How fine the sweep is."),
    "runs": replace(RUNS, default=3, unit="in each cell"),
    "seed": SEED,
    "base": Text(NONE, label="Other settings", help="The scenario that is varied."),
    **view_parameter(VIEWS),
}


def panel(settings: Settings) -> None:
    def switch_model(name: str) -> None:
        settings.reset()
        settings.change(model=name)

    control(settings, "model", PARAMETERS["model"], settings.model, switch_model)
    model = MODELS[settings.model]
    _choice(settings, "figure", {name: title for name, (title, _) in model._figures.items()}, chosen_figure(settings))
    titles = {name: each.title for name, each in _fields(model).items()}
    across, up = _field_names(settings)
    for axis, name, options in (("x", across, titles), ("y", up, {NO_FIELD: "Nothing: draw a curve"} | titles)):
        others = {key: title for key, title in options.items() if key != (up if axis == "x" else across)}
        with st.container(gap="xsmall"):  # keeps what follows in its place, with a range or without
            _choice(settings, axis, others, name, **{f"{axis}_from": None, f"{axis}_to": None})
            if name in titles:
                _range_control(settings, axis, name)
    folded(settings, "More settings", lambda _: controls(settings, "points", "runs"))
    seed_control(settings)


def planned_sweep(settings: Settings) -> Sweep:
    """The sweep that the settings ask for. If it is the one from before, it still has what was done."""
    model, values = MODELS[settings.model], {}
    fields = _fields(model)
    on_page = {name: each.on_page() for name, each in model.parameters().items() if name != "viruses"}
    for axis, name in zip("xy", _field_names(settings), strict=True):
        if name not in fields and (axis, name) != ("y", NO_FIELD):
            raise refusal(axis, name, "one of " + ", ".join(fields))
        if name in fields:
            first, last = (fields[name].check(f"the range of {name}", end) for end in _range(settings, axis, name))
            wide = bool(fields[name].stops) and 0 < 50 * first <= last
            values[name] = spaced(fields[name], first, last, settings.points, logarithmic=wide)
    planned = Sweep._plan(model(**read_changes("base", settings.base, on_page)), values, settings.runs, settings.seed)
    if any(planned._scenario_at(cell)._too_large_for_a_page for cell in planned._cells):
        raise TooMuchWorkError(recipe_of(planned, chosen_figure(settings)), advice="Narrow the ranges")
    before = st.session_state.get("sweep")
    if not before or vars(before) | {"_done": {}} != vars(planned) or list(before.values) != list(planned.values):
        st.session_state["sweep"] = planned
    return st.session_state["sweep"]


def recipe_of(sweep: Sweep, figure: str) -> Recipe:
    return Recipe(sweep.scenario, {"runs": sweep.runs, "seed": sweep.seed}, {"figure": figure}, varied=sweep.values)


def _fields(model: type[Scenario[Any]]) -> dict[str, Any]:
    """The fields that have a range to offer."""
    fields = numeric_fields(model).items()
    return {name: each.on_page() for name, each in fields if each.step or each.stops or name in OPENING_RANGES}


def _field_names(settings: Settings) -> tuple[str, str]:
    across, up = settings.x or OPENING_FIELDS[settings.model][0], settings.y or OPENING_FIELDS[settings.model][1]
    return across, NO_FIELD if up == across else up


def chosen_figure(settings: Settings) -> str:
    return settings.figure or next(iter(MODELS[settings.model]._figures))


def _range(settings: Settings, axis: str, name: str) -> tuple[float, float]:
    number = _fields(MODELS[settings.model])[name]
    stops = (
        number.stops[not number.stops[0] and len(number.stops) > 20 :] if number.stops else (number.low, number.high)
    )
    usual = OPENING_RANGES.get(name, (stops[0], stops[-1]))
    first, last = (settings[f"{axis}_{end}"] for end in ("from", "to"))
    return usual[0] if first is None else first, usual[1] if last is None else last


def _range_control(settings: Settings, axis: str, name: str) -> None:
    def change(end: str, value: float | None) -> None:
        settings.change(**{f"{axis}_{end}": None if value is None else round(value, 12)})

    with st.container(horizontal=True, wrap=False):
        for end, value in zip(("from", "to"), _range(settings, axis, name), strict=True):
            state = wired(settings, f"{axis}-{end}", float(value), partial(change, end))
            step = float(_fields(MODELS[settings.model])[name].whole or 0.01)
            st.number_input(end.capitalize(), 0.0, _END.high, step=step, format="%g", **state)


def _choice(settings: Settings, name: str, options: dict[str, str], value: str, **also: Any) -> None:
    declared = Choice("", options, label=PARAMETERS[name].label, help=PARAMETERS[name].help)
    shown = value if value in options else next(iter(options))
    control(settings, name, declared, shown, lambda new: settings.change(**{name: new}, **also))
