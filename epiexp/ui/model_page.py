"""The page that each model fills in: a sentence, a choice of views, and controls."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

import streamlit as st

from epiexp.errors import InputError
from epiexp.models.base import R, Scenario
from epiexp.parameters import Parameter
from epiexp.ui import display, frame
from epiexp.ui.running import refuse_if_long, run, run_if_quick, run_quietly
from epiexp.ui.settings import Settings


@dataclass
class Visit(Generic[R]):
    """What a visitor is looking at. Nothing is simulated until a view asks for the result."""

    settings: Settings
    scenario: Any
    notes: list[str] = field(default_factory=list)

    @cached_property
    def result(self) -> R:
        return run(self.scenario, self.settings.runs, self.settings.seed)

    def table(self) -> Any:
        """The table of all runs. A download asks for it outside the page's script, where nothing can be drawn."""
        return run_quietly(self.scenario, self.settings.runs, self.settings.seed).table()

    def get_ahead(self) -> None:
        """Do quick work for the main chart before anything is drawn, so that the browser gets one batch."""
        run_if_quick(self.scenario, self.settings.runs, self.settings.seed)


def scenario_from(settings: Settings, model: type[Scenario[Any]], **changes: Any) -> Any:
    return model(**{name: settings[name] for name in model.parameters() if name in settings.parameters} | changes)


def model_page(
    model: type[Scenario[R]],
    *,
    title: str,
    panel: Callable[[Settings], None],
    headline: Callable[[Any], None],
    views: Mapping[str, tuple[str, Callable[[Any], None]]],
    options: Mapping[str, Parameter] | None = None,
    hidden: Callable[[Settings], Collection[str]] = lambda settings: (),
    without: Collection[str] = (),
    prepare: Callable[[Settings], Visit[R]] | None = None,
) -> None:
    """Draw a model's page.

    `views` maps each view's name in the URL to its label and content. `options` are settings of the page
    that are no part of the scenario, and `without` names fields that it leaves to Python.
    `hidden` names the views that do not apply. `prepare` is for a scenario that is more than its settings.
    """
    labels = {name: label for name, (label, _) in views.items()}
    parameters = model.parameters() | model.run_parameters() | dict(options or {}) | frame.view_parameter(labels)
    settings = Settings(model.name, {name: each for name, each in parameters.items() if name not in without})
    labels = {name: label for name, label in labels.items() if name not in hidden(settings)}
    settings.limit_to("view", labels)
    nudging_main_chart = not settings.arriving and settings.view == next(iter(views))

    def begin() -> Visit[R]:
        return prepare(settings) if prepare else Visit(settings, scenario_from(settings, model))

    if nudging_main_chart:
        with suppress(InputError):  # it comes up again below, where it can be shown
            begin().get_ahead()
    with frame.page(settings, title), frame.beside_controls(settings, title, panel) as below_controls:
        visit = begin()
        refuse_if_long([visit.scenario], settings.runs, settings.seed)
        above_views = st.container(gap="xsmall")
        with (
            frame.in_order(lambda: headline(visit), above_views, first=not nudging_main_chart),
            frame.open_view(settings, labels),
        ):
            views[settings.view][1](visit)
        with below_controls:
            display.csv_button(model.name, visit.table)
