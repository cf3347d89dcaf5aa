"""Simulate one scenario on each kind of network, as the Networks view of a page does."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from epiexp.charts.pinned import with_pinned
from epiexp.charts.style import Chart, as_figure, side_by_side
from epiexp.core.errors import InputError, invalid_value
from epiexp.core.scenario import SEED, Scenario
from epiexp.core.tables import PrintsAsTable
from epiexp.models.catalogue import model_of, simulate
from epiexp.models.model import NetworkComparison
from epiexp.models.networked.chart_options import ILL
from epiexp.models.result import Result, checked_options

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


def compare_networks(
    scenario: Scenario, runs: int | None = None, seed: int = SEED.default, *, engine: str = "epiexp"
) -> Comparison:
    """Simulate a scenario on each kind of network, with the same mean number of contacts and the same seed.

    A network of your own is compared with a random one of its size and density.

    Args:
        scenario: An `Investors`, a `Market` or a `Contagion`.
        runs, seed, engine: As for `simulate`.

    Returns:
        A `Comparison`.

    Example:
        >>> comparison = epiexp.compare_networks(epiexp.Investors(population=300, mean_degree=4))
        >>> comparison.results["Lattice"].scenario
        Investors(population=300, network='lattice', mean_degree=4.0)
    """
    scenarios = scenarios_to_compare(scenario).items()
    return Comparison({title: simulate(each, runs, seed, engine=engine) for title, each in scenarios})


def scenarios_to_compare(scenario: Scenario) -> Mapping[str, Scenario]:
    return _functions_of(scenario).scenarios(scenario)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(PrintsAsTable):
    """One scenario's runs on each kind of network, as `compare_networks` returns them.

    Attributes:
        results: Each `Result`, by the name of its network.

    Example:
        >>> list(epiexp.compare_networks(epiexp.Contagion(), runs=2).results)[:2]
        ['Random', 'Small world']
    """

    results: Mapping[str, Result[Scenario]]

    def summary(self) -> list[dict[str, float | str]]:
        """The model's metrics on each network.

        Returns:
            A dictionary for each: its name as `network`, and each metric's mean over the runs.

        Example:
            >>> epiexp.compare_networks(epiexp.Contagion(), runs=2).summary()[0]["network"]
            'Random'
        """
        return [{"network": title, **result.summary()} for title, result in self.results.items()]

    def table(self) -> pd.DataFrame:
        """Every step of every run on each network.

        Returns:
            The results' tables one below the other, with `network` as the first column.

        Example:
            >>> list(epiexp.compare_networks(epiexp.Contagion(), runs=2).table())[:3]
            ['network', 'run', 'step']
        """
        import pandas as pd

        tables = pd.concat({title: result.table() for title, result in self.results.items()}, names=["network"])
        return tables.reset_index("network").reset_index(drop=True)

    def plot(self, *, pinned: Comparison | None = None, **options: object) -> Figure:
        """A panel for each network, with the means of its runs. The market's panels show one run.

        Args:
            pinned: A second comparison of the same model, which is drawn behind this one.
            **options: For the market, `shown_run` and `shown_stock`, as for `Result.plot`. For a contagion,
                `outcome="ill"` draws the infectious alone.

        Returns:
            A Plotly figure.

        Example:
            >>> figure = epiexp.compare_networks(epiexp.Contagion()).plot()
            >>> figure.layout.annotations[0].text
            'Random: peak ...%'
        """
        first = _first(self)
        is_alike = isinstance(pinned, Comparison) and pinned.results.keys() == self.results.keys()
        if pinned is not None and not (is_alike and type(_first(pinned)) is type(first)):
            raise invalid_value("pinned", pinned, "a comparison of the same model, on the same kinds of network")
        options = checked_options(first.scenario.chart_parameters, options)
        return as_figure(side_by_side(self.panels(pinned, options), first.draw()))

    def panels(self, pinned: Comparison | None, options: Mapping[str, object]) -> dict[str, Chart]:
        """A small chart for each network, by its title, which gives its outcome and any pinned one's."""
        panels, pins = {}, _drawn(pinned, options) if pinned else {}
        for name, (outcome, chart) in _drawn(self, options).items():
            if pins:
                earlier, pinned_chart = pins[name]
                number = " ".join(word for word in earlier.split() if not word.isalpha())
                outcome += "\n(as pinned)" if earlier == outcome else f"\n(was {number})"
                chart = with_pinned(chart, pinned_chart, small=True)
            panels[f"{name}: {outcome}"] = chart
        return panels

    def sentence(self, options: Mapping[str, object]) -> str:
        return _functions_of(_first(self).scenario).sentence(self.results, **_used(self, options))

    def caption(self) -> str:
        return _functions_of(_first(self).scenario).caption(_first(self).runs)

    def outline(self) -> tuple[str, list[tuple[str, str]], list[str]]:
        first = _first(self)
        title = (
            f"{type(first.scenario).__name__} on {len(self.results)} networks: {first.runs:,} runs, seed {first.seed}"
        )
        return title, [(name, outcome) for name, (outcome, _) in _drawn(self, {}).items()], []


def _first(comparison: Comparison) -> Result[Scenario]:
    return next(iter(comparison.results.values()))


def _used(comparison: Comparison, options: Mapping[str, object]) -> Mapping[str, object]:
    """Return the chart options that a comparison uses. A model with a typical run compares means, and uses none."""
    return {} if model_of(_first(comparison).scenario).has_typical_run else options


def _drawn(comparison: Comparison, options: Mapping[str, object]) -> dict[str, tuple[str, Chart]]:
    """Give each network's outcome in a few words, and its chart."""
    functions, used = _functions_of(_first(comparison).scenario), _used(comparison, options)
    results, of_the_ill = list(comparison.results.values()), functions.charts_of_the_ill
    charts = of_the_ill(results) if of_the_ill and options.get("outcome") == ILL else functions.charts(results, **used)
    pairs = zip(comparison.results.items(), charts, strict=True)
    return {name: (functions.outcome(result, **used), chart) for (name, result), chart in pairs}


def _functions_of(scenario: Scenario) -> NetworkComparison[Scenario, Result[Scenario]]:
    if not (functions := model_of(scenario).network_comparison):
        raise InputError(f"the {scenario.name} model has no kinds of network to compare")
    return functions
