"""Opening pages in Streamlit's AppTest."""

import base64
import hashlib
import json
import re
import zlib
from functools import cache
from unittest.mock import patch

import numpy as np
import plotly.graph_objects as go
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from benchmarks.harness import ROOT
from benchmarks.harness.visitor import Bundle
from epiexp.pictures.packing import bundle
from epiexp.ui.controls.settings import Settings

APP = ROOT / "app.py"
NAMES = {
    "New cases per case, R₀": "R₀ here",
    "Ever interested": "Final size",
    "Booms and busts": "Cycles",
    "Usual change in a step": "Volatility",
    "Deepest fall": "Largest drawdown",
}
_valid_charts = set()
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
    assert not app.exception, "\n".join([*app.exception[0].stack_trace, app.exception[0].message])
    assert not re.search(r"(?<!')\b(nan|inf)\b", text(app), re.IGNORECASE)
    assert all(chart.proto.alt for chart in app.get("plotly_chart"))
    for chart in charts(app):
        validate(chart)
    return app


def validate(chart):
    """Plotly's check is slow and most visits show a chart that was seen before, so each is checked once."""
    digest = hashlib.sha256(json.dumps(chart).encode()).digest()
    if digest not in _valid_charts:
        go.Figure(chart)
        _valid_charts.add(digest)


def text(app):
    elements = (app.subheader, app.markdown, app.caption, app.info, app.warning)
    written = [each.value for kind in elements for each in kind]
    return " ".join([words(app).get("sentence", ""), *written, *metrics(app).values()])


def sentence_of(app):
    return words(app).get("sentence") or " ".join(each.value for each in app.subheader)


def metrics(app):
    """By the names that lesson files use, where the page has plainer ones."""
    readings = {NAMES.get(each["label"], each["label"]): each["text"] for each in words(app).get("readings", [])}
    return readings | {metric.label: metric.value for metric in app.metric}


def words(app):
    """What stands above the stage, if the page has one."""
    return picture(app).get("words", {})


def url(app):
    return {name: value[0] if isinstance(value, list) else value for name, value in app.query_params.items()}


def click(app, label):
    return sound(next(button for button in app.button if button.label == label).click().run())


def traces(app):
    return decoded(charts(app)[0]["data"])


def lines_in_sight(app):
    return [each["name"] for each in traces(app) if each["mode"] != "text" and not each.keys() & {"fill", "visible"}]


def picture(app):
    """What the stage was sent, if the page has one: its options, and its picture as a browser unpacks it."""
    sent = [each.proto.json for each in app.get("bidi_component") if each.proto.component_name == "epiexp_page_data"]
    if not sent:
        return {}
    options = {name: value for name, value in json.loads(sent[0]).items() if name != "sent"}
    return options | unpacked(Bundle.read(base64.b64decode(options.pop("bundle"))), "")


def unpacked(parts, label):
    body = json.loads(zlib.decompress(parts.bodies[label]))
    for network in filter(None, (pair["network"] for pair in body["pairs"])):
        network["outline"] = zlib.decompress(parts.outlines[network["outline_id"]]).decode()
    return body


def body_of(made):
    """A `Picture` as a browser unpacks it."""
    return unpacked(Bundle.read(bundle({"": made})), "")


def charts(app):
    """The stage's curves and network, and the page's other charts."""
    shown, others = picture(app), [each.proto.spec for each in app.get("plotly_chart") if each.proto.alt != "Empty"]
    curves = [json.loads(pair["curves"]) for pair in shown.get("pairs", []) if pair["curves"]]
    networks = [json.loads(pair["network"]["outline"])["chart"] for pair in shown.get("pairs", []) if pair["network"]]
    return [*curves, *networks, *map(json.loads, others)]


def decoded(data):
    """With lists in place of Plotly's packed arrays, and -1 in place of the gaps in a line."""

    def unpack(each):
        if "bdata" not in each:
            return each
        return np.nan_to_num(np.frombuffer(base64.b64decode(each["bdata"]), each["dtype"]), nan=-1).tolist()

    return json.loads(json.dumps(data), object_hook=unpack)


def drawn(figure):
    """A Plotly figure's traces, as `traces` gives those of a page."""
    return decoded(json.loads(figure.to_json())["data"])


def open_share(app, tab):
    app.session_state["share-tabs"] = tab
    return click(app, "Share")


def stops_of(app, key):
    return app.session_state["stops"][key]
