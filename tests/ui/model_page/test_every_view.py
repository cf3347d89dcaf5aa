"""Pin and each tab of Share, from every view of every model. What is offered must give that very view."""

import io
import json
import pickle
import re
import shlex
from base64 import b64decode
from html import unescape
from urllib.parse import parse_qsl

import pytest
from loky.backend.reduction import dumps

from benchmarks.harness.visitor import Bundle
from epiexp.cli import main
from epiexp.core.tables import to_csv
from epiexp.pictures import offline
from epiexp.ui.hosting import workers
from epiexp.ui.model_page import people, sharing
from tests.helpers.pages import charts, click, declared, decoded, drawn, open_share, picture, text, unpacked, url, visit

SMALL = {
    "investors": {"population": 40, "mean_degree": 4.0, "steps": 26, "runs": 3},
    "contagion": {"population": 40, "steps": 20, "runs": 3},
    "school": {"classes_per_grade": 2, "class_size": 4, "steps": 10, "runs": 2},
    "market": {"traders": 20, "steps": 40, "runs": 2, "shown_run": 2},
}
CHANGE = {"investors": {"beta": 0.5}, "contagion": {"beta": 1.0}, "school": {"p1": 0.2}, "market": {"mutation": 20}}
VIEWS = {
    "investors": "curves network groups kinds people limit equations presets ndlib",
    "contagion": "curves groups kinds people theory",
    "school": "curves ages plan classroom classes grades immunity immunize rule",
    "market": "prices network kinds presets memes wealth holdings rules",
}
each_view = pytest.mark.parametrize(("page", "view"), [(page, view) for page in VIEWS for view in VIEWS[page].split()])


@pytest.fixture(autouse=True)
def little_to_make(monkeypatch):
    monkeypatch.setattr(offline, "MAX_VALUES", 3)
    monkeypatch.setattr(people, "MAX_RISK_RUNS", 20)
    monkeypatch.setattr("plotly.offline.get_plotlyjs", str)


def test_every_view_is_listed_here():
    for page, views in VIEWS.items():
        assert {*declared(page)["view"].options} - {"share", "file"} == {*views.split()}


def pinned_page(page, view):
    """Open a view with a pin, one change since, and the time control at step 5."""
    small = SMALL[page] | ({"network": "groups", "group_sizes": "a b:0.7,c:0.3"} if view == "groups" else {})
    pin = ";".join(f"{name}:{value}" for name, value in small.items() if name not in ("runs", "shown_run"))
    return visit(page, **small, **CHANGE[page], view=view, seed=2, pin=pin, shown_step=5)


def values(traces):
    return [trace["y"] for trace in traces if trace.get("visible") != "legendonly"]


def curves_on_stage(app):
    return [each for pair in picture(app)["pairs"] for each in values(decoded(json.loads(pair["curves"])["data"]))]


@each_view
@pytest.mark.sampled(2)
def test_pin_is_offered_exactly_where_it_is_drawn(page, view):
    app = visit(page, **SMALL[page], view=view)
    if not (before := picture(app)):
        assert "Pin" not in [button.label for button in app.button]
        app = pinned_page(page, view)
        assert "This view does not draw the pin." in text(app) and "pin" not in url(click(app, "Unpin"))
        return
    assert "Now change something" in text(click(app, "Pin"))
    after = picture(visit(page, **url(app), **CHANGE[page]))
    if before["shown"] == "network":
        assert any(reading["change"] for reading in after["words"]["readings"])
        return
    for earlier, later in zip(before["pairs"], after["pairs"], strict=True):
        kept = [each["y"] for each in json.loads(earlier["curves"])["data"] if each.get("meta") == "main"]
        pinned = [each for each in json.loads(later["curves"])["data"] if each.get("legendgroup") == "Pinned"]
        assert kept and [each["y"] for each in pinned if each.get("mode") != "text"] == kept


@each_view
def test_the_link_and_the_figure_are_of_the_view(page, view):
    app = pinned_page(page, view)
    on_page, shown = charts(app), picture(app)
    link = open_share(app, "Link").code[-1].value
    assert charts(visit(page, **dict(parse_qsl(link.partition("?")[2])))) == on_page
    assert link in unescape(open_share(app, "Embed").code[-1].value)
    if not on_page:
        assert "Figure" not in [tab.label for tab in app.tabs]
        return
    exported = charts(open_share(app, "Figure"))[-1]
    if shown.get("shown") == "network":
        assert re.match(r"\w+ 5\b", exported["layout"]["title"]["text"])
        assert decoded(exported["data"][1]["x"]) == decoded(on_page[0]["data"][1]["x"])
    else:
        expected = curves_on_stage(app) if shown else values(decoded(on_page[0]["data"]))
        assert values(decoded(exported["data"])) == expected


@each_view
@pytest.mark.sampled(2)
def test_the_code_is_of_the_view_or_is_not_offered(page, view, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = open_share(pinned_page(page, view), "Code")
    shown, has_code = picture(app), "Code" in [tab.label for tab in app.tabs]
    assert has_code == (view in ("people", "wealth") or (bool(shown) and view not in ("classroom", "classes")))
    if not has_code:
        return
    python, *command = (code.value for code in app.tabs[-1].code)
    exec(python, made := {})
    if view == "people":
        column = "reach" if page == "investors" else "risk"
        assert sorted(100 * made["table"][column]) == sorted(app.dataframe[0].value[column.capitalize()])
    elif view == "wealth":
        assert len(made["table"].wealth) == 40
    elif shown["shown"] == "network":
        exported = decoded(charts(open_share(app, "Figure"))[-1]["data"])
        assert [each["marker"]["color"] for each in drawn(made["figure"])[1:2]] == [exported[1]["marker"]["color"]]
    else:
        assert values(drawn(made["figure"])) == curves_on_stage(app)
        main(shlex.split(command[0])[1:])
        assert (tmp_path / f"{page}-seed-2.csv").read_bytes() == to_csv(made["table"])


def pictures_in(html):
    bundle = Bundle.read(b64decode(re.search(r'octet-stream">(.*?)<', html)[1]))
    return {label: unpacked(bundle, label) for label in bundle.bodies}


@each_view
@pytest.mark.sampled(2)
def test_the_interactive_page_opens_on_the_view_or_is_not_offered(page, view, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sharing, "while_connected", lambda make: files.append(make) or bytes)
    files = []
    app = open_share(pinned_page(page, view), "Interactive page")
    shown = picture(app)
    assert ("Interactive page" in [tab.label for tab in app.tabs]) == bool(shown)
    if not shown:
        return
    html = files[-1](lambda done: None).decode()
    opening = pictures_in(html)[re.search("<output>(.*?)<", html)[1]]
    assert opening == {name: shown[name] for name in opening}
    options = json.loads(unescape(re.search('data-options="(.*?)"', html)[1]))
    assert (options["opening"]["step"], options["can_play"]) == (5, shown["can_play"])
    if shown["shown"] != "network":
        main(shlex.split(app.code[-1].value)[1:])
        assert pictures_in((tmp_path / f"{page}-seed-2-interactive.html").read_text("utf-8")) == pictures_in(html)


@each_view
def test_no_job_makes_its_worker_import_streamlit(page, view, several_visitors, monkeypatch):
    """A small host has no memory for that."""

    class Importing(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    modules = set()
    monkeypatch.setattr(
        workers, "_in_quick_worker", lambda job, progress, _: Importing(io.BytesIO(dumps(job))).load()(progress)
    )
    visit(page, **SMALL[page], view=view, seed=1000 + VIEWS[page].split().index(view))
    assert modules and not [name for name in modules if name.startswith(("epiexp.ui", "streamlit"))]
