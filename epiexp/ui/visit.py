"""What a visitor is looking at on a model's page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from epiexp.caching import cached_property
from epiexp.models.base import R, Scenario
from epiexp.recipes import Recipe
from epiexp.ui.running import refuse_if_long, run_all, run_quietly
from epiexp.ui.settings import Settings
from epiexp.ui.uploads import Upload, uploaded
from epiexp.ui.workers import crowded


@dataclass
class Visit(Generic[R]):
    """Nothing is simulated until a view asks for a result."""

    settings: Settings
    scenario: Any
    notes: list[str] = field(default_factory=list)
    pinned: Visit[R] | None = None
    """The scenario that this one is compared with, on the same seeds."""

    @cached_property
    def result(self) -> R:
        return run_all([self.scenario], self.settings.runs, self.settings.seed)[0]

    @property
    def runs_charted(self) -> int:
        """The runs that the main chart needs. It does not wait for any others."""
        return self.settings.runs

    @cached_property
    def charted(self) -> R:
        if crowded():  # playing some runs twice would be at the others' cost
            return self.result
        return run_all([self.scenario], self.runs_charted, self.settings.seed)[0]

    def variants(self, scenarios: Sequence[Any], runs: int) -> list[R]:
        """Further scenarios on the same seeds, if they are within the bound together with this one."""
        recipes = (self._recipe(scenario, {"runs": runs, "seed": self.settings.seed}) for scenario in scenarios)
        refuse_if_long(*recipes, besides=self.scenario._seconds(self.runs_charted))
        return run_all(scenarios, runs, self.settings.seed)

    @property
    def chart_options(self) -> dict[str, Any]:
        declared = self.scenario.chart_parameters.items()
        return {name: self.settings[name] for name, each in declared if self.settings[name] != each.default}

    @property
    def upload(self) -> Upload | None:
        """The visitor's file, if this scenario or the pinned one runs on it."""
        in_use = any(getattr(each.settings, "network", None) == "file" for each in (self, self.pinned) if each)
        return uploaded("network") if in_use else None

    @property
    def recipe(self) -> Recipe:
        options = {"runs": self.settings.runs, "seed": self.settings.seed}
        return self._recipe(self.scenario, options, self.chart_options, self.pinned.scenario if self.pinned else None)

    def _recipe(self, *details: Any) -> Recipe:
        if not (upload := self.upload):
            return Recipe(*details)
        reading = {name: value for name, value in upload.options.items() if value is not None}
        return replace(Recipe(*details), file=upload.name, reading=reading)

    def figure(self) -> Any:
        return self.charted.plot(pinned=self.pinned.charted if self.pinned else None, **self.chart_options)

    def table(self) -> Any:
        """The table of all runs. A download asks for it outside the page's script, where nothing can be drawn."""
        return run_quietly(self.scenario, self.settings.runs, self.settings.seed).table()

    def get_ahead(self) -> None:
        """Do quick work for the main chart before anything is drawn, so that the browser gets one batch."""
        if self.scenario._seconds(self.runs_charted) < 0.5 and not crowded():
            run_quietly(self.scenario, self.runs_charted, self.settings.seed)


def scenario_from(settings: Settings, model: type[Scenario[Any]], **changes: Any) -> Any:
    return model(**{name: settings[name] for name in model.parameters() if name in settings.parameters} | changes)
