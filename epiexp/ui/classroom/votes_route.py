"""Take votes and report on a class over plain HTTP, so that neither reruns a page. `browser/ballot.js` asks.

A request is a POST to the class's code, with `lesson` and `step` for the question on the screen. A student's browser
adds its `voter`, and a `choice` to vote. Nothing here needs the teacher's key, so nothing here can reveal or reset.
"""

import re
from http import HTTPStatus
from typing import TypedDict

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from epiexp.ui.classroom.classes import MAX_VOTERS, Classroom, Question, find_class
from epiexp.ui.hosting.streamlit_internals import add_route

PATH = "media/epiexp-class"
"""The route lies under media/, so that any proxy that passes on Streamlit's images passes it on too."""
_FORMATS = {"voter": "[0-9a-f]{16}", "step": "[0-9]{1,3}", "choice": "[0-9]{1,3}"}


class ClassReport(TypedDict):
    """What a browser may know of its class, and of the question on its screen."""

    teacher: dict[str, str | int]
    voters: int
    is_full: bool
    votes: int
    split: list[int] | None
    own: int | None


def serve_votes() -> None:
    add_route(PATH + "/{code}", _answer, "POST")


def report(classroom: Classroom, question: Question, voter: str | None) -> ClassReport:
    """Report a class's state to a browser. An open poll's split is hidden, even from the teacher, who projects it."""
    poll = classroom.polls.get(question)
    return {
        "teacher": {**classroom.teacher_at._asdict(), "screen": classroom.teacher_screen},
        "voters": len(classroom.voters),
        "is_full": len(classroom.voters) >= MAX_VOTERS and voter not in classroom.voters,
        "votes": len(poll.votes) if poll else 0,
        "split": poll.split() if poll and poll.closed else None,
        "own": classroom.choice_of(question, voter) if voter else None,
    }


async def _answer(request: Request) -> Response:
    query = request.query_params
    if not (classroom := find_class(request.path_params["code"])):
        return Response(status_code=HTTPStatus.GONE)
    if not all(re.fullmatch(pattern, query[name]) for name, pattern in _FORMATS.items() if name in query):
        return Response(status_code=HTTPStatus.BAD_REQUEST)
    question, voter = Question(query.get("lesson", ""), int(query.get("step", 0))), query.get("voter")
    if voter and classroom.admit(voter) and "choice" in query:
        classroom.vote(question, voter, int(query["choice"]))
    return JSONResponse(report(classroom, question, voter))
