"""A visitor's series over the runs of the contagion's and the investors' pages."""

import pytest

from epiexp.ui.controls.uploads import Upload
from tests.helpers.pages import click, drawn, sound, text, traces, url, visit

CASES = "date,cases\n" + "".join(
    f"2021-03-{day:02},{count}\n" for day, count in enumerate([1, 4, 9, 20, 14, 6, 3, 1], 1)
)


def data_in(chart):
    return [each for each in chart if each.get("legendgroup") == "Data" and each["mode"] != "text"]


def visit_with_data(page, **query):
    state = {"upload.file": Upload("cases.csv", CASES.encode()), "share-tabs": "Code", f"{page}-Your data": True}
    return visit(page, state, runs=2, population=400, **query)


@pytest.mark.parametrize("page", ["contagion", "investors"])
def test_the_chart_turns_to_what_the_data_count_and_draws_them_nowhere_else(page):
    app = visit_with_data(page)
    app.session_state[f"{page}-Your data"] = True
    sound(app.selectbox(key=f"{page}-data").select("file").run())
    assert url(app)["outcome"] == "new-cases" and data_in(traces(app)) and "What does 'cases' count?" in text(app)
    app = visit_with_data(page, data="file", outcome="R")
    assert not data_in(traces(app)) and "belongs on the chart" in text(app)
    assert data_in(traces(click(app, "Show that chart")))


def test_lining_up_puts_the_highest_row_on_the_runs_peak():
    app = click(visit_with_data("contagion", data="file", outcome="new-cases"), "Line them up")
    line, (data,) = next(each for each in traces(app) if each.get("meta") == "main"), data_in(traces(app))
    tops = [max(zip(each["y"], [-x for x in each["x"]], strict=True)) for each in (line, data)]
    assert tops[1] == pytest.approx(tops[0], rel=0.01)


def test_another_column_is_placed_afresh():
    both = "day,cases,in bed\n" + "".join(f"{day},{day % 5},{day * (9 - day)}\n" for day in range(9))
    state = {"upload.file": Upload("x.csv", both.encode()), "contagion-Your data": True}
    app = visit("contagion", state, runs=1, data="file", data_as="new-cases", outcome="new-cases", data_start=3)
    assert url(click(app, "in bed")) == {"runs": "1", "data": "file", "outcome": "ill"} and data_in(traces(app))


def test_the_offered_code_draws_the_data_as_the_page_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases.csv").write_text(CASES)
    query = {"data": "file", "data_as": "R", "outcome": "R", "data_start": "2021-02-20", "pin": "beta:0.3"}
    app = visit_with_data("contagion", view="share", log_axis="true", **query)
    exec(app.code[0].value, namespace := {})
    assert data_in(drawn(namespace["figure"])) == data_in(traces(app)) != []


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"data_as": "D"}, "no state 'D'"),
        ({"data_start": "soon"}, "a date such as"),
        ({"data_start": "1990", "data_as": "ill"}, "No row falls"),
    ],
)
def test_data_that_cannot_be_drawn_leave_the_runs_and_say_why(query, words):
    app = visit_with_data("contagion", data="file", **query)
    assert (
        traces(app) and not data_in(traces(app)) and words in " ".join([text(app), *(each.value for each in app.error)])
    )


def test_a_released_link_from_a_fit_still_opens():
    app = visit("contagion", data="fit-0123abcd", runs=1)
    assert not app.error and "A link does not carry" in text(app)
