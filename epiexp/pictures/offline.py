"""The stage as one HTML file that needs no server: a slider over runs that are simulated beforehand."""

import base64
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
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
from epiexp.pictures.making import Panels, make_picture
from epiexp.pictures.packing import Picture, bundle
from epiexp.ui.hosting.workers import in_this_process
from epiexp.ui.stage.simulation_view import SimulationView

T = TypeVar("T")

MAX_VALUES, MAX_FILE_BYTES = 21, 9_500_000


def sliders(scenario: Scenario) -> dict[str, Number[object]]:
    """The numbers that matter in a scenario, and have a slider."""
    declared = parameters_as_shown(scenario).items()
    numbers = {name: each for name, each in declared if isinstance(each, Number) and each.applies(scenario)}
    return {
        name: each
        for name, each in numbers.items()
        if each.positions and isinstance(getattr(scenario, name), int | float)
    }


def evenly_spread(items: Sequence[T], most: int) -> list[T]:
    """At most so many of some items, from the first to the last."""
    return [items[at] for at in sorted({at * (len(items) - 1) // (most - 1) for at in range(most if items else 0)})]


def scenarios(
    scenario: Scenario, slider: str, affordable: Callable[[Scenario], bool] = lambda each: True
) -> list[Scenario]:
    """The scenario itself among others from all along the slider."""
    if slider not in (offered := sliders(scenario)):
        raise invalid_value("slider", slider, "one of " + ", ".join(offered))
    others: list[Scenario] = []
    for value in offered[slider].positions:
        with suppress(InputError):  # a value that clashes with the other settings
            others += filter(affordable, [scenario.changed({slider: value})])
    picked = evenly_spread(others, MAX_VALUES - 1)
    label = offered[slider].format_value
    distinct = [each for each in picked if label(getattr(each, slider)) != label(getattr(scenario, slider))]
    return sorted([scenario, *distinct], key=lambda each: getattr(each, slider))


def interactive_page(
    scenario: Scenario,
    slider: str,
    along: Sequence[Scenario],
    runs: int,
    seed: int,
    options: Mapping[str, object],
    pinned: Scenario | None = None,
    progress: Progress = no_progress,
) -> str:
    """`along` is what `scenarios` gives, and `options` are the chart's."""
    from plotly.offline import get_plotlyjs

    number, model = sliders(scenario)[slider], model_of(scenario)
    shown_run = cast(int | None, options.get("shown_run"))
    pictures: dict[str, Picture] = {}
    view = partial(SimulationView, model, runs=runs, seed=seed, shown_run=shown_run, options=options, shared=False)
    behind = view(pinned, progress=no_progress) if pinned else None
    for at, each in enumerate(along):
        report = partial_progress(progress, range(at, at + 1), len(along))
        simulation = view(each, pinned=behind, progress=report)
        with in_this_process():
            pictures[number.format_value(getattr(each, slider))] = make_picture(simulation, Panels())
    opening = number.format_value(getattr(scenario, slider))
    parts = {
        "title": escape(model.title),
        "label": escape(number.title),
        "opening": escape(opening),
        "seed": seed,
        "css": browser.read("standalone.css", "stage.css", "words.css"),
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
