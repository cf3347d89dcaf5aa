"""A slider's stops: exact, made once, private to an upload, and never in the way of a page."""

import asyncio
import gc
import threading

import pytest

from benchmarks.harness.moves import SLIDERS, Move, wrong_charts
from benchmarks.harness.server import serving
from benchmarks.harness.visitor import Bundle, curves_of, visiting
from epiexp import InputError, Investors, simulate
from epiexp.pictures.packing import Picture, to_json
from epiexp.ui.controls.uploads import Upload
from epiexp.ui.hosting import streamlit_internals, workers
from epiexp.ui.stage import cache, stops
from tests.helpers.coroutines import run_to_end
from tests.helpers.pages import body_of, picture, stops_of, text, visit

SMALL = {"population": 60, "mean_degree": 4, "steps": 26, "runs": 3}
BETA, GAMMA = "investors-beta", "investors-gamma"


@pytest.fixture
def made(monkeypatch):
    """Pages offer their stops, which are made only by `make`, in this process. Lists the jobs that were run."""
    jobs = []

    def run_here(job, progress, **cost):
        jobs.append(job)
        return job(progress)

    monkeypatch.setattr(stops, "_wake_the_maker", lambda: None)
    monkeypatch.setattr(stops, "WANTED_SECONDS", 3600)
    monkeypatch.setattr(workers, "run_ahead", run_here)
    return jobs


def make(slider, *labels):
    slider.want(labels)
    while slider.make_next():
        pass
    return [each and body_of(each) for each in map(slider.picture, labels)]


@pytest.mark.parametrize(
    ("page", "query", "key"),
    [
        ("investors", SMALL | {"pin": "beta:0.3", "shown_run": 2}, BETA),
        ("investors", SMALL | {"view": "kinds"}, "investors-mean_degree"),
        ("investors", {"network": "karate", "first_cases": "3", "view": "network"}, GAMMA),
        ("school", {"classes_per_grade": 2, "steps": 21, "runs": 2, "view": "classroom"}, "school-p1"),
        ("school", {"classes_per_grade": 2, "steps": 21, "runs": 2, "view": "grades", "pin": "steps:9"}, "school-p1"),
        ("market", {"traders": 30, "steps": 100, "shown_run": 2}, "market-mutation"),
        ("lessons", {"lesson": "threshold", "step": 3, "changes": "gamma:0.1"}, "lessons-beta"),
        (None, {}, "home-immunized"),
    ],
)
def test_a_stop_is_the_picture_of_the_page_that_letting_go_there_gives(made, page, query, key):
    app = visit(page, **query)
    slider = stops_of(app, key)
    (stop,) = make(slider, slider.labels[5])
    before = picture(app)
    cache._pictures.clear()  # noqa: SLF001
    widget = app.select_slider(key=key)
    after = picture(app.text_input(key=f"{key}-typed").set_value(widget.options[5]).run())
    assert stop == {name: after[name] for name in stop} and stop["pairs"] != before["pairs"]
    assert stops_of(app, key) is slider, "so the browser keeps what it has fetched"


def test_a_stop_is_made_once_for_all_who_share_it(made):
    first, second, elsewhere = (
        visit("lessons", lesson="threshold", step=2, changes="defaults", guess=guess) for guess in (1, 1, 2)
    )
    assert stops_of(first, "lessons-beta") is stops_of(second, "lessons-beta")
    for app in (first, second, elsewhere):
        assert all(make(stops_of(app, "lessons-beta"), "0.35", "0.15"))
    assert len(made) == 1, "the other is the page's own"


def test_shared_stops_do_not_follow_their_first_visitors_later_changes(made):
    app = visit("lessons", lesson="threshold", step=3, reached="try")
    slider = stops_of(app, "lessons-beta")
    app.select_slider(key="lessons-gamma").set_value(0.1).run()
    assert stops_of(app, "lessons-beta") is not slider and slider.spec_at("0.3").scenario.gamma == 0.05


def test_an_uploads_stops_are_its_visitors_alone_and_go_with_their_page(made):
    def upload(content):
        return visit("investors", {"upload.network": Upload("mine.csv", content)}, network="file", runs=2)

    mine, theirs = upload(b"ann bo\nbo cy"), upload(b"di ed\ned flo")
    (shown,), (other,) = (make(stops_of(app, BETA), "0.5") for app in (mine, theirs))
    assert "ann" in shown["pairs"][0]["network"]["outline"] and "ann, " not in other["pairs"][0]["network"]["outline"]
    token = stops_of(mine, BETA).token
    assert token != stops_of(theirs, BETA).token and stops.find_stops(token)
    mine.selectbox(key="investors-network").set_value("karate").run().run()
    gc.collect()
    assert not stops.find_stops(token)


def test_stops_that_are_heavy_or_clash_are_skipped_and_unwanted_ones_are_not_made(made, monkeypatch):
    slider = stops_of(visit("investors", network="lattice", **SMALL | {"mean_degree": 20}), "investors-population")
    assert [bool(each) for each in make(slider, "10", "100", "100,000")] == [False, True, False]
    assert slider.skipped == {"10", "100,000"}
    monkeypatch.setattr(stops, "WANTED_SECONDS", 0)
    assert make(slider, "200") == [None] and len(made) == 1


def typical_chart(result):
    return to_json(result.main_chart(None, {"shown_run": result.typical_run + 1}))


def test_a_preview_has_fewer_runs_and_is_not_kept(made):
    app = visit("investors", seed=77)
    slider = stops_of(app, BETA)
    preview = body_of(slider.preview("0.5"))
    assert not preview["exact"] and preview["runs"] == 5 and not slider.picture("0.5")
    assert preview["pairs"][0]["curves"] == typical_chart(simulate(Investors(beta=0.5), 5, 77))
    with pytest.raises(InputError, match="too heavy"):
        stops_of(visit("investors", network="lattice", population=60), "investors-population").preview("100,000")


@pytest.mark.parametrize(("page", "query"), [("investors", SMALL | {"pin": "beta:0.3"}), ("market", {"steps": 100})])
def test_with_several_visitors_a_page_takes_one_job_and_is_the_same(page, query, monkeypatch):
    def run_here(job, progress, seconds):
        jobs.append(job)
        return job(progress)

    jobs = []
    monkeypatch.setattr(workers, "_in_quick_worker", run_here)
    monkeypatch.setattr(workers, "has_several_visitors", lambda: True)
    among_others = visit(page, seed=4321, **query)
    assert len(jobs) == 1
    monkeypatch.setattr(workers, "has_several_visitors", lambda: False)
    cache._pictures.clear()  # noqa: SLF001
    alone = visit(page, seed=4321, **query)
    assert picture(among_others) == picture(alone) and text(among_others) == text(alone)


def test_the_cache_of_pictures_is_bounded():
    for key in range(30):
        cache.store_picture(bytes([key]), Picture(bytes(1 << 20), {}))
    assert cache.stored_picture(bytes([29])) and not cache.stored_picture(bytes([5]))


def test_work_ahead_waits_for_a_pages_job_and_gives_way_to_two():
    def hold(progress):
        while True:
            progress(0.5)

    def until_told(_):
        begun.release()
        finish.wait()

    def start_page():
        pages.append(threading.Thread(target=workers.run_job, args=(until_told,), kwargs={"seconds": 0}))
        pages[-1].start()
        begun.acquire()

    def end_pages():
        finish.set()
        while pages:
            pages.pop().join()
        finish.clear()

    def progress(done):
        events.append((done, len(pages)))
        if len(events) == 5:
            end_pages()
        while done and len(pages) < 2:
            start_page()

    begun, finish, pages, events = threading.Semaphore(0), threading.Event(), [], []
    start_page()
    with pytest.raises(workers.PreemptedError):
        workers.run_ahead(hold, progress, seconds=1)
    end_pages()
    assert events[:5] == [(0, 1)] * 5 and events[-1] == (0.5, 0)


def test_without_streamlits_private_names_there_is_no_route_and_the_page_still_draws(monkeypatch):
    monkeypatch.setattr(streamlit_internals, "_added", set())
    monkeypatch.setattr(streamlit_internals, "_session_id", lambda: None.session_id)
    shown = picture(visit("investors"))
    assert shown["pairs"] and shown["sliders"] == {}


@pytest.fixture(scope="module")
def server():
    with serving() as server:
        yield server


def test_a_visitor_gets_every_stop_the_nearest_first_as_python_gives_it(server):
    async def fetch():
        async with visiting(server.url, "investors", "population=60&mean_degree=4&steps=26&runs=3") as visitor:
            await visitor.rerun()
            visitor.position = 40
            await visitor.fetch_stops("beta")
            _, again = await visitor.get("beta", near="7", have="")
            answers = [await visitor.get("beta", **query) for query in ({"near": "x"}, {"near": "1", "preview": "7"})]
            visitor.paths["beta"] += "0"
            answers.append(await visitor.get("beta", near="1"))
            return list(visitor.sliders["beta"].options), visitor.stops, Bundle.read(again), answers

    labels, fetched, again, refusals = run_to_end(fetch())
    assert sorted(fetched) == sorted(labels) and next(iter(fetched)) == labels[40]
    assert list(again.bodies)[:3] == [labels[7], labels[6], labels[8]]
    assert [status for status, _ in refusals] == [400, 400, 404]
    for label in labels[::10]:
        result = simulate(Investors(beta=float(label), population=60, mean_degree=4, steps=26), 3)
        assert curves_of(fetched[label]) == typical_chart(result)


def test_several_visitors_who_drag_each_get_their_own_result(server):
    async def student(page, seed):
        async with visiting(server.url, page, f"seed={seed}") as visitor:
            await visitor.rerun()
            await visitor.drag(SLIDERS[page], 9, 0.5)
            return Move(page, seed, 9, await visitor.move(SLIDERS[page], 9))

    async def all_students():
        return await asyncio.gather(*map(student, [*SLIDERS, "investors"], range(4)))

    moves = run_to_end(all_students())
    assert not any(move.rerun.errors for move in moves) and wrong_charts(moves) == 0
    assert wrong_charts([moves[0]._replace(seed=1)]) == 1
