"""Track a visitor's place in the lessons, which their URL keeps, and move it forward and back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Concatenate, ParamSpec

import streamlit as st

from epiexp.core.changes import write_changes
from epiexp.lessons import YOURS, Lesson, Step
from epiexp.lessons.courses import next_lesson
from epiexp.lessons.screen import ANSWER, PREDICT, RECAP, SCREENS, TRY, LessonScreen
from epiexp.ui.classroom.member import NO_CLASS, Member
from epiexp.ui.classroom.polls import Poll, Question, Wording
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.lessons.position import LessonPosition, go_to, guesses_by_step, screen_at

P = ParamSpec("P")
_TOLD = "told the class"


def wording_of(step: Step) -> Wording:
    return Wording(step.predict, step.choices, step.answer)


def is_of_class(member: Member, name: str, lesson: Lesson) -> bool:
    """Whether a lesson can open and reword polls. One that a student has brought cannot."""
    return not lesson.by_visitor or member.classroom.own_lessons.get(name) == lesson.text


def reword_polls(member: Member, lessons: Mapping[str, Lesson]) -> None:
    """Have the class's votes and tallies follow any edit of the lessons."""
    for name in lessons.keys() & {question.lesson for question in list(member.classroom.polls)}:
        if is_of_class(member, name, lessons[name]):
            steps = {number: wording_of(step) for number, step in lessons[name].numbered.items() if step.choices}
            member.classroom.reword(name, steps)


def follow_teacher(settings: Settings, member: Member) -> None:
    go_to(settings, *member.classroom.teacher_at, SCREENS[member.classroom.teacher_screen])


def unless_left(act: Callable[Concatenate["Attempt", P], None]) -> Callable[Concatenate["Attempt", P], None]:
    """Make a callback do nothing once the visitor has left the lesson. On a slow connection its controls linger."""

    @wraps(act)
    def guarded(attempt: "Attempt", /, *arguments: P.args, **named: P.kwargs) -> None:
        if attempt.lesson_name in attempt.lessons:
            act(attempt, *arguments, **named)
        else:
            note_control()

    return guarded


@dataclass
class Attempt:
    """One visitor's progress through a lesson, alone or as a member of a class."""

    lessons: Mapping[str, Lesson]
    settings: Settings
    member: Member | None

    @property
    def lesson_name(self) -> str:
        return str(self.settings.of(LessonPosition).lesson)

    @property
    def is_teacher(self) -> bool:
        return bool(self.member and self.member.is_teacher)

    @property
    def screen(self) -> LessonScreen:
        screen = screen_at(self.lessons[self.lesson_name], self.settings)
        is_held_back = screen.name != RECAP and self.waits_for_teacher(screen.number)
        return replace(screen, name=PREDICT, written_changes=None) if is_held_back else screen

    @property
    def question(self) -> Question:
        return Question(self.lesson_name, self.screen.number)

    def poll(self, number: int) -> Poll | None:
        """The class's votes on a step of this lesson. A step with no choices has none."""
        step, question = self.lessons[self.lesson_name].numbered[number], Question(self.lesson_name, number)
        return self.member.classroom.ask(question, wording_of(step)) if self.member and step.choices else None

    def waits_for_teacher(self, number: int) -> bool:
        """Whether a student must stay on a question. They do while its vote is open, so that votes are predictions."""
        return bool((poll := self.poll(number)) and poll.is_open and not self.is_teacher)

    def guess(self, number: int) -> str | None:
        """What the visitor predicted in a step of this lesson. In a class that is their vote."""
        if not self.member:
            choices = dict(enumerate(self.lessons[self.lesson_name].numbered[number].choices))
            return choices.get(guesses_by_step(self.settings.of(LessonPosition)).get(number, 0) - 1)
        poll, voter = self.poll(number), self.member.voter
        return poll.choices[poll.votes[voter]] if poll and voter and voter in poll.votes else None

    def stage_settings(self) -> Settings:
        """Return only the settings that pictures depend on, so that a class shares stops across question and try."""
        screen = self.screen
        place = {"step": screen.number, "reached": ANSWER if screen.answered else TRY}
        return self.settings.with_values(NO_CLASS | place | {"guess": None, "guesses": None})

    @unless_left
    def change(self, name: str, value: object) -> None:
        screen = screen_at(self.lessons[self.lesson_name], self.settings)
        self.settings.change(changes=write_changes(screen.changes | {name: value}, screen.controls))

    def once(self, act: Callable[[], None]) -> Callable[[], None]:
        """Return a callback that acts only from the screen that is being drawn, however often a slow page sends it."""
        drawn = self._place()

        def act_from_there() -> None:
            note_control()
            if self.lesson_name in self.lessons and self._place() == drawn:
                st.session_state.pop(_TOLD, None)
                act()

        return act_from_there

    def tell_the_class(self) -> None:
        """Tell the class which screen its teacher has moved to. Showing a try or an answer ends the vote.

        A tab that is only drawn again tells nothing, since the teacher may have gone on in another.
        """
        if not self.member or not self.is_teacher:
            return
        screen, classroom = self.screen, self.member.classroom
        if st.session_state.get(_TOLD) == (told := (classroom.code, self.question, screen.name)):
            return
        st.session_state[_TOLD] = told
        classroom.teacher_at, classroom.teacher_screen = self.question, SCREENS.index(screen.name)
        for number in screen.lesson.numbered:
            if number <= screen.number and (poll := self.poll(number)):
                poll.skipped = number < screen.number or screen.name == RECAP
                poll.closed |= number == screen.number and screen.name in (TRY, ANSWER)

    def forward_label(self) -> str | None:
        """The label of the button that calls `forward`, or None if there is nowhere to go."""
        screen = self.screen
        if screen.name == RECAP:
            following = next_lesson(self.lessons, self.lesson_name)
            return following and f"Next lesson: {as_markdown(self.lessons[following].title)}"
        return "Show the votes" if self._poll_to_show() else screen.forward_label

    @unless_left
    def forward(self) -> None:
        screen = self.screen
        if screen.name == RECAP:
            if following := next_lesson(self.lessons, self.lesson_name):
                go_to(self.settings, following, min(self.lessons[following].numbered))
        elif poll := self._poll_to_show():
            poll.closed = True
        elif screen.name == PREDICT:
            self.try_it()
        elif screen.name == TRY:
            self.open_the_answer()
        else:
            self.skip()

    @unless_left
    def try_it(self) -> None:
        if not self.waits_for_teacher(self.screen.number):
            self.settings.change(reached=TRY)

    @unless_left
    def open_the_answer(self) -> None:
        screen = self.screen
        self.settings.change(
            reached=ANSWER, changes=screen.written_changes if screen.step.shown_case == YOURS else None
        )

    @unless_left
    def skip(self) -> None:
        """Go on to the next question, or after the last to the recap."""
        screen = self.screen
        self._left()[self.question] = screen.name
        if screen.number < len(screen.lesson.steps):
            go_to(self.settings, self.lesson_name, screen.number + 1)
        else:
            go_to(self.settings, self.lesson_name, screen.number, RECAP)

    @property
    def can_go_back(self) -> bool:
        screen = self.screen
        return (screen.number, screen.name) != (min(screen.lesson.numbered), PREDICT)

    @unless_left
    def back(self) -> None:
        """Go back one screen. An earlier step opens where it was left, so that this gives no answer away."""
        screen = self.screen
        if screen.name == ANSWER:
            self.open_the_answer()
            self.settings.change(reached=TRY)
        elif screen.name == TRY:
            self.settings.change(reached=None, changes=None)
        elif self.can_go_back:
            earlier = Question(self.lesson_name, screen.number - (screen.name == PREDICT))
            go_to(self.settings, *earlier, self._left().get(earlier, PREDICT))

    @unless_left
    def vote_again(self) -> None:
        if self.member and self.member.is_teacher:
            self.member.classroom.reset(self.question)
            go_to(self.settings, *self.question)

    def _poll_to_show(self) -> Poll | None:
        poll = self.poll(self.screen.number) if self.is_teacher else None
        return poll if poll and not poll.closed else None

    def _place(self) -> tuple[Question, str, bool]:
        """Where the visitor has gone, whether or not a vote holds them back, and whether they have votes to show."""
        screen = screen_at(self.lessons[self.lesson_name], self.settings)
        return self.question, screen.name, bool(self._poll_to_show())

    def _left(self) -> dict[Question, str]:
        """The screen on which the visitor left each step."""
        left: dict[Question, str] = st.session_state.setdefault("lesson screens", {})
        return left
