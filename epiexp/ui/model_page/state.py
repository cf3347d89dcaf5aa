"""What a visitor is looking at on a model's page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, cast

from streamlit.delta_generator import DeltaGenerator

from epiexp.analysis.recipes import Recipe
from epiexp.core.scenario import RunOptions
from epiexp.models import costs
from epiexp.models.model import Model, R, S
from epiexp.pictures.options import StageOptions, TapActions
from epiexp.readers.networks.reader import NetworkFile, read_network
from epiexp.readers.options import NETWORK
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.uploads import Upload, uploaded
from epiexp.ui.hosting.simulations import refuse_if_long, simulate_all
from epiexp.ui.model_page.own_network import FILE, is_real, real_network
from epiexp.ui.model_page.pinning import pinned_settings
from epiexp.ui.stage.comparison_view import ComparisonView
from epiexp.ui.stage.simulation_view import SimulationView
from epiexp.ui.stage.stage import stage


@dataclass(kw_only=True)
class PageState(SimulationView[S, R]):
    """What the tabs of a model's page share: its settings, its simulation and any pinned baseline."""

    settings: Settings
    words: DeltaGenerator = field(init=False)
    """The place above the views, for the sentence."""
    finding: str = ""
    """A view with no stage says here what it shows, as Markdown, in place of the stage's sentence."""

    @classmethod
    def of(cls, model: Model[S, R], settings: Settings, file: NetworkFile | None = None) -> Self:
        """Read the state from a page's settings, with its pin if they have one.

        Outside the page's script the visitor's upload is out of reach, so it must be given as `file`.
        """
        given = settings.values() | cls.implied_by_view(settings)
        values = {name: given[name] for name in model.scenario.parameters() if name in given}
        real = real_network(settings, file) if is_real(settings) else None
        chart, pinned = model.scenario.chart_parameters.items(), pinned_settings(settings)
        notes: list[str] = [note for note in real.warnings if note.doubtful] if real else []
        return cls(
            model,
            cls.scenario_of(model, values | {"network": real} if real else values, notes),
            settings.of(RunOptions).runs,
            settings.of(RunOptions).seed,
            cast(int | None, settings["shown_run"]),
            {name: given[name] for name, each in chart if given[name] != each.default},
            notes,
            cls.of(model, pinned.with_values({"pin": None}), file) if pinned else None,
            settings=settings,
        )

    @classmethod
    def implied_by_view(cls, settings: Settings) -> dict[str, object]:
        """Values that the open view puts in place of the settings."""
        return {}

    @classmethod
    def scenario_of(cls, model: Model[S, R], values: Mapping[str, object], notes: list[str]) -> S:
        """Make the scenario. A page may show something other than what was asked for, and then adds a note."""
        return model.scenario.of(values)

    def remarks(self) -> None:
        """Draw anything else that belongs above the views."""

    def taps(self) -> TapActions | None:
        """What a tap on a person offers, if anything."""
        return None

    def hint(self) -> tuple[str, str, Mapping[str, object]] | None:
        """Why a control that was moved makes no difference here; a button's label; and settings in which it does."""
        return None

    def stage(self, options: StageOptions) -> None:
        refuse_if_long(self.recipe, besides=self._replay_seconds(self.scenario))
        model, file, state_of, points = self.model, self._file(), self.of, self.points

        def dragged(settings: Settings) -> SimulationView[S, R]:
            state = state_of(model, settings, file)
            state.points = points
            return state

        stage(self.settings, self, dragged, self.words, options, (file and file.digest, points))

    def compare_networks(self) -> ComparisonView[S, R]:
        """Draw a stage with each kind of network."""
        comparison = ComparisonView.around(self)
        recipes = (self._with_file(Recipe(each, self.runs_charted, self.seed)) for each in comparison.scenarios())
        refuse_if_long(*recipes, besides=sum(map(self._replay_seconds, comparison.scenarios())))
        for each in comparison.scenarios():
            costs.refuse_if_too_large(each)

        model, file, state_of = self.model, self._file(), self.of

        def dragged(settings: Settings) -> ComparisonView[S, R]:
            return ComparisonView.around(state_of(model, settings, file))

        stage(self.settings, comparison, dragged, self.words, StageOptions(first_tab="network"), file and file.digest)
        return comparison

    def _replay_seconds(self, scenario: S) -> float:
        """The time that the network adds to a stage. Some models animate a run as they simulate it."""
        return costs.animation_seconds(scenario) if self.model.simulate_animated else costs.replay(scenario).seconds

    def variants(self, scenarios: Sequence[S], runs: int) -> list[R]:
        """Further scenarios on the same seeds, if they are within the bound together with this one."""
        recipes = (self._with_file(Recipe(scenario, runs, self.seed)) for scenario in scenarios)
        refuse_if_long(*recipes, besides=costs.seconds(self.scenario, self.runs_charted))
        return simulate_all(self.model, scenarios, runs, self.seed)

    @property
    def upload(self) -> Upload | None:
        """The visitor's file, if this scenario or the pinned one runs on it."""
        states = (each for each in (self, self.pinned) if isinstance(each, PageState))
        in_use = any(each.settings.query().get("network") == FILE for each in states)
        return uploaded("network") if in_use else None

    def _file(self) -> NetworkFile | None:
        return upload.read(read_network, NETWORK) if (upload := self.upload) else None

    @property
    def recipe(self) -> Recipe:
        pinned = self.pinned.scenario if self.pinned else None
        return self._with_file(Recipe(self.scenario, self.runs, self.seed, self.options, pinned))

    def _with_file(self, recipe: Recipe) -> Recipe:
        if not (upload := self.upload):
            return recipe
        return replace(recipe, file=upload.name, reading=upload.given(NETWORK))
