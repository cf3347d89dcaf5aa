"""The controls for the rule: a list of the built-in ones, its diagram, and an editor for its text."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.models.contagion.built_in import BUILT_IN, rule_of
from epiexp.models.contagion.diagram import diagram
from epiexp.models.contagion.parser import with_infected
from epiexp.models.contagion.scenario import Contagion
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.widgets import selectbox
from epiexp.ui.frame.layout import lazy_expander

OWN, DRAFT = "", "rule draft"
MAX_TYPED = 5_000
SYNTAX = """One transition on each line. Everyone starts in the first state.
- by chance: `I -> R: gamma`, or `I -> D: 0.01`
- by contact: `S -> E by I: beta`
- at a threshold: `S -> I if 25% I`
- after a time: `E -> I after 3`
- for a while: `I -> Q: 0.4 from 5 to 60`

A line such as `infected: E, I` says who counts as a case.
`beta`, `gamma`, `sigma`, `omega` and `threshold` get sliders."""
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
    rule, declared = settings.of(Contagion).rule, settings.parameters["rule"]
    labels, shown = {name: each.label for name, each in BUILT_IN.items()}, rule
    if rule not in labels:
        labels, shown = {OWN: "Your own rule"} | labels, OWN
    selectbox(settings, "rule", declared, labels, shown, lambda name: settings.change(rule=name or rule))


def diagram_and_editor(settings: Settings) -> None:
    scenario = settings.of(Contagion)
    svg = diagram(rule_of(scenario.rule), unit=scenario.step_unit if scenario.step_length == 1 else "step")
    # The SVG is inlined, as an image would not take the theme's colour. That is safe: `diagram` escapes the names.
    st.markdown(f'<div class="diagram">{svg}</div>', unsafe_allow_html=True)
    if scenario.rule not in BUILT_IN:
        _infected_states(settings)
    lazy_expander(settings, "Edit the rule", _editor)


def _infected_states(settings: Settings) -> None:
    """Show which states count as infected. A click on one rewrites the rule's `infected:` line."""
    draft, rule = _draft(settings), rule_of(settings.of(Contagion).rule)

    def count(chosen: list[str]) -> None:
        if not (states := [state for state in rule.states if state in chosen]):
            settings.report_problem("At least one state must count as infected.")
            return
        if tuple(states) == replace(rule, declared_infected=()).infected_states:
            states = []  # These states would be guessed anyway, so the rule needs no line for them.
        try:
            settings.change(rule=settings.parameters["rule"].parse("rule", with_infected(rule.as_lines, states)))
            st.session_state[DRAFT] = Draft(with_infected(draft.text, states), str(settings["rule"]), draft.mistake)
        except InputError as error:  # The added line can make the rule too long.
            settings.report_problem(str(error))

    # The widget's key includes the states, so that a browser never sends back a state of the previous rule.
    name, infected = f"infected-{'-'.join(rule.states)}", list(rule.infected_states)
    st.pills(
        "Counted as infected", rule.states[1:], selection_mode="multi", default=infected, format_func=escape_markdown,
        help=WHO_COUNTS, **bind_widget(settings, name, infected, count),
    )  # fmt: skip


def _draft(settings: Settings) -> Draft:
    rule = settings.of(Contagion).rule
    draft: Draft | None = st.session_state.get(DRAFT)
    if not draft or draft.rule != rule:
        draft = st.session_state[DRAFT] = Draft(rule_of(rule).as_lines, rule)
    return draft


def _editor(settings: Settings) -> None:
    def read(text: str) -> None:
        try:
            settings.change(rule=settings.parameters["rule"].parse("rule", text))
            st.session_state[DRAFT] = Draft(text, str(settings["rule"]))
        except InputError as error:
            st.session_state[DRAFT] = Draft(text, str(settings["rule"]), str(error))

    draft, scenario = _draft(settings), settings.of(Contagion)
    state = bind_widget(settings, "rule-text", draft.text, read)
    st.text_area("The rule", draft.text, "content", MAX_TYPED, label_visibility="collapsed", **state)
    if draft.mistake:
        st.error(f"{escape_markdown(draft.mistake)}  \nThe picture is still that of the rule before.")
    st.button("Apply", on_click=note_control)  # A click takes the focus from the text, which sends it.
    st.caption(SYNTAX if scenario.step_length == 1 else f"{SYNTAX} Chances and times are in steps.")
