"""A visitor's own lesson on the lessons page: from the link, from an opened file, or from the class's teacher."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Switch, Text
from epiexp.core.scenario import ParameterGroup
from epiexp.lessons import Lesson, links
from epiexp.lessons.screen import ANSWER, PREDICT, LessonScreen
from epiexp.lessons.visitors import PREFIX, name_of, visitors_lesson
from epiexp.ui.classroom.member import CLASS, Member
from epiexp.ui.controls.browser_storage import kept_text
from epiexp.ui.controls.settings import Settings
from epiexp.ui.hosting.simulations import MAX_SECONDS, affordable, fits_on_a_page
from epiexp.ui.pages.lessons.position import LessonPosition, go_to

OPENED = "opened-lesson"
"""The name under which the browser keeps a lesson that is too long for its address."""


class OwnLessonOptions(ParameterGroup):
    """The URL parameters of a visitor's own lesson."""

    text: str | None = Text(None, label="A visitor's lesson, packed", help="", longest=100_000).field()
    write: bool = Switch(False, label="Whether the editor is open, or lies behind this preview", help="").field()


@dataclass(frozen=True)
class LessonName(Choice[None]):
    """The URL parameter that names one of the server's lessons, or a visitor's."""

    def canonical(self, name: str, value: object) -> object:
        return value[:100] if isinstance(value, str) and value.startswith(PREFIX) else super().canonical(name, value)


@lru_cache(maxsize=16)
def checked_lesson(text: str) -> Lesson:
    """Read a visitor's lesson, and refuse it if a step or the recap is more work than a page takes on."""
    lesson, recap_seconds = visitors_lesson(text), 0.0
    for number, step in lesson.numbered.items():
        spec = LessonScreen(lesson, number, ANSWER).spec()
        if not (fits_on_a_page(spec) and affordable(*step.cost_of_cases())):
            raise InputError(f"Step {number} is more work than a shared page takes on. Lower its size, runs or steps.")
        recap_seconds += spec.cost().seconds
    if recap_seconds > MAX_SECONDS:
        raise InputError(
            "Together, the steps are more work than a shared page takes on for their recap. Lower their sizes or "
            "runs, or make two lessons."
        )
    return lesson


def open_lesson(settings: Settings, text: str, step: int | None = None, screen: str = PREDICT) -> None:
    """Open a visitor's lesson with no predictions made, from a callback."""
    lesson = checked_lesson(text)
    if not (packed := links.pack(text)):
        kept_text(OPENED).change(text)
    settings.change(text=packed, lesson=None)
    go_to(settings, name_of(lesson), min(lesson.numbered) if step is None else step, screen)


def own_lessons(settings: Settings, member: Member | None, others: Collection[str]) -> tuple[dict[str, Lesson], str]:
    """Return the visitor's own lessons by name, and any problem. Keep the URL and their class in step with them.

    `others` are the names of the server's lessons.
    """
    brought, problem = {}, ""
    try:
        if text := _brought_text(settings):
            lesson = checked_lesson(text)
            brought[name_of(lesson)] = lesson
    except InputError as error:
        problem = str(error)
    of_class = _of_class(member)
    lessons = brought | of_class if member and not member.is_teacher else of_class | brought
    name = settings.of(LessonPosition).lesson or ""
    if name in lessons:
        # The address then holds the lesson, so that it outlasts the class.
        settings.put(text=links.pack(lessons[name].text))
        if member and member.is_teacher and not settings.of(OwnLessonOptions).write:  # A preview is not for the class.
            member.classroom.hold_lesson(name, lessons[name].text)
    elif name in others:
        settings.put(text=None, write=False)
    elif not name.startswith(PREFIX):
        settings.put(lesson=None)  # The host has removed its file.
    elif brought and settings.of(OwnLessonOptions).text:
        settings.put(lesson=next(iter(brought)))  # The name follows from the text.
    elif not problem and kept_text(OPENED).text is not None and not settings[CLASS]:
        problem = "This address does not hold its lesson. Ask for the whole link, or open the lesson's file."
    return lessons, problem


def needs_opened_file(settings: Settings) -> bool:
    """Whether the URL names a visitor's lesson that it does not hold."""
    return (settings.of(LessonPosition).lesson or "").startswith(PREFIX) and not settings.of(OwnLessonOptions).text


def _brought_text(settings: Settings) -> str | None:
    if packed := settings.of(OwnLessonOptions).text:
        return links.unpack(packed)
    return kept_text(OPENED).text if needs_opened_file(settings) else None


def _of_class(member: Member | None) -> dict[str, Lesson]:
    lessons = {}
    for text in member.classroom.own_lessons.values() if member else ():
        with suppress(InputError):  # After a restart, the text comes from the teacher's browser.
            lesson = checked_lesson(text)
            lessons[name_of(lesson)] = lesson
    return lessons
