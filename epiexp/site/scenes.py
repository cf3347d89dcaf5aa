"""Plan what a static page can show: an opening picture, and one for each combination of its controls' stops."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import urlencode

from epiexp.core.changes import scenario_query, write_changes
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Number, Parameters
from epiexp.core.scenario import SEED, Scenario
from epiexp.lessons.screen import PREDICT, TRY, LessonScreen
from epiexp.lessons.views import is_scored
from epiexp.models.catalogue import AnyModel
from epiexp.models.costs import refuse_if_too_large
from epiexp.networks.network import Network
from epiexp.pictures import front_page
from epiexp.pictures.options import StageOptions
from epiexp.pictures.spec import PictureSpec
from epiexp.site.stops import Labels, Values, grid, one_at_a_time

DOSED = "immunized_people"


class SceneVariant(NamedTuple):
    """The picture that a scene shows for one setting of its controls."""

    spec: PictureSpec[Scenario]
    app_path: str
    """The path at which the dashboard shows the same picture."""
    state: str = ""
    """The line that says which case of a lesson the picture shows, in Streamlit's Markdown."""


class Control(NamedTuple):
    """A slider or a list, with its labels and the index of the one that it opens on."""

    name: str
    title: str
    is_slider: bool
    labels: list[str]
    opening: int


class Scene(NamedTuple):
    """One interactive figure of a static page: a stage, its opening picture and its controls."""

    options: StageOptions
    opening: SceneVariant
    """The picture until a control is moved. It may withhold what the same values show afterwards."""
    controls: list[Control]
    variants: Mapping[tuple[int, ...], SceneVariant]
    """The pictures, by the index of each control's label."""

    def specs(self) -> list[PictureSpec[Scenario]]:
        return [each.spec for each in (self.opening, *self.variants.values())]


def home_scene(model: AnyModel) -> Scene:
    return _scene_of(model, front_page.OUTBREAK, front_page.TRIED, front_page.STAGE)


def model_scene(model: AnyModel) -> Scene:
    return _scene_of(model, model.scenario(), model.main_fields or model.default_sweep, StageOptions())


def _scene_of(model: AnyModel, opening: Scenario, fields: tuple[str, ...], options: StageOptions) -> Scene:
    def variant(changes: Mapping[str, object]) -> SceneVariant:
        refuse_if_too_large(scenario := opening.changed(changes))
        spec = PictureSpec(scenario, scenario.default_runs, SEED.default, options=model.opening_chart)
        return SceneVariant(spec, f"{model.name}?{urlencode(scenario_query(scenario) | model.opening_settings)}")

    declared = {name: opening.parameters()[name].for_page() for name in fields}
    starting = {name: replace(each, default=getattr(opening, name)) for name, each in declared.items()}
    return Scene(options, variant({}), *_controls(starting, *one_at_a_time(starting), variant))


def lesson_scene(name: str, screen: LessonScreen) -> Scene:
    """Plan a lesson screen's scene. Only a try has controls."""

    def variant_of(shown: LessonScreen) -> SceneVariant:
        reached = None if screen.name == PREDICT else screen.name
        query = {"lesson": name, "step": screen.number, "reached": reached, "changes": shown.written_changes}
        path = f"lessons?{urlencode({key: value for key, value in query.items() if value is not None})}"
        return SceneVariant(shown.spec(), path, shown.state())

    def tried(changes: Mapping[str, object]) -> SceneVariant:
        return variant_of(replace(screen, written_changes=write_changes(changes, screen.controls)))

    if screen.name != TRY:
        return Scene(screen.stage_options(), variant_of(screen), [], {})
    step, cases = screen.step, _cases_as_controls(screen)
    labels, combinations = grid(screen.controls, list(cases.values()), near=is_scored(step))
    if step.doses:  # People cannot be tapped here, so a list offers the step's own choices of them.
        named = {case[DOSED]: step.rivals.get(key) for key, case in cases.items() if DOSED in case} | {(): "Nobody"}
        labels = {**labels, DOSED: {value: named.get(value) or label for value, label in labels[DOSED].items()}}
    return Scene(screen.stage_options(), variant_of(screen), *_controls(screen.controls, labels, combinations, tried))


def _cases_as_controls(screen: LessonScreen) -> dict[str, dict[str, object]]:
    """The values that the step's cases give its controls, by case."""
    scenarios, cases = screen.step.scenarios(), screen.step.cases

    def held(case: str, name: str) -> object:
        value = scenarios[case].value_of(name)
        if isinstance(screen.controls[name], Choice) and isinstance(value, tuple):
            return next(iter(value), "")  # A list offers one group at a time.
        return cases[case][name] if isinstance(value, Network) else value

    return {case: {name: held(case, name) for name in screen.controls if name in cases[case]} for case in cases}


def _controls(
    parameters: Parameters,
    labels: Labels,
    combinations: Iterable[Values],
    variant: Callable[[Mapping[str, object]], SceneVariant],
) -> tuple[list[Control], dict[tuple[int, ...], SceneVariant]]:
    """Build a scene's controls and variants from the combinations that can be shown. A control needs two values."""
    made = {}
    for values in combinations:
        changes = dict(zip(parameters, values, strict=True))
        with suppress(InputError):  # A value may clash with other settings, or be too large for a page.
            made[values] = variant({name: new for name, new in changes.items() if new != parameters[name].default})
    controls, offered = [], {}
    for at, (name, parameter) in enumerate(parameters.items()):
        used = {values[at] for values in made}
        if len(kept := [value for value in labels[name] if value in used]) > 1:
            is_slider = isinstance(parameter, Number) and all(isinstance(value, int | float) for value in kept)
            texts = [labels[name][value] for value in kept]
            controls.append(Control(name, parameter.title, is_slider, texts, kept.index(parameter.default)))
            offered[at] = kept
    variants = {tuple(offered[at].index(values[at]) for at in offered): each for values, each in made.items()}
    return controls, variants if controls else {}
