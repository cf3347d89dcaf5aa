# ruff: noqa: SLF001  (Only the queue itself can tell that a page has joined it.)
import threading
from contextlib import contextmanager

import pytest

from epiexp.ui.hosting import turns, workers


@contextmanager
def page(draw):
    """Draw a page in a thread of its own. It is in the queue when this yields, and drawn when it returns."""

    def run():
        with turns.taking_a_turn():
            draw()

    before, thread = turns._last, threading.Thread(target=run, daemon=True)
    thread.start()
    while turns._last is before:
        thread.join(0.001)
    yield
    thread.join(60)
    assert not thread.is_alive()


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(turns, "MAX_TURN_SECONDS", 600)


def test_pages_are_drawn_one_at_a_time_and_in_order(patient):
    drawn, all_asked = [], threading.Event()
    with (
        page(lambda: drawn.append(all_asked.wait() and 1)),
        page(lambda: drawn.append(2)),
        page(lambda: drawn.append(3)),
    ):
        all_asked.set()
    assert drawn == [1, 2, 3]


def test_a_page_that_waits_for_a_job_lets_the_next_one_by(patient, monkeypatch):
    monkeypatch.setattr(workers, "has_several_visitors", lambda: False)
    drawn = threading.Event()
    with page(lambda: workers.run_job(lambda _: drawn.wait(), seconds=0)), page(drawn.set):
        assert drawn.wait(60)


def test_a_page_that_hangs_holds_nobody_up():
    drawn = threading.Event()
    with page(drawn.wait), page(drawn.set):
        assert drawn.wait(60)


def test_a_page_that_fails_ends_its_turn(patient):
    with pytest.raises(ZeroDivisionError), turns.taking_a_turn():
        raise ZeroDivisionError
    drawn = threading.Event()
    with page(drawn.set):
        assert drawn.wait(60)
