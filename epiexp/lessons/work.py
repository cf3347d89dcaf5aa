"""What a student has done in a lesson, as their browser keeps it: see `browser/work_store.js`."""

import zlib
from dataclasses import dataclass, field
from typing import TypedDict

from epiexp.core.changes import MAX_LENGTH
from epiexp.lessons.screen import ANSWER, PREDICT, LessonScreen
from epiexp.lessons.step import CHOICE, NUMBER, TEXT, Lesson

MAX_TYPED = {NUMBER: 40, TEXT: 2_000}
"""The most characters of a typed prediction or answer, by what the step asks for."""
MAX_NAME = 100
FIXED = "A prediction is fixed once you have gone on."
BEGUN = "begun"
"""The field that counts how often the lesson was started afresh."""
PREDICTION, GIVEN, CHANGES, TRIED, SHOWN, LATE = "prediction", "answer", "changes", "tried", "shown", "late"
"""The kinds of field that a step has. `tried` is the number of the predicted choice, or 0, once that is fixed."""


def field_name(kind: str, number: int) -> str:
    return f"{kind} {number}"


class Box(TypedDict, total=False):
    """A box to type in, as `browser/typed_box.js` draws it."""

    field: str
    label: str
    most: int
    lines: int
    is_number: bool
    starts_from: str
    """The field whose text it shows until something is typed."""
    fixed_by: str
    """The field whose presence means that the text can no longer be changed."""
    late_mark: str
    """With this, a box that was empty when it was fixed still takes a text, and sets this field."""


NAME_BOX = Box(field="name", label="Your name", most=MAX_NAME, lines=1)


def box_of(screen: LessonScreen) -> Box | None:
    """The box of a step that asks for a number or for sentences."""
    step, number = screen.step, screen.number
    if step.ask == CHOICE:
        return None
    unit = f" ({step.unit})" if step.unit else ""
    box = Box(most=MAX_TYPED[step.ask], lines=4 if step.ask == TEXT else 1, is_number=step.ask == NUMBER)
    prediction = field_name(PREDICTION, number)
    if screen.name == PREDICT:
        return box | Box(field=prediction, label=f"Your prediction{unit}", fixed_by=field_name(TRIED, number))
    given, shown, late = (field_name(kind, number) for kind in (GIVEN, SHOWN, LATE))
    return box | Box(field=given, label=f"Your answer{unit}", starts_from=prediction, fixed_by=shown, late_mark=late)


class LessonWording(TypedDict):
    """A lesson's questions, by which `browser/work_versions.js` carries a student's work over an edit."""

    digest: str
    questions: list[dict[str, object]]


def lesson_wording(lesson: Lesson) -> LessonWording:
    questions: list[dict[str, object]] = [
        {"number": number, "ask": step.ask, "text": step.predict, "choices": step.choices}
        for number, step in lesson.numbered.items()
    ]
    return {"digest": f"{zlib.crc32(ascii(questions).encode()):x}", "questions": questions}


def marks_of(screen_name: str, number: int, choice: int) -> dict[str, str]:
    """The fields that seeing a screen sets, unless they are set already. `choice` is counted from 1."""
    tried = {} if screen_name == PREDICT else {field_name(TRIED, number): str(choice)}
    return tried | ({field_name(SHOWN, number): "yes"} if screen_name == ANSWER else {})


@dataclass
class Work:
    """A student's predictions, answers and tries in one lesson."""

    fields: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, sent: object, lesson: Lesson) -> "Work":
        """Take from what a browser sent only the lesson's own fields, within their lengths."""
        most = {BEGUN: 9}
        for number, step in lesson.numbered.items():
            typed = MAX_TYPED.get(step.ask, 0)
            kinds = {PREDICTION: typed, GIVEN: typed, CHANGES: MAX_LENGTH, TRIED: 3, SHOWN: 3, LATE: 3}
            most |= {field_name(kind, number): length for kind, length in kinds.items() if length}
        given = sent.items() if isinstance(sent, dict) else ()
        texts = {name: text[: most[name]] for name, text in given if name in most and isinstance(text, str)}
        # A box that is full can cut an emoji in half, and such a text cannot be sent to a page.
        return cls({name: text.encode(errors="replace").decode() for name, text in texts.items()})

    def of(self, kind: str, number: int) -> str | None:
        return self.fields.get(field_name(kind, number))

    def count(self, name: str) -> int:
        return int(text) if (text := self.fields.get(name, "")).isdecimal() else 0

    def is_late(self, number: int) -> bool:
        """Whether the answer was typed after the lesson's own had been shown."""
        return self.of(LATE, number) is not None

    def answer(self, number: int) -> str:
        """The typed answer, which is the prediction until the student has changed it."""
        given = self.of(GIVEN, number)
        return ((self.of(PREDICTION, number) or "") if given is None else given).strip()
