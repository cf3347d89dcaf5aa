"""Take votes and report on a class over plain HTTP, so that neither reruns a page.

`browser/ballot.js` posts to the class's code, with `lesson` and `step` for the question on the screen. A student's
browser adds its `voter`, a `choice` and its `round` to vote, and `gone` as its tab closes. `browser/keeper.js` fetches
the teacher's copy, which alone needs the key. Nothing here can show the votes or reset them.
"""

import hashlib
import re
from http import HTTPStatus
from typing import TypedDict

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from epiexp.ui.classroom.classes import MAX_VOTERS, Classroom, find_class, has_ended, lock
from epiexp.ui.classroom.copies import VOTER_FORMAT, write_copy
from epiexp.ui.classroom.polls import Poll, Question
from epiexp.ui.hosting.streamlit_internals import add_route

PATH = "media/epiexp-class"
"""The route lies under media/, so that any proxy that passes on Streamlit's images passes it on too."""
_FORMATS = {"voter": VOTER_FORMAT, "step": "[0-9]{1,3}", "choice": "[0-9]{1,3}", "round": "[0-9]{1,6}"}
_NO_POLL = Poll("", (), "", skipped=True)


class ClassReport(TypedDict):
    """What a browser may know of its class, and of the question on its screen."""

    instance: str
    teacher: dict[str, str | int]
    voters: int
    """Those who are present, or have voted on this question."""
    present: int
    is_full: bool
    is_open: bool
    round: int
    choices: list[str]
    votes: int
    split: list[int] | None
    own: int | None


def serve_votes() -> None:
    add_route(PATH + "/{code}", _answer, "POST")
    add_route(PATH + "/{code}/copy", _answer_with_copy, "POST")


def report(classroom: Classroom, question: Question, voter: str | None) -> ClassReport:
    """Report a class's state to a browser. An open poll's split is hidden, even from the teacher, who projects it."""
    with lock:
        poll, present = classroom.polls.get(question, _NO_POLL), classroom.present()
        return {
            "instance": classroom.instance,
            "teacher": {**classroom.teacher_at._asdict(), "screen": classroom.teacher_screen},
            "voters": len(present.union(poll.votes)),
            "present": len(present),
            "is_full": len(classroom.voters) >= MAX_VOTERS and voter not in classroom.voters,
            "is_open": poll.is_open,
            "round": poll.round,
            "choices": [re.sub("[*`]", "", choice) for choice in poll.choices],  # This strips their Markdown.
            "votes": len(poll.votes),
            "split": poll.split() if poll.closed else None,
            "own": poll.votes.get(voter or ""),
        }


async def _answer(request: Request) -> Response:
    query, code = request.query_params, request.path_params["code"]
    if not (classroom := find_class(code)):
        return _no_class(code)
    if not all(re.fullmatch(pattern, query[name]) for name, pattern in _FORMATS.items() if name in query):
        return Response(status_code=HTTPStatus.BAD_REQUEST)
    question, voter = Question(query.get("lesson", ""), int(query.get("step", 0))), query.get("voter")
    if voter and "gone" in query:
        classroom.mark_absent(voter)
    elif voter and classroom.admit(voter) and "choice" in query:
        classroom.vote(question, voter, int(query["choice"]), int(query["round"]) if "round" in query else None)
    return JSONResponse(report(classroom, question, voter))


async def _answer_with_copy(request: Request) -> Response:
    """Send the teacher a copy of the class, unless they `have` it. The key is in a header, which no log records."""
    query, code = request.query_params, request.path_params["code"]
    if not (classroom := find_class(code)):
        return _no_class(code)
    if not classroom.has_key(request.headers.get("X-Teacher-Key", "")):
        return Response(status_code=HTTPStatus.FORBIDDEN)
    if query.get("instance") != classroom.instance:  # This browser's own copy may have more, and must come in first.
        return Response(status_code=HTTPStatus.CONFLICT)
    copy = write_copy(classroom)
    if (digest := hashlib.sha256(copy.encode()).hexdigest()[:16]) == query.get("have"):
        return Response(status_code=HTTPStatus.NO_CONTENT)
    return JSONResponse({"copy": copy, "digest": digest})


def _no_class(code: str) -> Response:
    return Response(status_code=HTTPStatus.GONE if has_ended(code) else HTTPStatus.NOT_FOUND)
