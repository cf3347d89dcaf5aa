"""A visitor's place in the lessons and their predictions, which their URL keeps."""

from collections.abc import Sequence

from epiexp.core.parameters import Choice, Number, Numbers, Text
from epiexp.core.scenario import SHOWN_RUN, ParameterGroup
from epiexp.lessons import Lesson
from epiexp.lessons.screen import PREDICT, RECAP, SCREENS, TRY, LessonScreen
from epiexp.ui.controls.settings import Settings

PRIVATE = ("guess", "guesses", "reached")
"""The parameters that a shared link leaves out."""


class LessonPosition(ParameterGroup):
    """A student's lesson, step, predictions and changes, kept in the URL so that they outlast a reload."""

    lesson: str | None = Text(None, label="Lesson", help="").field()
    step: int = Number(1, 0, 100, label="Step", help="").field()
    changes: str | None = Text(None, label="What the student has changed", help="").field()
    shown_run: int | None = SHOWN_RUN.field()
    guess: int | None = Number(None, 1, 100, label="The student's prediction, among the choices", help="").field()
    guesses: Sequence[int] | None = Numbers(
        None, Number(0, 0, 100, label="", help=""), label="Their predictions from step 0 on, with 0 for none", help=""
    ).field()
    reached: str | None = Choice(None, dict.fromkeys(SCREENS[1:], ""), label="Their screen", help="").field()


def screen_at(lesson: Lesson, settings: Settings) -> LessonScreen:
    """Return the screen that the settings name. A step number outside the lesson stands for the nearest step."""
    position, last = settings.of(LessonPosition), len(lesson.steps)
    name = position.reached or (TRY if position.changes else PREDICT)
    number = last if name == RECAP else min(max(position.step, min(lesson.numbered)), last)
    return LessonScreen(lesson, number, name, position.changes, position.shown_run)


def go_to(settings: Settings, lesson: str | None, step: int = 1, screen: str = PREDICT) -> None:
    """Open a screen. Predictions are kept for as long as the visitor stays in their lesson."""
    position = settings.of(LessonPosition)
    guesses = guesses_by_step(position) if lesson == position.lesson else {}
    guess = guesses.pop(step, None)
    others = tuple(guesses.get(number, 0) for number in range(max(guesses, default=-1) + 1))
    reached = None if screen == PREDICT else screen
    settings.change(
        lesson=lesson, step=step, reached=reached, changes=None, shown_run=None, guess=guess, guesses=others or None
    )


def guesses_by_step(position: LessonPosition) -> dict[int, int]:
    by_step = dict(enumerate(position.guesses or ())) | {position.step: position.guess or 0}
    return {step: guess for step, guess in by_step.items() if guess}
