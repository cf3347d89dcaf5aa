"""Base classes for frozen groups of declared parameters, of which a model's scenario is the main kind."""

import dataclasses
import inspect
import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, Self, dataclass_transform

import numpy as np

from epiexp.core.arrays import Integers
from epiexp.core.errors import invalid_value
from epiexp.core.parameters import Choice, Number, Parameter, Parameters, match_option

SEED = Number(
    1, 0, 2**53 - 1, label="Seed",
    tooltip=True,
    help="Fixes the random draws: on one machine and build of NumPy, the same seed gives the same result.",
)  # fmt: skip
SHOWN_RUN = Number[int | None](
    None, 1, 100_000, label="Run shown", help="Draw this run boldly, counted from 1, in place of an average of all."
)
PINNED_RUN = Number[int | None](
    None, 1, 100_000, label="Run of the pin", help="Draw this run of the pinned scenario, if not the one that is shown."
)
RUNS = Number(
    20, 1, 100_000, stops=(1, 2, 3, 5, 10, 20, 30, 50, 100, 200), label="Runs",
    help="How many times the scenario is simulated, each time with other random draws.",
)  # fmt: skip


def _args_section(parameters: Parameters) -> str:
    """Write the "Args:" section of a docstring from parameter declarations."""
    lines = (f"{name}: {each.title}. {each.help} It is {each.allowed}." for name, each in parameters.items())
    wrapped = (textwrap.fill(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8) for line in lines)
    return "\n\nArgs:\n" + "\n".join(wrapped)


@dataclass_transform(kw_only_default=True, frozen_default=True)
class ParameterGroup:
    """The base class of frozen dataclasses whose fields are declared parameters, checked on creation."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[object]]]
    _declared: ClassVar[Parameters]

    def __init_subclass__(cls) -> None:
        description, example_heading, example = inspect.cleandoc(cls.__doc__ or "").partition("\n\nExample:")
        dataclasses.dataclass(frozen=True, kw_only=True, repr=False)(cls)
        cls._declared = {field.name: field.metadata["parameter"] for field in dataclasses.fields(cls)}
        cls.__doc__ = description + _args_section(cls.parameters()) + example_heading + example

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            object.__setattr__(self, name, parameter.check(name, getattr(self, name)))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.non_defaults().items())})"

    @classmethod
    def parameters(cls) -> dict[str, Parameter[object]]:
        """The declaration of each field, by name."""
        return dict(cls._declared)

    def non_defaults(self) -> dict[str, object]:
        """The fields that differ from their defaults."""
        declared = self.parameters().items()
        return {name: getattr(self, name) for name, each in declared if getattr(self, name) != each.default}

    def changed(self, changes: Mapping[str, object]) -> Self:
        """Return a copy with other values for some fields, whose names are not known until the program runs."""
        return dataclasses.replace(self, **changes)


class RunOptions(ParameterGroup):
    """The number of runs and the seed, which `simulate` takes besides the scenario."""

    runs: int = RUNS.field()
    seed: int = SEED.field()


class Scenario(ParameterGroup):
    """The base class of each model's settings. A scenario is data: `simulate` does the work."""

    name: ClassVar[str]
    """The name of the model's command and page."""
    engines: ClassVar[dict[str, str]] = {"epiexp": "epiexp"}
    presets: ClassVar[Mapping[str, Mapping[str, object]]] = {}
    chart_parameters: ClassVar[dict[str, Parameter[object]]] = {}
    """The options of the model's main chart."""
    default_runs: ClassVar[int] = RUNS.default
    size_field: ClassVar[str] = "population"
    """The field whose value follows from a user's own network, if one is given."""
    time_fields: ClassVar[tuple[str, ...]] = ()
    """The fields that count steps but are shown as times, because the model's charts have times on their axis."""

    if TYPE_CHECKING:
        steps: int = 0  # Every model declares its own.

    @classmethod
    def preset(cls, name: str, **changes: object) -> Self:
        """One of the model's named settings.

        Args:
            name: A key of `presets`.
            **changes: Fields that differ from the preset.

        Returns:
            The scenario.

        Example:
            >>> epiexp.Market.preset("unconnected", steps=200)
            Market(connection_probability=0.0, steps=200)
        """
        if not (known := match_option(name, cls.presets)):
            raise invalid_value("preset", name, "one of " + (", ".join(cls.presets) or "this model's, and it has none"))
        return cls.of({**cls.presets[known], **changes})

    @classmethod
    def of(cls, values: Mapping[str, object]) -> Self:
        """Create a scenario from fields whose names are not known until the program runs."""
        return cls(**values)  # type: ignore[arg-type]

    @classmethod
    def own_parameters(cls, values: Mapping[str, object]) -> Parameters:
        """The parameters that some values of the fields define themselves, as the text of a rule does.

        Such a parameter is stored within that field, and its default is the value that it has there.
        """
        return {}

    @classmethod
    def parameters_for(cls, values: Mapping[str, object]) -> dict[str, Parameter[object]]:
        """The declarations of the fields and of the own parameters, in words that suit these values."""
        return cls.parameters()

    @classmethod
    def as_fields(cls, changes: Mapping[str, object], values: Mapping[str, object]) -> dict[str, object]:
        """Turn changes to own parameters into one to the field that holds them. `values` are the fields' until now."""
        return dict(changes)

    @classmethod
    def by_parameter(cls, values: Mapping[str, object]) -> dict[str, object]:
        """Take the own parameters out of the field that holds them, so that two sets of values can be compared."""
        return dict(values)

    def value_of(self, name: str) -> object:
        """The value of a field, or of an own parameter."""
        return (vars(self) if name in self._declared else self.by_parameter(vars(self)))[name]

    def check_chart(self, options: Mapping[str, object]) -> None:
        """Raise an InputError if the main chart cannot be drawn with these options, which are each valid."""

    @classmethod
    def run_parameters(cls) -> dict[str, Parameter[object]]:
        """The declarations of what `simulate` takes besides the scenario."""
        return RunOptions.parameters() | {"runs": dataclasses.replace(RUNS, default=cls.default_runs)}

    @classmethod
    def plot_parameters(cls) -> dict[str, Parameter[object]]:
        """The declarations of the options that `Result.plot` takes."""
        return cls.chart_parameters | ({"pinned_run": PINNED_RUN} if "shown_run" in cls.chart_parameters else {})

    @classmethod
    def engine_parameter(cls) -> Choice[str]:
        """The declaration of `simulate`'s engine."""
        return Choice("epiexp", cls.engines, label="Engine", help="The code that simulates the rule.")

    @property
    def all_steps(self) -> Integers:
        """The numbers of a run's steps, from 0. Shape (steps + 1,)."""
        return np.arange(self.steps + 1)

    @property
    def rows_per_run(self) -> int:
        """The length of one run's table."""
        return self.steps + 1


def head_count(fraction: float, population: int) -> int:
    """Round a share of a population to whole people. Halves round up, even those that floats miss by a hair."""
    return math.floor(round(fraction * population, 6) + 0.5)
