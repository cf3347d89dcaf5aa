"""The Python and the command line that reproduce a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from keyword import iskeyword

from epiexp.core import shell
from epiexp.core.changes import write_changes
from epiexp.core.parameters import as_text
from epiexp.core.scenario import Scenario
from epiexp.networks.network import Network
from epiexp.readers.networks.examples import EXAMPLES, example


@dataclass(frozen=True)
class Recipe:
    """The inputs of a simulation or a sweep, which can be written as a command or as Python."""

    scenario: Scenario
    runs: int
    seed: int
    chart: Mapping[str, object] = field(default_factory=dict)
    pinned: Scenario | None = None
    varied: Mapping[str, Sequence[float | str]] = field(default_factory=dict)
    """The fields of a sweep, and their values."""
    compares_networks: bool = False
    table: str = "table()"
    """The call of the result's method that gives the table."""
    figure: str = "plot"
    """The name of the result's method that draws the figure with the `chart` options, or "" for no figure."""
    lines: Mapping[str, bool] = field(default_factory=dict)
    """Whether each line that the visitor has toggled is shown, by its legend group."""
    engine: str = "epiexp"
    file: str = "FILE"
    reading: Mapping[str, object] = field(default_factory=dict)
    """The options with which to read the network in `file`."""
    data: str = ""
    """The Python expression for a series to draw over the figure. The options that place it are among the `chart`'s."""

    def command(self) -> str:
        """Write the command line, or "" for a figure that only Python can draw."""
        if self.figure != "plot" or self.data:
            return ""
        declared = self.scenario.parameters()
        flags = {name: declared[name].write(value) for name, value in self._changes(self.scenario).items()}
        if self.pinned:
            flags["pin"] = write_changes(self._changes(self.pinned), declared)
        flags |= {name: as_text(value) for name, value in {**self.reading, **self.chart, **self._run_options}.items()}
        varied = (shell.flag("vary", f"{name}={as_text(values)}") for name, values in self.varied.items())
        program = "epiexp sweep" if self.varied else "epiexp"
        compared = ["--compare-networks"] if self.compares_networks else []
        return " ".join([program, self.scenario.name, *shell.flags(flags), *varied, *compared])

    def python(self) -> str:
        options, chart = keyword_arguments({**self.varied, **self._run_options}), [keyword_arguments(self.chart)]
        call = "sweep" if self.varied else "compare_networks" if self.compares_networks else "simulate"
        lines = [f"scenario = {self._constructor(self.scenario)}", f"result = epiexp.{call}(scenario, {options})"]
        if self.pinned:
            lines.append(f"pinned = epiexp.{call}({self._constructor(self.pinned)}, {options})")
            chart.append("pinned=pinned")
        if self.data:
            lines.append(f"data = {self.data}")
            chart.append("data=data")
        lines.append(f"table = result.{self.table}")
        if self.figure:
            lines.append(f"figure = result.{self.figure}({', '.join(filter(None, chart))})")
            for group, is_shown in self.lines.items():
                lines.append(f"figure.update_traces(visible={is_shown}, selector={ {'legendgroup': group}!r})")
        imports = ["import epiexp"]
        if any("network=nx." in line for line in lines):
            imports.append("import networkx as nx")
        return "\n".join([*imports, "", *lines])

    @property
    def _run_options(self) -> dict[str, object]:
        return {"runs": self.runs, "seed": self.seed, **({} if self.engine == "epiexp" else {"engine": self.engine})}

    def _changes(self, scenario: Scenario) -> dict[str, object]:
        """The fields that differ from their defaults, with a real network by its name or its file's."""
        values = scenario.non_defaults()
        if isinstance(network := values.get("network"), Network):
            values["network"] = next((name for name in EXAMPLES if example(name) == network), f"./{self.file}")
        return values

    def _constructor(self, scenario: Scenario) -> str:
        """The Python expression that builds a scenario."""
        values = self._changes(scenario)
        code = {name: repr(value) for name, value in values.items()}
        if isinstance(getattr(scenario, "network", None), Network):
            reading = ", ".join(filter(None, [code["network"], keyword_arguments(self.reading)]))
            example_network = EXAMPLES.get(str(values["network"]))
            code["network"] = (
                f"nx.{example_network.graph.__name__}()" if example_network else f"epiexp.read_network({reading})"
            )
        return f"epiexp.{type(scenario).__name__}({', '.join(f'{name}={text}' for name, text in code.items())})"


def keyword_arguments(values: Mapping[str, object]) -> str:
    """Write values as the keyword arguments of a Python call. A rule may call a parameter `lambda`."""
    return ", ".join(
        f"**{ {name: value}!r}" if iskeyword(name) else f"{name}={value!r}" for name, value in values.items()
    )
