"""The stage as one HTML file that needs no server: a slider over runs that are simulated beforehand."""

import base64
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from html import escape
from string import Template
from typing import TypeVar, cast

from epiexp import browser
from epiexp.core.errors import InputError, invalid_value
from epiexp.core.parameters import Number
from epiexp.core.progress import Progress, no_progress, partial_progress
from epiexp.core.scenario import Scenario
from epiexp.core.time_labels import parameters_as_shown
from epiexp.models.catalogue import model_of
from epiexp.pictures.making import Simulator, make_picture, simulate_pins
from epiexp.pictures.options import OnScreen, StageOptions
from epiexp.pictures.packing import Picture, bundle, to_json
from epiexp.pictures.spec import PictureSpec

T = TypeVar("T")

MAX_VALUES, MAX_FILE_BYTES = 21, 9_500_000


def sliders(scenario: Scenario) -> dict[str, Number[object]]:
    """Return the numeric parameters that have an effect in a scenario and can have a slider, by name."""
    declared = parameters_as_shown(scenario).items()
    numbers = {name: each for name, each in declared if isinstance(each, Number) and each.applies(scenario)}
    return {
        name: each
        for name, each in numbers.items()
        if each.positions and isinstance(scenario.value_of(name), int | float)
    }


def evenly_spread(items: Sequence[T], most: int) -> list[T]:
    """Pick at most `most` items, evenly spaced from the first to the last."""
    return [items[at] for at in sorted({at * (len(items) - 1) // (most - 1) for at in range(most if items else 0)})]


def scenarios(
    scenario: Scenario, slider: str, affordable: Callable[[Scenario], bool] = lambda each: True
) -> list[Scenario]:
    """Return the scenario and its variants at values spread along one slider, sorted by that value."""
    if slider not in (offered := sliders(scenario)):
        raise invalid_value("slider", slider, "one of " + ", ".join(offered))
    others: list[Scenario] = []
    for value in offered[slider].positions:
        with suppress(InputError):  # A value may clash with the other settings.
            others += filter(affordable, [scenario.changed({slider: value})])
    picked = evenly_spread(others, MAX_VALUES - 1)
    label = offered[slider].format_value
    distinct = [each for each in picked if label(_value(each, slider)) != label(_value(scenario, slider))]
    return sorted([scenario, *distinct], key=lambda each: _value(each, slider))


def interactive_page(
    spec: PictureSpec[Scenario],
    slider: str,
    along: Sequence[Scenario],
    on_screen: OnScreen | None = None,
    progress: Progress = no_progress,
) -> str:
    """Write the offline page that opens on a picture. `along` holds the slider's scenarios, from `scenarios`."""
    from plotly.offline import get_plotlyjs

    scenario, number = spec.scenario, sliders(spec.scenario)[slider]
    known = simulate_pins(spec)
    pictures: dict[str, Picture] = {}
    for at, each in enumerate(along):
        simulator = Simulator(partial_progress(progress, range(at, at + 1), len(along)), known)
        pictures[number.format_value(_value(each, slider))] = make_picture(replace(spec, scenario=each), simulator)
    options = StageOptions(can_play=spec.view.panels != "curves", opening=on_screen)
    opening = number.format_value(_value(scenario, slider))
    parts = {
        "title": escape(model_of(scenario).title),
        "label": escape(number.title),
        "opening": escape(opening),
        "seed": spec.seed,
        "options": escape(to_json(options.as_sent("offline"))),
        "css": browser.styles("type.css", "standalone.css", "stage.css", "words.css"),
        "mark": browser.MARK,
        "words": browser.read("words.html"),
        "stage": browser.read("stage.html"),
        "plotly": get_plotlyjs(),
        "script": browser.script("offline.js"),
    }
    while len(pictures) > 1:
        page = Template(browser.read("offline.html")).substitute(
            parts, data=base64.b64encode(bundle(pictures)).decode()
        )
        if len(page.encode()) <= MAX_FILE_BYTES:
            return page
        every_other = list(pictures)[list(pictures).index(opening) % 2 :: 2]
        pictures = {label: pictures[label] for label in every_other}
    raise InputError(f"not even two values of {slider} fit into a page: take a smaller network, or fewer steps")


def _value(scenario: Scenario, slider: str) -> float:
    return cast(float, scenario.value_of(slider))
