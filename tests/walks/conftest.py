import pytest

from epiexp.ui.classroom import classes


@pytest.fixture(autouse=True)
def own_server(little_work, monkeypatch):
    """The classes that a walk starts end with it."""
    monkeypatch.setattr(classes, "_classes", {})
