"""A lesson's step: predict, then try, then read why."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from epiexp.changes import read_changes, write_changes
from epiexp.lessons import Lesson, Step
from epiexp.models.base import SEED, Scenario
from epiexp.ui import display
from epiexp.ui.controls import control
from epiexp.ui.frame import scenario_link
from epiexp.ui.investors import views as investors
from epiexp.ui.market import views as market
from epiexp.ui.running import run, run_all
from epiexp.ui.school import views as school
from epiexp.ui.settings import Settings

PREDICT, TRY, EXPLAIN = range(3)
SENTENCES: dict[str, Callable[[Any], str]] = {
    "investors": investors.sentence,
    "school": school.sentence,
    "market": partial(market.sentence, run=0, stock=0),
}


def contents(settings: Settings, lessons: dict[str, Lesson]) -> None:
    st.title("Lessons", anchor=False)
    st.markdown("Each takes about ten minutes. In every step you predict, try it out, and then read why.")
    for number, (name, lesson) in enumerate(lessons.items(), 1):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(_text(f"**{number}. {lesson.title}**  \n{lesson.aim}"))
            st.button(f"Start lesson {number}", on_click=partial(_go, settings, name, 1))


def lesson_step(settings: Settings, lessons: dict[str, Lesson]) -> None:
    lesson = lessons[settings.lesson]
    number = min(settings.step, len(lesson.steps))
    step, key = lesson.steps[number - 1], f"{settings.lesson}-{number}"
    stages = st.session_state.setdefault("lesson stages", {})
    stage = max(stages.get(key, PREDICT), TRY if settings.changes else PREDICT)

    st.title(_text(f"{lesson.title}: {step.title}"), anchor=False)
    st.caption(_text(f"Step {number} of {len(lesson.steps)}. {lesson.aim}"))
    words, picture = st.columns([1, 1.5], gap="large")
    with words.container(gap="xsmall"):
        guess = st.radio(
            _text(f"**Predict.** {step.predict}"),
            step.choices,
            None,
            _text,
            key=f"guess-{key}",
            disabled=stage > PREDICT,
            persist_state="session",
        )
        if stage == PREDICT:
            st.button("Show the simulation", type="primary", on_click=stages.update, args=({key: TRY},))
        else:
            st.markdown(_text(f"**Try.** {step.task}"))
            scenario = _controls(settings, step)
        if stage == TRY:
            st.button("Explain", type="primary", on_click=stages.update, args=({key: EXPLAIN},))
        st.space("small")
        _navigation(settings, lessons, number)
    if stage > PREDICT:
        with picture.container(gap="xsmall"):
            _simulation(step, scenario)
            if stage == EXPLAIN:
                _explanation(step, guess)
            scenario_link(scenario, "Open this scenario on the full page")


def _controls(settings: Settings, step: Step) -> Scenario[Any]:
    start = step.scenario()
    shown = {name: replace(start.parameters()[name].on_page(), default=getattr(start, name)) for name in step.controls}
    changes = read_changes("changes", settings.changes, shown) if settings.changes else {}

    def change(name: str, value: Any) -> None:
        settings.change(changes=write_changes(changes | {name: value}, shown))

    for name, parameter in shown.items():
        control(settings, name, parameter, changes.get(name, parameter.default), partial(change, name))
    return step.scenario(**changes)


def _simulation(step: Step, scenario: Scenario[Any]) -> None:
    result, start = (run(each, scenario.default_runs, SEED.default) for each in (scenario, step.scenario()))
    sentence = SENTENCES[step.model](result)
    display.headline(sentence, result.notes)
    figure = result.plot(pinned=None if start.scenario == scenario else start)
    display.show(figure.update_layout(height=330), sentence, "lesson-chart")


def _explanation(step: Step, guess: str | None) -> None:
    cases = step.scenarios()
    results = run_all(list(cases.values()), cases["start"].default_runs, SEED.default)
    summaries = {name: result.summary() for name, result in zip(cases, results, strict=True)}
    verdict = "You were right" if guess == step.answer else "The answer"
    st.markdown(_text(f"**{verdict}: {step.answer[0].lower()}{step.answer[1:]}.** {step.explanation(summaries)}"))
    for claim in step.false_claims(summaries):
        st.warning(f"The simulation does not bear out this lesson's claim `{claim}`.")


def _navigation(settings: Settings, lessons: dict[str, Lesson], number: int) -> None:
    places = [(name, at + 1) for name, lesson in lessons.items() for at in range(len(lesson.steps))]
    here = places.index((settings.lesson, number))
    with st.container(horizontal=True):
        if here:
            st.button("Back", on_click=partial(_go, settings, *places[here - 1]))
        if here + 1 < len(places):
            label = "Next step" if places[here + 1][1] > 1 else "Next lesson"
            st.button(label, on_click=partial(_go, settings, *places[here + 1]))
        st.button("All lessons", type="tertiary", on_click=partial(_go, settings, None, 1))


def _go(settings: Settings, lesson: str | None, step: int) -> None:
    settings.change(lesson=lesson, step=step, changes=None)


def _text(markdown: str) -> str:
    """A lesson's author may use Markdown, but a dollar sign is money."""
    return markdown.replace("$", r"\$")
