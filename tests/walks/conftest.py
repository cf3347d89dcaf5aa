import pytest

from epiexp.ui.classroom import classes
from epiexp.ui.hosting import workers


@pytest.fixture(autouse=True)
def own_server(little_work, monkeypatch):
    """A walk's many sessions are no crowd for the workers, and the classes that it starts end with it."""
    monkeypatch.setattr(workers, "SEVERAL", -1)
    monkeypatch.setattr(classes, "_classes", {})
