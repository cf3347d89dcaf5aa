"""Turn a pinned picture into a lesson's step: the pin is its start, and what has changed since is its case."""

from collections.abc import Mapping
from typing import NamedTuple, cast

from epiexp.charts.pinned import PINNED
from epiexp.charts.style import Chart, is_hidden
from epiexp.core.changes import in_few_words
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Names, Text, is_list
from epiexp.core.scenario import Scenario
from epiexp.core.time_labels import parameters_as_shown
from epiexp.lessons import own_networks
from epiexp.lessons.reading import Table
from epiexp.lessons.step import OWN_RULE, Step, controllable
from epiexp.lessons.views import UNASKED
from epiexp.lessons.visitors import MAX_ITEMS
from epiexp.models.school.scenario import School
from epiexp.networks.network import Network
from epiexp.pictures.options import OnScreen
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import KindsView
from epiexp.readers.networks.examples import EXAMPLES, example

AFTER, OWN_NETWORK = "after", "mine"
_MOST_NAMED = 12
_CONTACTS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20)


class NewStep(NamedTuple):
    """A step's table that still lacks the teacher's words, and that of the network which it calls `OWN_NETWORK`."""

    table: Table
    network: Table | None


def suits_a_step(spec: PictureSpec[Scenario]) -> bool:
    """Whether a picture is in a view that lessons have."""
    return not spec.view.animator and not spec.view.data


def step_of(spec: PictureSpec[Scenario], chart: Chart, on_screen: OnScreen) -> NewStep:
    """Describe a picture as a step. `chart` is its chart, whose lines the visitor may have changed."""
    before, after = cast(Scenario, spec.pinned), spec.scenario
    declared, changes = parameters_as_shown(before), _changes(before, after)
    has_control = [name for name in controllable(declared) if not isinstance(declared[name], Text)]
    controls = [name for name in changes if name in has_control and declared[name].applies(after)]
    controls = controls[: MAX_ITEMS["controls"]]
    labels = [f"{declared[name].label} {declared[name].symbol}".strip() for name in controls]
    settings = {name: value for name, value in before.non_defaults().items() if _is_free(before, name)}
    table: Table = {
        "title": " and ".join(labels[:2]) or "Before and after",
        "model": before.name,
        "predict": "",
        "task": _task(before, after, dict(zip(controls, labels, strict=True)), changes),
        "explain": "",
        "controls": controls,
        "shows": AFTER,
        **_picture_keys(spec, chart, on_screen),
        **({"settings": _as_toml(settings)} if settings else {}),
        "cases": {AFTER: _as_toml(changes)},
    }
    contacts = [
        cast(float | None, each.value_of("mean_degree")) for each in (before, after) if "mean_degree" in controls
    ]
    if contacts and None not in contacts:  # This setting has no slider of its own.
        most = min(cast(int, each.value_of("population")) for each in (before, after)) - 1
        if len(stops := {*cast(list[float], contacts), *(each for each in _CONTACTS if each <= most)}) > 2:
            table["sliders"] = {"mean_degree": sorted(stops)}
    return NewStep(table, _own_network(before, after))


def _changes(before: Scenario, after: Scenario) -> dict[str, object]:
    """List what differs. A rule's own parameters are listed singly, unless the rule itself is another."""
    old, new = (each.by_parameter(vars(each)) for each in (before, after))
    if old.get("rule") != new.get("rule"):
        old, new = vars(before), vars(after)
    elif "rule" in old:
        old, new = old | {"rule": None}, new | {"rule": None}
    differing = (name for name in after.parameters_for(vars(after)) if name in old and old[name] != new[name])
    changes = {name: new[name] for name in differing if _is_free(after, name)}
    if getattr(before, "fixed_network_number", None) == getattr(after, "fixed_network_number", None):
        changes.pop("network_number", None)  # Choosing people implies the number that the pin was given.
    if not _is_free(before, size := before.size_field) and _is_free(after, size):
        changes[size] = new[size]
    return changes


def _is_free(scenario: Scenario, name: str) -> bool:
    """Whether a setting has a value of its own, and not one that follows from a real network."""
    return name != scenario.size_field or not isinstance(getattr(scenario, "network", None), Network)


def _task(before: Scenario, after: Scenario, labels: Mapping[str, str], changes: Mapping[str, object]) -> str:
    declared = parameters_as_shown(after)

    def value(name: str) -> str:
        parameter, new = declared[name], changes[name]
        if isinstance(parameter, Names) and is_list(new) and 0 < len(new) <= _MOST_NAMED:
            return ", ".join(f"`{each}`" for each in new)
        if name == "rule" and isinstance(parameter, Choice) and new not in parameter.options:
            return f"“{OWN_RULE}{' 2' * (before.value_of(name) not in parameter.options)}”"
        return in_few_words(parameter, new)

    *others, last = [f"**{label}** to {value(name)}" for name, label in labels.items()] or [""]
    return f"Set {', '.join(others)}{' and ' * bool(others)}{last}." if last else "Look at the picture."


def _picture_keys(spec: PictureSpec[Scenario], chart: Chart, on_screen: OnScreen) -> Table:
    """The keys that make a step show this picture, where they differ from their defaults."""
    scenario, options = spec.scenario, dict(spec.options)
    keys: Table = {
        "view": "kinds" if isinstance(spec.view, KindsView) else "network" if spec.view.panels == "network" else None,
        "runs": spec.runs if spec.runs != scenario.default_runs else None,
        "seed": spec.seed if spec.seed != Step.seed else None,
        "shown_run": spec.shown_run if spec.shown_run != scenario.chart_parameters["shown_run"].default else None,
        # The text then agrees with the sentence and the curves beside it, which are of one run.
        "means": None if spec.view.panels == "curves" or isinstance(spec.view, KindsView) else False,
        "pauses_at": None if on_screen.step is None else min(on_screen.step, scenario.steps),
    }
    keys |= {name: options.pop(name) for name in list(options) if hasattr(Step, name)}
    # Without a chart of its own, a step on the school would be by age.
    keys["chart"] = options or ({"ages": False} if isinstance(scenario, School) else None)
    if on_screen.lines and keys["view"] is None:
        shown = {trace["legendgroup"]: not is_hidden(trace) for trace in chart["data"] if "legendgroup" in trace}
        shown |= {name: False for name in (PINNED, *UNASKED) if name in shown}
        keys["lines"] = [name for name in shown if on_screen.lines.get(name, shown[name]) and name != PINNED]
    return {key: value for key, value in keys.items() if value is not None}


def _as_toml(values: Mapping[str, object]) -> Table:
    def converted(value: object) -> object:
        if isinstance(value, Network):
            return _example_name(value) or OWN_NETWORK
        if isinstance(value, Mapping):
            return dict(value)
        if is_list(value):
            return [converted(each) for each in value]
        return False if value is None else value

    return {name: converted(value) for name, value in values.items()}


def _example_name(network: Network) -> str | None:
    return next((name for name in EXAMPLES if example(name) == network), None)


def _own_network(*scenarios: Scenario) -> Table | None:
    on_own = [
        each
        for each in scenarios
        if isinstance(network := getattr(each, "network", None), Network) and not _example_name(network)
    ]
    if not on_own:
        return None
    if len(networks := {cast(Network, each.value_of("network")) for each in on_own}) > 1:
        raise InputError("A step can hold only one network of your own.")
    attributes = dict.fromkeys(str(name) for each in on_own if (name := getattr(each, "group_by", None)))
    weighted = any(getattr(each, "weighted", False) for each in on_own)
    return own_networks.table_of(networks.pop(), attributes, weighted=weighted)
