"""The form for one step's words, beside the picture and the explanation of its answer."""

from collections.abc import Callable, Mapping
from functools import partial
from time import time
from typing import cast

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.core.errors import InputError
from epiexp.core.scenario import Scenario
from epiexp.lessons.case_numbers import fill_in
from epiexp.lessons.chart_names import unknown_names
from epiexp.lessons.draft import KEYS_OF_ANSWERS, Draft
from epiexp.lessons.placeholders import placeholders
from epiexp.lessons.reading import Table, oddities
from epiexp.lessons.screen import ANSWER, PREDICT, TRY, LessonScreen
from epiexp.lessons.step import ASKS, CHOICE, NUMBER, Lesson
from epiexp.lessons.visitors import disarmed
from epiexp.models.result import Result
from epiexp.ui.controls.binding import WidgetBinding, bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import as_markdown, escape_markdown
from epiexp.ui.frame.display import progress_bar
from epiexp.ui.frame.layout import showing_errors
from epiexp.ui.hosting.simulations import ServerSimulator, TooMuchWorkError, affordable, fits_on_a_page
from epiexp.ui.pages.editor import store
from epiexp.ui.pages.editor.hand_out import open_draft
from epiexp.ui.pages.lessons.notices import show_warnings
from epiexp.ui.stage.stage import stage

LONGEST = 2_000
TO_INSERT = "to insert"
"""The session key of a placeholder that `browser/editor.js` is to type at the cursor."""
_SCREENS = {PREDICT: "Question", TRY: "Try", ANSWER: "Answer"}


class StepForm:
    """The fields of one step. Each writes straight into the draft."""

    def __init__(self, settings: Settings, draft: Draft, number: int) -> None:
        self.settings, self.number, self.table = settings, number, draft.steps[number]

    def change(self, key: str, value: object) -> None:
        with store.editing() as draft:
            if self.number in draft.steps:
                draft.change(self.number, key, value)

    def change_ask(self, ask: str) -> None:
        """Ask for another kind of answer. The session keeps the old one, in case the teacher only wanted a look."""
        put_aside = st.session_state.setdefault("answers put aside", {}).setdefault(repr(self.table.get("cases")), {})
        with store.editing() as draft:
            if table := draft.steps.get(self.number):
                put_aside[table.get("ask", CHOICE)] = {key: table.pop(key) for key in KEYS_OF_ANSWERS if key in table}
                table.update(put_aside.pop(ask, {}), ask=ask)

    def bound(self, key: str, shown: object, convert: Callable[[str], object] = lambda typed: typed) -> WidgetBinding:
        name = f"editor-{self.number}-{key}"
        return bind_widget(self.settings, name, shown, lambda new: self.change(key, convert(cast(str, new))))

    def words(self, key: str, label: str, *, lines: bool = False, placeholder: str = "") -> None:
        shown = str(self.table.get(key, ""))
        field = partial(st.text_area, height="content") if lines else st.text_input
        field(label, shown, max_chars=LONGEST, placeholder=placeholder, **self.bound(key, shown))

    def draw(self, numbers: Mapping[str, str]) -> None:
        """Draw the fields. `numbers` has the label of each placeholder that can be put into them."""
        self.words("predict", "The question", lines=True, placeholder="What happens if…?")
        ask = str(self.table.get("ask", CHOICE)).lower()
        ask = ask if ask in ASKS else CHOICE
        st.segmented_control(
            "Students answer with",
            list(ASKS),
            format_func=ASKS.__getitem__,
            default=ask,
            required=True,
            **bind_widget(self.settings, f"editor-{self.number}-ask", ask, self.change_ask),
        )
        if ask == CHOICE:
            self._choices()
        elif ask == NUMBER:
            self._number(numbers)
        self.words("explain", "The explanation", lines=True, placeholder="Why it is so.")
        self._number_menu("Put in a number", numbers, self._add_to_explanation)
        with st.expander("Its title, task and numbers"):
            self.words("title", "Its title, which comes with the answer")
            self.words("task", "What to try")
            self.words("found", "One sentence for the recap", placeholder="By default, the question and its answer")
            means = self.table.get("means") is not False
            st.toggle(
                "Its numbers are means of all runs, and not of the run shown", means, **self.bound("means", means)
            )

    def _choices(self) -> None:
        choices = [str(each) for each in cast(list[object], self.table.get("choices", []))]
        typed, answer = (
            st.session_state.get(f"{self.settings.page}-editor-{self.number}-choices", ""),
            self.table.get("answer"),
        )
        if _lines(typed) != choices:  # Otherwise the field stays as it is typed, with any empty line.
            typed = "\n".join(choices)
        as_list = self.bound("choices", typed, _lines)
        st.text_area("The choices, one on each line", typed, "content", LONGEST, **as_list)
        if choices := list(dict.fromkeys(choices)):
            right, labels = (
                answer if answer in choices else None,
                {each: as_markdown(disarmed(each)) for each in choices},
            )
            at = None if right is None else choices.index(str(right))
            name = f"editor-{self.number}-right"
            marked = bind_widget(
                self.settings, name, right, partial(self.change, "answer"), cast(dict[object, str], labels)
            )
            st.radio("The right one", choices, at, labels.__getitem__, horizontal=True, **marked)

    def _number(self, numbers: Mapping[str, str]) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self.words("answer", "The right number")
            self._number_menu("Take it from the runs", numbers, partial(self.change, "answer"))
        with st.container(horizontal=True):
            tolerance = min(max(0.0, float(cast(float, self.table.get("tolerance", 0)))), 1e15)
            st.number_input("Give or take", 0.0, 1e15, tolerance, 1.0, "%g", **self.bound("tolerance", tolerance))
            self.words("unit", "Its unit", placeholder="Such as days")

    def _number_menu(self, label: str, numbers: Mapping[str, str], take: Callable[[str], None]) -> None:
        def chosen() -> None:
            note_control()
            placeholder, st.session_state[label] = st.session_state.get(label), None
            if placeholder in numbers:
                take(str(placeholder))

        if numbers:
            st.selectbox(
                label, list(numbers), None, numbers.__getitem__, label, on_change=chosen, placeholder=f"{label}…",
                label_visibility="collapsed",
            )  # fmt: skip

    def _add_to_explanation(self, placeholder: str) -> None:
        field = f"{self.settings.page}-editor-{self.number}-explain"
        st.session_state[TO_INSERT] = {"field": field, "text": placeholder, "at": time()}


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def step_form(settings: Settings, draft: Draft, number: int) -> None:
    fields, beside = st.columns([2, 3], gap="medium")
    numbers: Mapping[str, str] = {}
    with beside:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown("See it as a student:", width="content")
            for screen, label in _SCREENS.items():
                st.button(label, size="small", on_click=partial(open_draft, settings, number, screen))
            if missing := draft.missing(number):
                st.markdown(f":orange-badge[It still needs {', and '.join(missing)}.]", width="content")
        with st.container(gap="xxsmall"), showing_errors():
            screen_shown, results = _answer_of(draft, number)
            numbers = placeholders(screen_shown.step, {name: results[name] for name in screen_shown.step.scenarios()})
            _picture(settings, screen_shown, results, draft.steps[number])
    with fields.container(gap="xsmall"):
        StepForm(settings, draft, number).draw(numbers)


def _answer_of(draft: Draft, number: int) -> tuple[LessonScreen, Mapping[str, Result[Scenario]]]:
    """Return the screen of a step's answer, and the results of its cases."""
    try:
        step = draft.without_words(number)
    except InputError as error:
        raise InputError(f"This step has a mistake, which you can mend under “As text”: {error}") from error
    screen = LessonScreen(Lesson("", "", [step]), 1, ANSWER)
    cases = screen.cases()
    if not (fits_on_a_page(screen.spec()) and affordable(*step.cost_of_cases(with_pictures=True))):
        raise TooMuchWorkError(*(Recipe(each, step.run_count, step.seed) for each in step.scenarios().values()))
    with progress_bar() as progress:
        results = ServerSimulator(progress).simulate_all(list(cases.values()), step.run_count, step.seed)
    return screen, dict(zip(cases, results, strict=True))


def _picture(settings: Settings, screen: LessonScreen, results: Mapping[str, Result[Scenario]], table: Table) -> None:
    spec, explanation = screen.spec(), st.container()
    st.markdown(as_markdown(screen.state()))
    with st.container(key=f"scene-{spec.key().hex()}", gap="xxsmall"):
        stage(settings, spec, lambda _: spec, st.container(), screen.stage_options())
    explain, answer = (disarmed(str(table.get(key, ""))).strip() for key in ("explain", "answer"))
    summaries = {case: screen.step.summary_of(result, explain + answer) for case, result in results.items()}
    with explanation:
        try:
            lead = f"**The answer: {fill_in(answer, summaries)}.** " if answer and table.get("ask") == NUMBER else ""
            st.markdown(as_markdown(lead + fill_in(explain, summaries)))
        except InputError as error:
            st.error(escape_markdown(f"There is a mistake: {error}"))
        false_claims = [
            f"claims {each}, which the runs do not bear out." for each in screen.step.false_claims(summaries)
        ]
        mistakes = unknown_names(screen.step, ServerSimulator()) + oddities(screen.step)
        show_warnings([f"This step {each}" for each in mistakes + false_claims])
