"""A lesson's step: predict, then try, then read why."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from epiexp.core.changes import NONE, read_changes, write_changes
from epiexp.core.parameters import Number, Parameter, Text
from epiexp.core.scenario import SEED, Declared, Scenario
from epiexp.lessons import Lesson, Step
from epiexp.models.catalogue import MODELS
from epiexp.models.result import Result
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import plain
from epiexp.ui.controls.widgets import control
from epiexp.ui.frame import sharing
from epiexp.ui.frame.layout import link_to, scenario_query, two_columns
from epiexp.ui.hosting.costs import refuse_if_too_large
from epiexp.ui.hosting.running import run_all
from epiexp.ui.stage.showing import SHOWN_RUN, Showing
from epiexp.ui.stage.stage import Staging, below_stage, stage

PREDICT, TRY, EXPLAIN = range(3)


class Place(Declared):
    """Where a student is. The page lists the lessons that `lesson` may be."""

    lesson: str | None = Text(None, label="Lesson", help="").field()
    step: int = Number(1, 1, 100, label="Step", help="").field()
    changes: str | None = Text(None, label="What the student has changed", help="").field()
    shown_run: int | None = SHOWN_RUN.field()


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
    progress = st.session_state.setdefault("lesson progress", {})
    reached = max(progress.get(key, PREDICT), TRY if place.changes else PREDICT)

    st.title(_text(f"{lesson.title}: {step.title}"), anchor=False)
    st.caption(_text(f"Step {number} of {len(lesson.steps)}. {lesson.aim}"))
    if reached == PREDICT:
        _prediction(step, key, partial(progress.update, {key: TRY}))
        _navigation(settings, lessons, number)
        return
    guess = st.session_state.get(f"guess-{key}")
    said = f" *You said: {_uncapitalized(guess)}.*" if guess else ""
    st.markdown(_text(f"**Predict.** {step.predict}{said}  \n**Try.** {step.task}"))
    picture, beside = two_columns(2.8)
    with beside:
        _controls(settings, step)
    showing = _showing(step, settings)
    with picture:
        words, notes = st.container(), st.container()
        stage(settings, showing, partial(_showing, step), words, Staging())
        for note in showing.charted.notes:
            notes.info(plain(note))
        pin = " The pinned curves are the step's starting point." * bool(showing.pinned)
        below_stage().caption(showing.model.caption(showing.charted) + pin)
    with beside, st.container(gap="xsmall"):
        if reached == TRY:
            st.button("Explain", icon=":material/lightbulb:", on_click=progress.update, args=({key: EXPLAIN},))
        else:
            with st.container(border=True):
                _explanation(step, guess)
        _navigation(settings, lessons, number)
        link_to(step.model, "Open this scenario on the full page", scenario_query(showing.scenario))


def _prediction(step: Step, key: str, go_on: Callable[[], None]) -> None:
    with st.container(border=True, width=860):
        st.subheader(_text(f"**Predict.** {step.predict}"), anchor=False)
        st.radio("Your prediction", step.choices, None, _text, key=f"guess-{key}", persist_state="session")
        st.button("Show the simulation", icon=":material/play_arrow:", on_click=go_on)


def _offered(step: Step) -> dict[str, Parameter[object]]:
    """The step's controls, which start from its own values."""
    start = step.scenario()
    return {name: replace(start.parameters()[name].on_page(), default=getattr(start, name)) for name in step.controls}


def _changes(settings: Settings, step: Step) -> dict[str, object]:
    return read_changes("changes", settings.of(Place).changes or NONE, _offered(step))


def _controls(settings: Settings, step: Step) -> None:
    offered, changes = _offered(step), _changes(settings, step)

    def change(name: str, value: object) -> None:
        settings.change(changes=write_changes(changes | {name: value}, offered))

    for name, parameter in offered.items():
        control(settings, name, parameter, changes.get(name, parameter.default), partial(change, name))


def _showing(step: Step, settings: Settings) -> Showing[Scenario, Result[Scenario]]:
    """What the student has made of the step, over its starting point."""
    model, start, shown_run = MODELS[step.model], step.scenario(), settings.of(Place).shown_run
    options = {"shown_run": shown_run} if model.watch and shown_run else {}
    before = Showing(model, start, start.default_runs, SEED.default, shown_run, options)
    refuse_if_too_large(scenario := step.scenario(**_changes(settings, step)))
    return before if scenario == start else replace(before, scenario=scenario, pinned=before)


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
    settings.change(lesson=lesson, step=step, changes=None, shown_run=None)


def _text(markdown: str) -> str:
    """A lesson's author may use Markdown, but a dollar sign is money."""
    return markdown.replace("$", r"\$")


def _uncapitalized(choice: str) -> str:
    return choice[:1].lower() + choice[1:]
