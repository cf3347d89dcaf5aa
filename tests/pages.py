"""Opening pages in Streamlit's AppTest."""

import json
import re
from functools import cache
from pathlib import Path
from unittest.mock import patch

import plotly.graph_objects as go
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from epiexp.ui.controls.settings import Settings

APP = Path(__file__).parents[1] / "app.py"
# Every new AppTest reads all installed packages' metadata, which takes several times as long as a page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def visit(page=None, state=(), **query):
    app = AppTest.from_file(APP, default_timeout=120)
    if page:
        app.switch_page(f"pages/{page}.py")
    for key in state:
        app.session_state[key] = state[key]
    app.query_params.update({name: str(value) for name, value in query.items()})
    return sound(app.run())


@cache
def declared(page):
    """The parameters that a page's link can carry."""
    with patch.object(Settings, "write_url", autospec=True) as spy:
        visit(page, runs=1, points=2)
    return spy.call_args.args[0].parameters


def sound(app):
    """No traceback, no NaN in the text, and only charts that Plotly accepts."""
    assert not app.exception, app.exception[0].stack_trace
    assert not re.search(r"\b(nan|inf)\b", text(app), re.IGNORECASE)
    for chart in app.get("plotly_chart"):
        go.Figure(json.loads(chart.proto.spec))
        assert chart.proto.alt
    return app


def text(app):
    return " ".join(
        str(each.value)
        for kind in (app.subheader, app.markdown, app.caption, app.info, app.warning, app.metric)
        for each in kind
    )


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def url(app):
    return {name: value[0] if isinstance(value, list) else value for name, value in app.query_params.items()}


def click(app, label):
    return sound(next(button for button in app.button if button.label == label).click().run())


def traces(app):
    return json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
