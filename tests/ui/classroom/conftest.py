import pytest

from epiexp.ui.classroom import keys
from epiexp.ui.classroom.classes import start_class
from tests.helpers.classes import QUESTION, WORDING, restart


@pytest.fixture(autouse=True)
def new_server(monkeypatch):
    monkeypatch.setattr(keys, "HASH_COST", 2)
    restart()


@pytest.fixture
def classroom():
    started = start_class(QUESTION)
    started.ask(QUESTION, WORDING)
    return started
