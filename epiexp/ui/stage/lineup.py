"""Several scenarios on one stage, which play in step."""

from collections.abc import Mapping
from dataclasses import dataclass

from epiexp.charts.style import Chart
from epiexp.core.caching import cached_property
from epiexp.models.model import R, S, SideBySide
from epiexp.models.result import Reading
from epiexp.ui.stage.showing import Showing


@dataclass(kw_only=True)
class Lineup(Showing[S, R]):
    comparison: SideBySide[S, R]

    @classmethod
    def around(cls, showing: Showing[S, R]) -> "Lineup[S, R]":
        assert showing.model.side_by_side
        given = (showing.model, showing.scenario, showing.runs, showing.seed, showing.shown_run, showing.options)
        return cls(*given, comparison=showing.model.side_by_side)

    @cached_property
    def parts(self) -> Mapping[str, Showing[S, R]]:
        return {
            title: Showing(
                self.model, scenario, self.runs, self.seed, self.shown_run, self.options, progress=self.progress
            )
            for title, scenario in self.comparison.scenarios(self.scenario).items()
        }

    def scenarios(self) -> list[S]:
        return list(self.comparison.scenarios(self.scenario).values())

    def charts(self) -> list[Chart]:
        return self.comparison.charts([part.charted for part in self.parts.values()], **self.options)

    def titles(self) -> list[str]:
        return [
            f"{title}: {self.comparison.outcome(part.charted, **self.options)}" for title, part in self.parts.items()
        ]

    def sentence(self) -> str:
        return self.comparison.sentence({title: part.charted for title, part in self.parts.items()}, **self.options)

    def readings(self) -> Mapping[str, Reading]:
        return {}
