"""A lesson's step: predict, then try, then read why."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from epiexp.core.changes import NONE, read_changes, write_changes
from epiexp.core.parameters import Number, Text
from epiexp.core.scenario import SEED, Declared, Scenario
from epiexp.lessons import Lesson, Step
from epiexp.models.catalogue import MODELS
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import control
from epiexp.ui.frame import display, sharing
from epiexp.ui.frame.layout import link_to, scenario_query
from epiexp.ui.hosting.running import run_all

PREDICT, TRY, EXPLAIN = range(3)


class Place(Declared):
    """Where a student is. The page lists the lessons that `lesson` may be."""

    lesson: str | None = Text(None, label="Lesson", help="").field()
    step: int = Number(1, 1, 100, label="Step", help="").field()
    changes: str | None = Text(None, label="What the student has changed", help="").field()


def contents(settings: Settings, lessons: dict[str, Lesson]) -> None:
    st.title("Lessons", anchor=False)
    st.markdown("Each takes about ten minutes. In every step you predict, try it out, and then read why.")
    for number, (name, lesson) in enumerate(lessons.items(), 1):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(_text(f"**{number}. {lesson.title}**  \n{lesson.aim}"), width="stretch")
            st.button(f"Start lesson {number}", on_click=partial(_go, settings, name, 1))


def lesson_step(settings: Settings, lessons: dict[str, Lesson]) -> None:
    place = settings.of(Place)
    lesson = lessons[str(place.lesson)]
    number = min(place.step, len(lesson.steps))
    step, key = lesson.steps[number - 1], f"{place.lesson}-{number}"
    stages = st.session_state.setdefault("lesson stages", {})
    stage = max(stages.get(key, PREDICT), TRY if place.changes else PREDICT)

    st.title(_text(f"{lesson.title}: {step.title}"), anchor=False)
    st.caption(_text(f"Step {number} of {len(lesson.steps)}. {lesson.aim}"))
    if stage == PREDICT:
        _prediction(step, key, partial(stages.update, {key: TRY}))
        _navigation(settings, lessons, number)
        return
    guess = st.session_state.get(f"guess-{key}")
    said = f" *You said: {_uncapitalized(guess)}.*" if guess else ""
    st.markdown(_text(f"**Predict.** {step.predict}{said}  \n**Try.** {step.task}"))
    # On a phone, this order keeps the controls next to the chart.
    picture, beside = (column.container(gap="xsmall") for column in st.columns([1.3, 1], gap="medium"))
    with beside:
        scenario = _controls(settings, step)
    model = MODELS[step.model]
    result, start = run_all(model, [scenario, step.scenario()], scenario.default_runs, SEED.default)
    pinned = start if start.scenario != scenario else None
    with picture:
        display.headline(model.sentence(result), result.notes)
        display.show(result.plot(pinned=pinned), model.sentence(result), "lesson-chart")
    with beside:
        display.compared_readings(model.readings(result), model.readings(pinned) if pinned else {})
        if stage == TRY:
            st.button("Explain", icon=":material/lightbulb:", on_click=stages.update, args=({key: EXPLAIN},))
        else:
            with st.container(border=True):
                _explanation(step, guess)
        _navigation(settings, lessons, number)
        link_to(step.model, "Open this scenario on the full page", scenario_query(scenario))
    st.caption(model.caption(result) + " The faint, pinned curves are the step's starting point." * bool(pinned))


def _prediction(step: Step, key: str, go_on: Callable[[], None]) -> None:
    with st.container(border=True, width=860):
        st.subheader(_text(f"**Predict.** {step.predict}"), anchor=False)
        st.radio("Your prediction", step.choices, None, _text, key=f"guess-{key}", persist_state="session")
        st.button("Show the simulation", icon=":material/play_arrow:", on_click=go_on)


def _controls(settings: Settings, step: Step) -> Scenario:
    start = step.scenario()
    shown = {name: replace(start.parameters()[name].on_page(), default=getattr(start, name)) for name in step.controls}
    changes = read_changes("changes", settings.of(Place).changes or NONE, shown)

    def change(name: str, value: object) -> None:
        settings.change(changes=write_changes(changes | {name: value}, shown))

    for name, parameter in shown.items():
        control(settings, name, parameter, changes.get(name, parameter.default), partial(change, name))
    return step.scenario(**changes)


def _explanation(step: Step, guess: str | None) -> None:
    cases = step.scenarios()
    results = run_all(MODELS[step.model], list(cases.values()), cases["start"].default_runs, SEED.default)
    summaries = {name: result.summary() for name, result in zip(cases, results, strict=True)}
    verdict = "You were right" if guess == step.answer else "The answer"
    st.markdown(_text(f"**{verdict}: {_uncapitalized(step.answer)}.** {step.explanation(summaries)}"))
    for claim in step.false_claims(summaries):
        st.warning(f"The simulation does not bear out this lesson's claim `{claim}`.")


def _navigation(settings: Settings, lessons: dict[str, Lesson], number: int) -> None:
    places = [(name, at + 1) for name, lesson in lessons.items() for at in range(len(lesson.steps))]
    here = places.index((str(settings.of(Place).lesson), number))
    with st.container(horizontal=True, vertical_alignment="center"):
        if here:
            st.button("Back", on_click=partial(_go, settings, *places[here - 1]))
        if here + 1 < len(places):
            label = "Next step" if places[here + 1][1] > 1 else "Next lesson"
            st.button(label, on_click=partial(_go, settings, *places[here + 1]))
        st.button("All lessons", type="tertiary", on_click=partial(_go, settings, None, 1))
        sharing.room_button(settings, "QR code", "tertiary")


def _go(settings: Settings, lesson: str | None, step: int) -> None:
    settings.change(lesson=lesson, step=step, changes=None)


def _text(markdown: str) -> str:
    """A lesson's author may use Markdown, but a dollar sign is money."""
    return markdown.replace("$", r"\$")


def _uncapitalized(choice: str) -> str:
    return choice[:1].lower() + choice[1:]
