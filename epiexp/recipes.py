"""The Python and the command line that reproduce a result."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from epiexp.changes import write_changes
from epiexp.models.base import Scenario
from epiexp.networks.network import Network
from epiexp.readers.examples import EXAMPLES, example


@dataclass(frozen=True)
class Recipe:
    scenario: Scenario[Any]
    options: Mapping[str, Any]
    """What `simulate` takes, such as runs and seed."""
    chart: Mapping[str, Any] = field(default_factory=dict)
    pinned: Scenario[Any] | None = None
    varied: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The fields of a sweep, and their values."""
    file: str = "FILE"
    reading: Mapping[str, Any] = field(default_factory=dict)
    """Where a network from a file is, and how to read it."""

    @property
    def seconds(self) -> float:
        """An estimate of the work, for a recipe that is no sweep."""
        return sum(each._seconds(self.options["runs"]) for each in (self.scenario, self.pinned) if each)

    def command(self) -> str:
        parameters = self.scenario.parameters()
        flags = {name: parameters[name].format(value) for name, value in self._changes(self.scenario).items()}
        if self.pinned:
            flags["pin"] = write_changes(self._changes(self.pinned), parameters)
        flags |= {name: _as_flag(value) for name, value in {**self.reading, **self.chart, **self.options}.items()}
        words = [word for name, text in flags.items() for word in (f"--{name.replace('_', '-')}", text)]
        for name, values in self.varied.items():
            words += ["--vary", f"{name}={_as_flag(values)}"]
        return shlex.join(["epiexp", *["sweep"] * bool(self.varied), self.scenario.name, *words])

    def python(self) -> str:
        options, chart = _arguments({**self.varied, **self.options}), [_arguments(self.chart)]
        play = "sweep" if self.varied else "simulate"
        lines = [f"scenario = {self._constructor(self.scenario)}", f"result = epiexp.{play}(scenario, {options})"]
        if self.pinned:
            lines.append(f"pinned = epiexp.simulate({self._constructor(self.pinned)}, {options})")
            chart.append("pinned=pinned")
        lines += ["table = result.table()", f"figure = result.plot({', '.join(filter(None, chart))})"]
        imports = ["import epiexp", *["import networkx as nx"] * any("network=nx." in line for line in lines)]
        return "\n".join([*imports, "", *lines])

    def _changes(self, scenario: Scenario[Any]) -> dict[str, Any]:
        """The fields that differ from their defaults, with a real network by its name or its file's."""
        declared = scenario.parameters().items()
        values = {name: getattr(scenario, name) for name, each in declared if getattr(scenario, name) != each.default}
        if isinstance(network := values.get("network"), Network):
            values["network"] = next((name for name in EXAMPLES if example(name) == network), f"./{self.file}")
        return values

    def _constructor(self, scenario: Scenario[Any]) -> str:
        values = self._changes(scenario)
        code = {name: repr(value) for name, value in values.items()}
        if isinstance(getattr(scenario, "network", None), Network):
            reading = ", ".join(filter(None, [code["network"], _arguments(self.reading)]))
            known = EXAMPLES.get(values["network"])
            code["network"] = f"nx.{known.graph.__name__}()" if known else f"epiexp.read_network({reading})"
        return f"epiexp.{type(scenario).__name__}({', '.join(f'{name}={text}' for name, text in code.items())})"


def _arguments(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _as_flag(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
