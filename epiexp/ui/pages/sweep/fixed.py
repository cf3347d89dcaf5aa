"""The settings that a sweep holds fixed. They have a model page's controls, and one URL parameter, `base`."""

import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import cast

import streamlit as st

from epiexp.core.changes import in_few_words, read_changes, write_changes
from epiexp.core.errors import InputError
from epiexp.core.parameters import Number, Numbers
from epiexp.core.scenario import Scenario
from epiexp.core.time_labels import shown_at
from epiexp.core.units import format_duration
from epiexp.models.catalogue import MODELS
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.uploads import Upload, uploaded
from epiexp.ui.controls.widgets import controls
from epiexp.ui.frame.layout import lazy_expander
from epiexp.ui.model_page import chosen_people, groups, own_network
from epiexp.ui.pages.contagion import rule_controls

_LABELS_ONLY = ("step_length", "step_unit")


class FixedSettings(Settings):
    """A model's settings, read from the sweep page's `base` and written back to it."""

    def __init__(self, sweep_page: Settings) -> None:
        self.model: type[Scenario] = MODELS[str(sweep_page["model"])].scenario
        declared = self.model.parameters() | own_network.network_option(self.model)
        parameters = {name: each.for_page() for name, each in declared.items() if name != "viruses"}
        values = {name: each.default for name, each in parameters.items()}
        with suppress(InputError):  # `changes` raises it again, to be shown in place of the results.
            values |= read_changes("base", str(sweep_page["base"]), parameters)
        self.has_other_step = any(values[name] != parameters[name].default for name in _LABELS_ONLY if name in values)
        """Whether a step is not the model's usual day or week."""
        shown = shown_at(self.model, values)
        parameters |= {name: shown[name].for_page() for name, each in parameters.items() if isinstance(each, Number)}
        vars(self).update(vars(sweep_page.with_values(values)))
        self.page, self.parameters, self._sweep_page = "sweep-fixed", parameters, sweep_page

    def change(self, **values: object) -> None:
        # Two controls can report in one request, so the second must start from what the first left.
        current = FixedSettings(self._sweep_page)
        if current.model is not self.model:  # The control or the file belonged to the previous model.
            return
        base = write_changes({name: current[name] for name in self.parameters} | values, self.parameters)
        try:
            self._sweep_page.change(base=self._sweep_page.parameters["base"].check("the fixed settings", base))
        except InputError as error:
            self.report_problem(f"For a link to carry them, {error}.")
        self._forget_what_is_gone(current, FixedSettings(self._sweep_page))

    def _forget_what_is_gone(self, before: "FixedSettings", now: "FixedSettings") -> None:
        """Take a parameter off its axis, and a metric off the chart, once a new rule lacks it."""
        gone = self.model.own_parameters(before.values()).keys() - self.model.own_parameters(now.values()).keys()
        for axis in "xy":
            if self._sweep_page[axis] in gone:
                self._sweep_page.change(**dict.fromkeys([axis, f"{axis}_from", f"{axis}_to"]))
        if self._sweep_page["figure"] not in MODELS[self.model.name].result.metrics_of(now.values()):
            self._sweep_page.change(figure=None)

    def reset(self) -> None:
        super().reset()
        if self.has_other_step:  # The ranges were made for steps of another length.
            self._sweep_page.change(x_from=None, x_to=None, y_from=None, y_to=None)

    def report_problem(self, problem: str) -> None:
        self._sweep_page.report_problem(problem)

    def changes(self) -> dict[str, object]:
        """Return the values that `base` sets. A real network is given by its name, and is not loaded."""
        return read_changes("base", str(self._sweep_page["base"]), self.parameters)

    def scenario(self) -> Scenario:
        """The scenario around which the sweep varies its fields."""
        network = {"network": own_network.real_network(self)} if own_network.is_real(self) else {}
        return self.model.of(self.changes() | network)

    @property
    def upload(self) -> Upload | None:
        """The visitor's file, if the sweep runs on it."""
        return uploaded("network") if self.query().get("network") == own_network.FILE else None

    def applies(self, name: str, varied: Mapping[str, Sequence[object]]) -> bool:
        """Whether a setting has an effect at any combination of the values of the `varied` fields."""
        combinations = (dict(zip(varied, each, strict=True)) for each in itertools.product(*varied.values()))
        return any(self.parameters[name].applies(self.with_values(each).of(self.model)) for each in combinations)

    def query_at(self, cell: Mapping[str, object]) -> dict[str, str]:
        """The URL parameters that open one cell on its model's page."""
        values = self.changes() | self.model.as_fields(cell, self.values())
        values |= {name: self.parameters[name].check(name, cell[name]) for name in cell.keys() & groups.NO_LISTS}
        return {
            name: self.parameters[name].write(value)
            for name, value in values.items()
            if value != self.parameters[name].default
        }

    def in_words(self, swept: Mapping[str, Sequence[object]]) -> str:
        """List, as Markdown, the fixed settings that differ from their defaults and have an effect."""
        parts, values = [], self.model.by_parameter(self.values())
        own = {} if "rule" in swept else self.model.own_parameters(self.values())
        for name in (*self.changes(), *own):
            each, value = own.get(name) or self.parameters[name], values[name]
            if name not in (*swept, *_LABELS_ONLY) and (name in own or self.applies(name, swept)):
                unit = f" ({each.unit})" if isinstance(each, Number) and each.unit and not each.percent else ""
                parts.append(f"{each.label}{unit} {in_few_words(each, value)}")
        return "; ".join(parts)

    def step_in_words(self) -> str:
        """Say how long a step is, if that is not the model's usual day or week."""
        if not self.has_other_step:
            return ""
        return f"One step is {format_duration(cast(float, self['step_length']), str(self['step_unit']))}."


def fixed_controls(fixed: FixedSettings, swept: Mapping[str, Sequence[object]]) -> None:
    """Draw the choice of rule and of network, and in an expander the other settings that are not swept."""
    has_people, has_rule = issubclass(fixed.model, NetworkScenario), "rule" in fixed.parameters and "rule" not in swept

    def others(_: Settings) -> None:
        elsewhere = {*swept, "rule", "network", "weighted", *chosen_people.FIELDS, *groups.NO_GROUPS, *_LABELS_ONLY}
        if has_rule:
            rule_controls.own_sliders(fixed, but=swept)
        if has_people and "network" not in swept:  # Groups matter to a sweep only through the settings below.
            groups.group_by_control(fixed)
        for name, each in fixed.parameters.items():
            if name == "capacity_state":
                rule_controls.capacity_state_control(fixed)
            elif name == "immunized_groups" and name not in swept and fixed.applies(name, swept):
                groups.group_list_control(fixed, name, always=True)
            elif name not in elsewhere and not isinstance(each, Numbers) and fixed.applies(name, swept):
                controls(fixed, name, always=True)
        if has_people:
            chosen_people.people_controls(fixed)
        st.button("Back to the defaults", on_click=fixed.reset)

    if has_rule:
        rule_controls.rule_picker(fixed)
        rule_controls.rule_editor(fixed)
    if "network" in fixed.parameters and "network" not in swept:
        reset = {name: value for name, value in chosen_people.NETWORK_RESET.items() if name in fixed.parameters}
        own_network.network_controls(fixed, reset)
        if has_people:
            own_network.weights_control(fixed)
    lazy_expander(fixed, "Settings held fixed", others)
