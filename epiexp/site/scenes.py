"""Plan what a static page can show: an opening picture, and one for each stop of each control on its own."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import urlencode

from epiexp.core.changes import scenario_query, write_changes
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Number, Parameter, Switch
from epiexp.core.scenario import SEED, Scenario
from epiexp.lessons.screen import PREDICT, TRY, LessonScreen
from epiexp.models.catalogue import AnyModel
from epiexp.models.costs import refuse_if_too_large
from epiexp.pictures import front_page
from epiexp.pictures.offline import evenly_spread
from epiexp.pictures.options import StageOptions
from epiexp.pictures.spec import PictureSpec

MODEL_STOPS, LESSON_STOPS = 21, 61
"""The most stops that a slider gets. A lesson may be won by a single day, so it gets finer ones."""


class SceneVariant(NamedTuple):
    """The picture that a scene shows for one value of a control."""

    spec: PictureSpec[Scenario]
    app_path: str
    """The path at which the dashboard shows the same picture."""
    state: str = ""
    """The line that says which case of a lesson the picture shows, in Streamlit's Markdown."""


class Control(NamedTuple):
    """A slider or a list, with the picture for each of its labels."""

    name: str
    title: str
    is_slider: bool
    stops: Mapping[str, SceneVariant]
    opening: str


class Scene(NamedTuple):
    """One interactive figure of a static page: a stage, its opening picture and its controls."""

    options: StageOptions
    opening: SceneVariant
    controls: list[Control]

    def stops(self) -> Iterator[SceneVariant]:
        yield self.opening
        for control in self.controls:
            yield from control.stops.values()


def home_scene(model: AnyModel) -> Scene:
    return _scene_of(model, front_page.OUTBREAK, front_page.TRIED, front_page.STAGE)


def model_scene(model: AnyModel) -> Scene:
    return _scene_of(model, model.scenario(), model.main_fields or model.default_sweep, StageOptions())


def _scene_of(model: AnyModel, opening: Scenario, fields: tuple[str, ...], options: StageOptions) -> Scene:
    def stop(changes: Mapping[str, object]) -> SceneVariant:
        refuse_if_too_large(scenario := opening.changed(changes))
        spec = PictureSpec(scenario, scenario.default_runs, SEED.default, options=model.opening_chart)
        view = {"view": model.opening_view} if model.opening_view else {}
        return SceneVariant(spec, f"{model.name}?{urlencode(scenario_query(scenario) | view)}")

    declared = {name: opening.parameters()[name].for_page() for name in fields}
    starting = {name: replace(each, default=getattr(opening, name)) for name, each in declared.items()}
    return Scene(options, stop({}), _controls(starting, stop, MODEL_STOPS))


def lesson_scene(name: str, screen: LessonScreen) -> Scene:
    """Plan a lesson screen's scene. Only a try has controls, and not one with doses, which have too many choices."""

    def stop(changes: Mapping[str, object]) -> SceneVariant:
        moved = any(value != screen.controls[field].default for field, value in changes.items())
        tried = replace(screen, written_changes=write_changes(changes, screen.controls) if moved else None)
        reached = None if screen.name == PREDICT else screen.name
        query = {"lesson": name, "step": screen.number, "reached": reached, "changes": tried.written_changes}
        path = f"lessons?{urlencode({key: value for key, value in query.items() if value is not None})}"
        return SceneVariant(tried.spec(), path, tried.state())

    controls = _controls(screen.controls, stop, LESSON_STOPS) if screen.name == TRY and not screen.step.doses else []
    return Scene(screen.stage_options(), stop({}), controls)


def _controls(
    parameters: Mapping[str, Parameter[object]], stop: Callable[[Mapping[str, object]], SceneVariant], most: int
) -> list[Control]:
    """Build controls that open at their parameters' defaults. A parameter with no stops, such as people, gets none."""
    controls = []
    for name, parameter in parameters.items():
        labels, stops = _labels(parameter, most), {}
        for value, label in labels.items():
            with suppress(InputError):  # A value may clash with other settings, or be too large for a page.
                stops[label] = stop({name: value})
        if len(stops) > 1:
            is_slider = isinstance(parameter, Number)
            controls.append(Control(name, parameter.title, is_slider, stops, labels[parameter.default]))
    return controls


def _labels(parameter: Parameter[object], most: int) -> dict[object, str]:
    """The values that a control offers, in order, with their labels."""
    match parameter:
        case Number(default=int() | float() as opening):
            label = parameter.format_value
            others = (each for each in evenly_spread(parameter.positions, most) if label(each) != label(opening))
            return {value: label(value) for value in sorted([opening, *others])}
        case Choice(default=str(opening), options=options):
            return {value: options[value] for value in [*options, opening]}
        case Switch():
            return {False: "Off", True: "On"}
    return {}
