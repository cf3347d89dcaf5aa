"""Following docs/architecture.md on a copy of the code gives a whole new model, and a new kind of network."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from benchmarks.harness import ROOT

LESSON = """
title = "Staying"
aim = "See an infection settle."
[[steps]]
title = "No immunity"
model = "sis"
controls = ["beta"]
predict = "Does it die out?"
choices = ["Yes", "No"]
answer = "No"
task = "Move β."
explain = "It settles at {start.endemic:.0%}."
claims = ["start.endemic > 0.6"]
"""
PAGES = """
from tests.pages import click, sound, text, traces, visit

home = visit()
assert "Nobody becomes immune" in text(home)
assert "Explore the sis" in [each.proto.label for each in home.get("page_link")]
page = visit("sis", beta=0.2)
assert "50% are infected" in text(page)
assert "0% are infected" in text(sound(page.select_slider(key="sis-beta").set_value(0.0).run()))
assert "Infected at the end: from 0% to 9" in text(visit("sweep", model="sis"))
lesson = click(click(visit("lessons", lesson="staying"), "Show the simulation"), "Show the answer")
assert "The answer: no.** It settles at 6" in text(lesson) and not lesson.warning
"""
STAR = """
def _star(nodes, mean_degree, rng):
    return Network.from_networkx(nx.star_graph(nodes - 1))


KINDS = {
    "star": Kind("Star", _star),"""
ON_A_STAR = """
import networkx as nx
from epiexp import Investors, Market, simulate

for model, size in ((Investors, "population"), (Market, "traders")):
    generated, given = model(network="star", steps=50, **{size: 40}), model(network=nx.star_graph(39), steps=50)
    if model is Investors:
        generated = generated.changed({"mean_degree": given.contacts})
    assert simulate(generated, 3).table().equals(simulate(given, 3).table())
"""


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    for part in ("epiexp", "pages", "tests"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "app.py", folder)
    for path, code in re.findall(r"```py\n# (\S+)\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S):
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(code, "utf-8")
    for path, old, new in [
        ("models/catalogue.py", "\nAnyModel =", "from epiexp.models.sis import model as sis\nAnyModel ="),
        ("models/catalogue.py", "market.MODEL", "market.MODEL, sis.MODEL"),
        ("networks/kinds.py", "\nKINDS = {", STAR),
    ]:
        file = folder / "epiexp" / path
        file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    (folder / "epiexp/lessons/9-staying.toml").write_text(LESSON, "utf-8")
    return folder


def python(folder, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, env=os.environ | {"PYTHONPATH": ""}
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_a_fourth_model_has_a_command_and_a_sweep(copy):
    endemic = json.loads(python(copy, "-m", "epiexp", "sis", "--beta", "0.5", "--json"))["endemic"]
    assert endemic == pytest.approx(1 - 0.1 / 0.5, abs=0.01)
    flags = ["--vary", "beta=0.2,0.4", "--vary", "gamma=0.05,0.1", "--json", "--html", "map.html"]
    cells = json.loads(python(copy, "-m", "epiexp", "sweep", "sis", *flags))
    assert [cell["endemic"] for cell in cells] == pytest.approx([0.75, 0.5, 0.875, 0.75], abs=0.03)


def test_it_has_a_card_a_page_a_sweep_page_and_a_lesson(copy):
    python(copy, "-c", PAGES)


def test_a_new_kind_of_network_is_that_kind_in_every_model(copy):
    python(copy, "-c", ON_A_STAR)
