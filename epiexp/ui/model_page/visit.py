"""What a visitor is looking at on a model's page."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, Self

import pandas as pd
from plotly.graph_objects import Figure

from epiexp.analysis.recipes import Recipe
from epiexp.core.caching import cached_property
from epiexp.core.scenario import Runs
from epiexp.models.model import Model, R, S
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.uploads import Upload, uploaded
from epiexp.ui.hosting import costs
from epiexp.ui.hosting.running import refuse_if_long, run_all, run_quietly
from epiexp.ui.hosting.workers import crowded
from epiexp.ui.model_page.own_network import FILE, is_real, reading_notes, real_network


@dataclass
class Visit(Generic[S, R]):
    """Nothing is simulated until a view asks for a result."""

    model: Model[S, R]
    settings: Settings
    scenario: S
    notes: list[str] = field(default_factory=list)
    pinned: Self | None = None
    """The scenario that this one is compared with, on the same seeds."""

    @classmethod
    def of(cls, model: Model[S, R], settings: Settings) -> Self:
        values = {name: settings[name] for name in model.scenario.parameters() if name in settings.parameters}
        if not is_real(settings):
            return cls(model, settings, model.scenario.of(values))
        network = real_network(settings)
        return cls(model, settings, model.scenario.of(values | {"network": network}), reading_notes(network))

    @property
    def runs(self) -> int:
        return self.settings.of(Runs).runs

    @property
    def seed(self) -> int:
        return self.settings.of(Runs).seed

    @cached_property
    def result(self) -> R:
        return run_all(self.model, [self.scenario], self.runs, self.seed)[0]

    @property
    def runs_charted(self) -> int:
        """The runs that the main chart needs. It does not wait for any others."""
        return self.runs

    @cached_property
    def charted(self) -> R:
        if crowded():  # simulating some runs twice would be at the others' cost
            return self.result
        return run_all(self.model, [self.scenario], self.runs_charted, self.seed)[0]

    def sentence(self) -> str:
        return self.model.sentence(self.charted)

    def variants(self, scenarios: Sequence[S], runs: int) -> list[R]:
        """Further scenarios on the same seeds, if they are within the bound together with this one."""
        recipes = (self._with_file(Recipe(scenario, runs, self.seed)) for scenario in scenarios)
        refuse_if_long(*recipes, besides=costs.seconds(self.scenario, self.runs_charted))
        return run_all(self.model, scenarios, runs, self.seed)

    @property
    def chart_options(self) -> dict[str, object]:
        declared = self.scenario.chart_parameters.items()
        return {name: self.settings[name] for name, each in declared if self.settings[name] != each.default}

    @property
    def upload(self) -> Upload | None:
        """The visitor's file, if this scenario or the pinned one runs on it."""
        in_use = any(each.settings.query().get("network") == FILE for each in (self, self.pinned) if each)
        return uploaded("network") if in_use else None

    @property
    def recipe(self) -> Recipe:
        pinned = self.pinned.scenario if self.pinned else None
        return self._with_file(Recipe(self.scenario, self.runs, self.seed, self.chart_options, pinned))

    def _with_file(self, recipe: Recipe) -> Recipe:
        if not (upload := self.upload):
            return recipe
        reading = {name: value for name, value in upload.options.items() if value is not None}
        return replace(recipe, file=upload.name, reading=reading)

    def figure(self) -> Figure:
        return self.charted.plot(pinned=self.pinned.charted if self.pinned else None, **self.chart_options)

    def table(self) -> pd.DataFrame:
        """The table of all runs. A download asks for it outside the page's script, where nothing can be drawn."""
        return run_quietly(self.scenario, self.runs, self.seed).table()

    def get_ahead(self) -> None:
        """Do quick work for the main chart before anything is drawn, so that the browser gets one batch."""
        if costs.seconds(self.scenario, self.runs_charted) < 0.5 and not crowded():
            run_quietly(self.scenario, self.runs_charted, self.seed)
