import json
import shlex

import pytest

from epiexp import Investors, simulate
from epiexp.cli import main
from epiexp.core.tables import to_csv
from epiexp.ui.controls.uploads import Upload
from tests.pages import click, decoded, metrics, sound, text, traces, url, visit


def drawn(figure):
    return decoded(json.loads(figure.to_json())["data"])


def test_a_pin_leaves_curves_differences_and_a_list_of_changes():
    app = click(visit("investors", gamma=0.05, seed=3), "Pin to compare")
    sound(app.select_slider(key="investors-beta").set_value(0.2).run())
    assert url(app) == {"beta": "0.2", "gamma": "0.05", "seed": "3", "pin": "gamma:0.05"}
    for page in (app, visit("investors", **url(app))):
        assert "Infection rate β 0.13 → **0.2**." in text(page) and page.metric[0].delta == "+1.39"
        behind = [trace["y"] for trace in traces(page) if trace["name"] == "Pinned"]
        before = drawn(simulate(Investors(gamma=0.05), seed=3).plot())
        assert behind == [trace["y"] for trace in before if trace.get("meta") == "main"] and len(behind) == 3
    assert "pin" not in url(click(app, "Unpin"))


@pytest.mark.parametrize("page", ["investors", "school", "market"])
def test_reset_brings_back_the_defaults(page):
    app = click(visit(page, steps=100, seed=2, pin="steps:200"), "Reset")
    assert url(app) == {} and metrics(app) == metrics(visit(page))


def test_a_bad_pin_is_explained_and_the_rest_is_kept():
    app = visit("investors", pin="beta:9", gamma=0.13)
    assert "beta in pin must be" in app.error[0].value and metrics(app)["R₀ here"] == "1.00"


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("investors", {"beta": 0.2, "network": "groups", "population": 500, "seed": 5, "pin": "beta:0.3;gamma:0.1"}),
        ("investors", {"network": "karate", "beta": 0.5, "pin": "network:florentine"}),
        ("investors", {"network": "file", "beta": 1, "pin": "network:file"}),
        ("school", {"states": "true", "start_days": "0,7", "immunized": 0.1, "immunized_grades": "", "runs": 2}),
        ("school", {"cross_immunity": 0.2, "p1_by_virus": "0.01,0.03", "runs": 2, "pin": "defaults"}),
        ("market", {"stocks": 2, "shown_stock": 2, "shown_run": 2, "runs": 3, "steps": 100}),
        ("sweep", {"points": 3, "figure": "peak_step", "base": "network:lattice;population:100"}),
    ],
)
def test_the_python_and_the_command_reproduce_the_page(page, query, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    upload = Upload(
        "it's; $(mine).csv", b"t,from,to\n1,a,b\n2,b,c\n3,c,d\n", {"columns": ("to", "from"), "directed": True}
    )
    (tmp_path / upload.name).write_bytes(upload.content)
    app = visit(page, **query)
    app.session_state["upload.network"] = upload
    on_screen = traces(sound(app.run()))
    app.session_state["share-tabs"] = "Code"
    python, command = (code.value for code in sound(app.segmented_control[0].set_value("share").run()).code)

    made = {}
    exec(python, made)
    assert drawn(made["figure"]) == on_screen
    main(shlex.split(command)[1:])
    assert (tmp_path / f"{page}.csv").read_bytes() == to_csv(made["table"])
    html = (tmp_path / f"{page}.html").read_text("utf-8")
    assert (
        decoded(json.JSONDecoder().raw_decode(html[html.index("[{", html.rindex("Plotly.newPlot(")) :])[0]) == on_screen
    )
