import pytest

from benchmarks.coverage import true_curve
from epiexp.ui.controls.uploads import Upload
from tests.pages import metrics, sound, text, url, visit

PASTED = "\n".join(f"{day}\t{value:.0f}\t{day % 3}" for day, value in enumerate(1000 * true_curve(0.5, 0.2, 0.001, 70)))


def test_opens_on_the_influenza_benchmark():
    figures = metrics(visit("fit"))
    assert [figures[name] for name in ("Reproduction R₀", "β per day", "γ per day", "R²")] == [
        "3.92",
        "1.788",
        "0.456",
        "0.976",
    ]


@pytest.mark.parametrize("view", ["fit", "series", "compare", "method"])
def test_every_view_with_the_example_and_with_pasted_text(view):
    assert not visit("fit", view=view, counts="new", known_population="false").error
    app = visit("fit", view=view, source="text")
    assert "link does not carry" in app.info[0].value
    sound(app.text_area[0].set_value(PASTED).run())
    assert app.subheader[0].value.startswith("Each case causes 2.5")


def test_doubts_come_first_and_the_window_is_in_the_link():
    app = visit("fit")
    sound(app.select_slider(key="fit-window").set_range("1978-01-22", "1978-01-28").run())
    assert "not peaked" in app.subheader[0].value and url(app) == {"start": "1978-01-22", "end": "1978-01-28"}


@pytest.mark.parametrize("query", [{"start": "soon"}, {"start": "1978-02-03"}, {"start": "1990", "end": "1970"}])
def test_a_bad_window_leaves_the_controls(query):
    app = visit("fit", **query)
    assert app.error and app.select_slider


def test_the_investor_page_says_how_long_a_step_is():
    app = visit("investors", step_length=2, step_unit="hour")
    assert "peaks in step" in app.subheader[0].value and "One step is 2 hours" in text(app)
    assert "per step" in app.select_slider(key="investors-beta").label


@pytest.mark.parametrize("page", ["investors", "market"])
def test_real_networks(page):
    assert "Zachary" in text(visit(page, network="karate", view="file", steps=50))
    app = visit(page, network="file", view="file", steps=50)
    assert "link does not carry" in app.info[0].value
    app.session_state["upload.network"] = Upload("x.csv", b"from,to,**also**\na,b,c\nb,c,d\nb,a,e\n")
    assert (metrics(sound(app.run()))["Nodes"], metrics(app)["Links"]) == ("3", "2")
    assert "` '**also**'. `" in text(app)
    sound(app.selectbox(key=f"{page}-file-end-1").select("**also**").run())
    assert metrics(app)["Nodes"] == "5"
    assert metrics(sound(app.toggle(key=f"{page}-file-directed").set_value(True).run()))["Direction"] == "One way"
    assert not visit(page, network="file").metric, "another visitor has no file"
