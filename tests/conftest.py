import sys

import pytest
from hypothesis import settings

from epiexp.models.catalogue import MODELS
from epiexp.ui.hosting import simulations, workers
from epiexp.ui.pages.sweep import views as sweep_page

pytest_plugins = ["tests.helpers.sampling"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--walks", type=int, default=1, help="How many random walks begin at each start.")
    parser.addoption("--moves", type=int, default=9, help="How long each walk is.")
    parser.addoption("--first-walk", type=int, default=0, help="The seed of the first walk from each start.")


def pytest_generate_tests(metafunc):
    if "walk_seed" in metafunc.fixturenames:
        first, count = map(metafunc.config.getoption, ("--first-walk", "--walks"))
        metafunc.parametrize("walk_seed", range(first, first + count))


@pytest.fixture(autouse=True)
def no_class(monkeypatch):
    """Each visit is a new visitor, so the tests would pass for a class, and be given less."""
    monkeypatch.setattr(workers, "CLASS", -1)


@pytest.fixture(autouse=True)
def memory_to_spare(monkeypatch):
    """Where a job runs must not depend on what earlier tests have left in this process."""
    monkeypatch.setattr(workers, "TIGHT_MEGABYTES", float("inf"))


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit leaves a page as `__main__`, which any process that a later test spawns would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def little_work(request, monkeypatch):
    """Pages refuse long work sooner than they would on a server, unless --full-size is given."""
    if not request.config.getoption("--full-size"):
        monkeypatch.setattr(simulations, "MAX_SECONDS", 1.5)
        monkeypatch.setattr(sweep_page, "MAX_SECONDS", 1.5)
        monkeypatch.setitem(vars(MODELS["investors"]), "max_page_links", 50_000)
