"""A class, and its members' requests, without a browser."""

import json
from urllib.parse import urlencode

from starlette.requests import Request

from epiexp.ui.classroom import classes, votes_route
from epiexp.ui.classroom.polls import Question, Wording
from tests.helpers.coroutines import run_to_end

QUESTION, WORDING = Question("waning", 1), Wording("Which way?", ["Up", "=Down", "Neither"], "Up")
ANN, BO, CY = (letter * 16 for letter in "abc")


def restart():
    """Have the server forget all that a restart would."""
    classes._classes.clear()  # noqa: SLF001
    classes._ended.clear()  # noqa: SLF001


def post(code, key=None, **query):
    """Ask as a ballot does or, with a key, for the teacher's copy. Return the answer, or the status if it is empty."""
    scope = {"type": "http", "query_string": urlencode(QUESTION._asdict() | query).encode()}
    request = Request(scope | {"path_params": {"code": code}, "headers": [(b"x-teacher-key", str(key).encode())]})
    response = run_to_end((votes_route._answer_with_copy if key else votes_route._answer)(request))  # noqa: SLF001
    return json.loads(response.body) if response.body else response.status_code


def labels(app):
    return {button.label for button in app.button} - {"Share"}


def component(app, name):
    (found,) = (each for each in app.get("bidi_component") if each.proto.component_name == f"epiexp_{name}")
    return found


def ballot(app):
    return json.loads(component(app, "ballot").proto.json)
