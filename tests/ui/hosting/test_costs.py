"""No single visitor can take the server: heavy views and tables give their code."""

import threading
import time
from pathlib import Path

import pandas as pd
import pytest

from epiexp import Contagion, Investors, Market, School, simulate
from epiexp.analysis.recipes import Recipe
from epiexp.models import costs
from epiexp.models.contagion import replay
from epiexp.ui.controls import uploads
from epiexp.ui.hosting import simulations, workers
from epiexp.ui.model_page import downloads, people
from tests.helpers.pages import text, visit

CHURN = {"rule": "sis", "beta": 3, "gamma": 0.5}


def test_infectors_are_the_same_however_many_are_chosen_at_once(monkeypatch):
    result = simulate(Contagion(**CHURN, steps=10), 1)
    together = result.transmissions()
    monkeypatch.setattr(replay, "CONTACTS_AT_ONCE", 50)
    assert len(together) > 500 and result.transmissions().equals(together)


@pytest.mark.parametrize("scenario", [Investors(), School(), Market(), Contagion()], ids=lambda each: each.name)
def test_a_main_table_is_no_larger_than_its_download_states(scenario):
    short = scenario.changed({"steps": 5})
    rows, columns = simulate(short, 2).table().shape
    assert rows == 2 * short.rows_per_run and columns <= downloads.MAX_COLUMNS


def test_a_table_that_is_too_large_gives_code_that_makes_it(monkeypatch, tmp_path):
    def offered(app):
        return [each.proto.label for each in app.get("download_button")]

    query = CHURN | {"steps": 300, "runs": 2, "shown_run": 2, "view": "people"}
    assert "Who infected whom (CSV)" in offered(visit("contagion", **query))
    monkeypatch.setattr(simulations, "MAX_MEGABYTES", 4)
    app = visit("contagion", **query)
    assert "Who infected whom (CSV)" not in offered(app) and "Each person's state (CSV)" in offered(app)
    monkeypatch.chdir(tmp_path)
    exec(app.code[0].value, {})
    table = pd.read_csv(next(Path().glob("transmissions-seed-1-run-*.csv")))
    assert table.equals(simulate(Contagion(**CHURN, steps=300), 2).transmissions(1))
    assert f"With {len(table):,} rows" in text(app)


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("market", {"traders": 3000, "connection_probability": 1, "steps": 10, "runs": 1}),
        ("contagion", CHURN | {"population": 20_000, "steps": 2500, "runs": 2, "view": "people"}),
        ("contagion", CHURN | {"population": 20_000, "steps": 1200, "runs": 1, "view": "kinds"}),
        ("investors", {"population": 100_000, "mean_degree": 4, "network": "lattice", "runs": 200, "view": "people"}),
    ],
)  # fmt: skip
def test_a_view_counts_its_memory_and_its_own_work_before_it_simulates(page, query, monkeypatch):
    monkeypatch.setattr(workers.processes, "run_reporting", None)
    app = visit(page, **query)
    assert ["more work than a shared page" in error.value for error in app.error] == [True]
    assert app.code[0].value.startswith(f"epiexp {page} ")


def test_a_sweep_whose_cells_need_too_much_memory_gives_the_command(monkeypatch):
    monkeypatch.setattr(workers.processes, "run_reporting", None)
    app = visit(
        "sweep", model="contagion", base="population:60;steps:2500;lockdown:0.5;immunized:0.2", runs=200, points=2
    )
    assert ["more work than a shared page" in error.value for error in app.error] == [True]


@pytest.mark.parametrize(
    ("scenario", "runs"),
    [(Contagion(steps=2500), 200), (Investors(network="scale-free", steps=2080), 20), (Market(traders=3000), 3)],
)
def test_one_slider_at_its_top_is_within_the_bounds(scenario, runs):
    assert costs.megabytes(scenario, runs) <= simulations.MAX_MEGABYTES and not costs.too_large(scenario)


def test_only_the_result_on_its_way_from_a_worker_counts_with_its_copies():
    simulations.refuse_if_long(*[Recipe(Contagion(steps=1000), 200, 1)] * 5)
    with pytest.raises(simulations.TooMuchWorkError):
        simulations.refuse_if_long(*[Recipe(Contagion(steps=2500), 200, 1)] * 5)


def test_a_sweeps_table_is_offered_only_within_the_bounds(monkeypatch):
    query = {"model": "school", "base": "steps:5;class_size:5", "runs": 2, "points": 2}
    assert len(visit("sweep", **query).get("download_button")) == 1
    monkeypatch.setattr(simulations, "MAX_MEGABYTES", 0)
    app = visit("sweep", **query)
    assert not app.get("download_button") and "too large to download" in text(app)


class LeftError(Exception):
    """Stands for the exception by which Streamlit stops a script."""


def leave(*_):
    raise LeftError


def test_risks_stop_when_their_visitor_has_left():
    unused_seed = 90210  # Another test's result would come from the cache.
    with pytest.raises(LeftError):
        people._ranked(Contagion(), 400, unused_seed, None, progress=leave, seconds=0)  # noqa: SLF001


def test_a_replay_stops_when_its_page_has_moved_on(monkeypatch):
    monkeypatch.setattr(workers, "QUICK_SECONDS", 0)
    with pytest.raises(LeftError):
        simulations.ServerSimulator(leave).replay(lambda: [time.sleep(0.01) for _ in range(6000)], Contagion())


def test_reading_a_file_stops_when_its_visitor_has_left_and_not_when_they_move_a_control(monkeypatch):
    def slowly(seconds):
        return uploads.Upload("slow.txt", b"x" * 200_000).read(lambda _: time.sleep(seconds) or "read", [])

    monkeypatch.setattr(uploads, "stop_if_superseded", leave)
    assert slowly(0.3) == "read"
    monkeypatch.setattr(uploads, "browser_check", lambda: lambda: False)
    with pytest.raises(LeftError):
        slowly(30)


def test_a_download_stops_when_its_visitor_has_left(monkeypatch):
    def make(progress):
        progress(0.5)
        return b"table"

    connected = threading.Event()
    monkeypatch.setattr(downloads, "browser_check", lambda: connected.is_set)
    download = downloads.while_connected(make)
    assert download() == b""
    connected.set()
    assert download() == b"table"
