"""The controls for the rule: a list of the built-in ones, an editor for its text, its own sliders and its diagram."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice
from epiexp.models.contagion.arithmetic import SYMBOLS
from epiexp.models.contagion.built_in import BUILT_IN, READY, name_of, rule_of
from epiexp.models.contagion.checks import checked_values
from epiexp.models.contagion.diagram import diagram
from epiexp.models.contagion.diseases import DISEASES
from epiexp.models.contagion.own_parameters import own_parameters
from epiexp.models.contagion.parsed_rule import Rule
from epiexp.models.contagion.parser import MAX_TYPED_LENGTH, with_infected, with_values_of
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.vocabulary import INFECTION, vocabulary
from epiexp.models.networked.chart_options import ILL
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.widgets import control, preset_picker, selectbox
from epiexp.ui.frame.layout import lazy_expander

OWN = ""
_NO_CAPACITY: dict[str, object] = {"capacity": 0.0, "capacity_state": None}
SYNTAX = """One transition on each line. Everyone starts in the first state.
- by chance: `I -> R: gamma`, or `I -> R: 1/7`
- by contact: `S -> E by I: beta`
- at a threshold: `S -> I if 25% I`
- after a time: `E -> I after 5 ± 2`
- split: `I -> D (1%), R: gamma`
- at times: `… from 5 to 60`, or `… while I > 5%`
- a slider: `efficacy = 0.7`, for `(1 - efficacy) * beta`
- at the start: `start V: 40%`

`beta`, `gamma`, `sigma`, `omega` and `threshold` have sliders already."""
WHO_COUNTS = (
    "Whoever enters one of these states is a case, and the first cases start in one of them. "
    "Unless you choose them, they are guessed from the rule."
)


class Draft(NamedTuple):
    """The text in the editor as it was typed, with the rule that was in force afterwards, and any mistake in it."""

    text: str
    rule: str
    mistake: str = ""


def rule_picker(settings: Settings) -> None:
    labels, shown = {name: each.label for name, each in BUILT_IN.items()}, name_of(_rule(settings)) or OWN
    labels = labels if shown else {OWN: "Your own rule"} | labels
    selectbox(settings, "rule", settings.parameters["rule"], labels, shown, partial(choose_rule, settings))


def choose_rule(settings: Settings, name: str) -> None:
    """Set a built-in rule. A ready one brings its settings, and gives the earlier values back when it goes."""
    if name == OWN:
        return
    values, opening = values_before_the_rule(settings), _opening(settings, name)
    settings.drafts[f"before {name}"] = {field: values.get(field, settings[field]) for field in opening}
    values = {"capacity_state": settings["capacity_state"]} | values | opening
    if values["capacity_state"] not in (None, *rule_of(name).states):
        values |= _NO_CAPACITY
    settings.change(rule=name, **values)


def values_before_the_rule(settings: Settings) -> dict[str, object]:
    """The earlier value of each setting that a ready rule brought, and that the visitor has not changed since."""
    brought = _opening(settings, name := name_of(_rule(settings)))
    changed = {field for field, value in brought.items() if settings[field] != value}
    changed |= SYMBOLS.keys() if changed & SYMBOLS.keys() else set()  # Rates go together, since R₀ is their ratio.
    earlier = cast(dict[str, object], settings.drafts.pop(f"before {name}", {}))
    return {field: earlier.get(field, settings.parameters[field].default) for field in brought.keys() - changed}


def _opening(settings: Settings, name: str | None) -> dict[str, object]:
    values = (
        {**READY[name].settings, "outcome": READY[name].outcome}
        if name in READY
        else BUILT_IN[name].settings
        if name
        else {}
    )
    return {field: value for field, value in values.items() if field in settings.parameters}


def rule_editor(settings: Settings) -> None:
    lazy_expander(settings, "Edit the rule", _editor)
    if not name_of(_rule(settings)):
        _infected_states(settings)


def own_sliders(settings: Settings, but: Collection[str] = ()) -> None:
    """Draw a slider for each of the rule's own parameters. Moving one rewrites its value in the rule."""

    def change(name: str, value: float) -> None:
        if name in _rule(settings).parameters:  # On a slow connection, the slider of an earlier rule may report.
            settings.change(**Contagion.as_fields({name: value}, {"rule": settings["rule"]}))

    for name, number in own_parameters(settings.of(Contagion).rule).items():
        if name not in but:
            # The browser finds a slider by its key, of which Streamlit keeps only the ASCII.
            key = f"own_{name if name.isascii() else name.encode().hex()}"
            control(settings, key, number.for_page(), number.default, partial(change, name))


def disease_picker(settings: Settings) -> None:
    rule, scenario = _rule(settings), settings.of(Contagion)
    is_daily = (scenario.step_length, scenario.step_unit) == (1, "day") and not scenario.per_link
    if is_daily and vocabulary(rule) is INFECTION and rule.names_used >= {"beta", "gamma"}:
        preset_picker(
            settings,
            {
                name: each.settings | {"mean_degree": min(each.contacts, scenario.population - 1.0)}
                for name, each in DISEASES.items()
            },
            lambda name: f"{DISEASES[name].label} (R₀ {DISEASES[name].r0:.1f})",
            "Rates of a disease",
            "Published figures, as β, γ and σ. They bring many contacts, since with few a case infects fewer than R₀.",
        )


def rule_diagram(settings: Settings) -> None:
    scenario = settings.of(Contagion)
    svg = diagram(_rule(settings), unit=scenario.step_unit if scenario.step_length == 1 else "step")
    # The SVG is inlined, as an image would not take the theme's colour. That is safe: `diagram` escapes the names.
    st.markdown(f'<div class="diagram">{svg}</div>', unsafe_allow_html=True)


def capacity_state_control(settings: Settings) -> None:
    scenario, declared, rule = settings.of(Contagion), settings.parameters["capacity_state"], _rule(settings)
    if scenario.capacity or scenario.capacity_state:
        labels = {"": f"Those who {vocabulary(rule).are_infectious}"} | {state: state for state in rule.states}
        choice = Choice("", labels, label=declared.label, help=declared.help)
        shown = scenario.capacity_state if scenario.capacity_state in labels else ""
        selectbox(
            settings,
            "capacity_state",
            choice,
            labels,
            shown or "",
            lambda new: settings.change(capacity_state=new or None),
        )


def _rule(settings: Settings) -> Rule:
    return rule_of(settings.of(Contagion).rule)


def _change_rule(settings: Settings, text: str) -> str:
    """Set the rule, or raise an InputError, and return it as it is stored. A renamed state keeps its settings."""
    stored = str(settings.parameters["rule"].parse("rule", text))
    before, now = _rule(settings).states, rule_of(stored).states
    pairs = zip(before, now, strict=True) if len(before) == len(now) else ()
    renamed = {old: new for old, new in pairs if old not in now and new not in before}
    named = {field: settings[field] for field in ("outcome", "capacity_state") if field in settings.parameters}
    values: dict[str, object] = {field: renamed.get(str(state), state) for field, state in named.items()}
    if values.get("outcome") == ILL and set(now) - {*before, *renamed.values()}:  # A new state should be seen.
        values["outcome"] = None
    is_gone = values["capacity_state"] not in (None, *now)
    settings.change(rule=stored, **values | (_NO_CAPACITY if is_gone else {}))
    if is_gone:
        settings.report_problem(f"The rule has no state {named['capacity_state']} now, so its capacity is removed.")
    return stored


def _infected_states(settings: Settings) -> None:
    """Show which states count as infected. A click on one rewrites the rule's `infected:` line."""
    draft, rule = _draft(settings), _rule(settings)

    def count(chosen: list[str]) -> None:
        if not (states := [state for state in rule.states if state in chosen]):
            settings.report_problem("At least one state must count as infected.")
            return
        if tuple(states) == replace(rule, declared_infected=()).infected_states:
            states = []  # These states would be guessed anyway, so the rule needs no line for them.
        try:
            stored = _change_rule(settings, with_infected(rule.as_lines, states))
            settings.drafts["rule"] = Draft(with_infected(draft.text, states), stored, draft.mistake)
        except InputError as error:  # The added line can make the rule too long.
            settings.report_problem(str(error))

    # The widget's key includes the states, so that a browser never sends back a state of the previous rule.
    name, infected = f"infected-{'-'.join(rule.states)}", list(rule.infected_states)
    st.pills(
        f"Counted as {'infected' if vocabulary(rule) is INFECTION else 'reached'}", rule.states[1:],
        selection_mode="multi", default=infected, format_func=escape_markdown, help=WHO_COUNTS,
        wrap=len(rule.states) <= 8,  # More would push the sliders off the screen.
        **bind_widget(settings, name, infected, count),
    )  # fmt: skip


def _draft(settings: Settings) -> Draft:
    """The editor's text. It stays as it was typed, comments and all, while only the rule's own sliders move."""
    stored, rule, draft = settings.of(Contagion).rule, _rule(settings), cast(Draft | None, settings.drafts.get("rule"))
    if draft and draft.rule != stored and rule_of(draft.rule).shape == rule.shape:
        draft = draft._replace(text=with_values_of(draft.text, rule_of(draft.rule), rule), rule=stored)
    elif not draft or draft.rule != stored:
        name = name_of(rule)
        draft = Draft(with_values_of(BUILT_IN[name].text, rule_of(name), rule) if name else rule.as_lines, stored)
    settings.drafts["rule"] = draft
    return draft


def _editor(settings: Settings) -> None:
    def read(text: str) -> None:
        try:
            settings.parameters["rule"].parse("rule", text)
            checked_values(rule_of(text), {name: cast(float, settings[name]) for name in SYMBOLS})
            settings.drafts["rule"] = Draft(text, _change_rule(settings, text))
        except InputError as error:
            settings.drafts["rule"] = Draft(text, str(settings["rule"]), str(error))

    draft, scenario = _draft(settings), settings.of(Contagion)
    state = bind_widget(settings, "rule-text", draft.text, read)
    st.text_area("The rule", draft.text, "content", MAX_TYPED_LENGTH + 1, label_visibility="collapsed", **state)
    if draft.mistake:
        st.error(f"{escape_markdown(draft.mistake)}  \nThe picture is still that of the rule before.")
    st.button("Apply", on_click=note_control)  # A click takes the focus from the text, which sends it.
    st.caption(SYNTAX if scenario.step_length == 1 else f"{SYNTAX} Chances and times are in steps.")
