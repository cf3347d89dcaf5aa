"""Drive Debian's WebKit and Firefox, each over its own standard protocol. Playwright needs builds of its own."""

import json
import os
import subprocess
from contextlib import contextmanager
from urllib.request import ProxyHandler, Request, build_opener

from websockets.sync.client import connect

from benchmarks.harness.server import free_port, listening

QUIET_FIREFOX = {
    "network.proxy.type": 1,  # to a closed port of its own machine, which the page on loopback does not use
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "toolkit.telemetry.enabled": False,
    "app.update.disabledForTesting": True,
}


def driver(command, port, **environment):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return listening(command, port, gently=True, env=os.environ | environment, **quiet)


def mouse(actions):
    return [{"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}, "actions": actions}]


@contextmanager
def webkit(folder):
    """Gives functions that open a URL, evaluate an expression, and act with the mouse. It speaks WebDriver."""
    port = free_port()

    def call(path, **body):
        request = Request(f"http://127.0.0.1:{port}/session{path}", json.dumps(body).encode())
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)["value"]

    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1400x1000x24",
        "dbus-run-session",
        "WebKitWebDriver",
        f"--port={port}",
    ]
    software = {"WEBKIT_DISABLE_COMPOSITING_MODE": "1", "LIBGL_ALWAYS_SOFTWARE": "1", "XDG_CACHE_HOME": str(folder)}
    with driver(command, port, **software):
        session = "/" + call("", capabilities={})["sessionId"]
        yield (
            lambda url: call(f"{session}/url", url=url),
            lambda expression: call(f"{session}/execute/sync", script=f"return {expression}", args=[]),
            lambda actions: call(f"{session}/actions", actions=mouse(actions)),
        )


@contextmanager
def firefox(folder):
    """The same, over WebDriver BiDi."""
    port, nowhere = free_port(), free_port()
    preferences = QUIET_FIREFOX | {"network.proxy.http_port": nowhere, "network.proxy.ssl_port": nowhere}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (folder / "user.js").write_text("".join(lines))

    def call(method, **params):
        channel.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(channel.recv())
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(expression):
        as_json = f"JSON.stringify(({expression}) ?? null)"
        outcome = call("script.evaluate", expression=as_json, target={"context": tab}, awaitPromise=False)
        return json.loads(outcome["result"]["value"])

    command = ["firefox-esr", "--headless", "--profile", str(folder), f"--remote-debugging-port={port}"]
    with driver(command, port, HOME=str(folder)), connect(f"ws://127.0.0.1:{port}/session", proxy=None) as channel:
        call("session.new", capabilities={})
        tab = call("browsingContext.getTree")["contexts"][0]["context"]
        yield (
            lambda url: call("browsingContext.navigate", context=tab, url=url, wait="complete"),
            evaluate,
            lambda actions: call("input.performActions", context=tab, actions=mouse(actions)),
        )
