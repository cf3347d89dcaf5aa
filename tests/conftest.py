import pytest
from hypothesis import settings

from epiexp.ui.hosting import workers

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--full-size", action="store_true", help="Try the controls from the pages' own defaults.")


@pytest.fixture(autouse=True)
def no_class(monkeypatch):
    """Each visit is a new visitor, so the tests would pass for a class, and be given less."""
    monkeypatch.setattr(workers, "CLASS", -1)
