"""Following docs/architecture.md on a copy of the code gives a whole new model, and a new kind of network."""

import json
import os
import re
import shutil
import subprocess
import sys

import networkx as nx
import pytest

from benchmarks.harness import ROOT
from epiexp.models.catalogue import MODELS
from epiexp.models.model import Model

LESSON = """
title = "Drifting"
aim = "See support drift."
[[steps]]
title = "No favourite"
model = "voter"
settings = { initial_infected = 0.55, steps = 10 }
controls = ["copying"]
predict = "Does the majority soon win everyone over?"
choices = ["Yes", "No"]
answer = "No"
task = "Copy faster."
explain = "Support stays near {start.support:.0%}."
claims = ["0.5 < start.support < 0.6"]
"""
PAGES = """
from tests.helpers.pages import click, sound, text, traces, visit

home = visit()
assert "Everyone copies a random contact" in text(home)
assert "**Copying a neighbour's opinion**" in [each.proto.label for each in home.get("page_link")]
page = visit("voter", initial_infected=1, runs=2)
assert "100% are in favour" in text(page)
assert ", 0% are in favour" in text(sound(page.select_slider(key="voter-immunized").set_value(1.0).run()))
assert "In favour at the end: from 0% to 100%" in text(visit("sweep", model="voter", runs=1, points=3))
lesson = click(click(visit("lessons", lesson="drifting"), "Try it"), "Show the answer")
assert "The answer: No.** Support stays near 5" in text(lesson) and not lesson.warning
"""
NETWORK_PAGES = """
from tests.helpers.pages import picture, text, visit

chosen = visit("voter", network="karate", first_cases="33", immunized_people="0,1", weighted="true", runs=2)
assert "Starts with 33. Immunized: 0, 1." in text(chosen) and picture(chosen)["taps"]
kinds = visit("voter", view="kinds", runs=2, population=200, mean_degree=6)  # the five, and the star
assert len(picture(kinds)["pairs"]) == 6 and "“In favour at the end” runs from" in text(kinds)
risk = visit("voter", view="people", network="karate", first_cases="33", immunized_people="0").dataframe[0].value
assert risk.set_index("Person").Risk[["33", "0"]].tolist() == [100, 0]
huge = visit("voter", population=100_000, connection_probability=1)
assert "more work than a shared page takes on" in huge.error[0].value and not picture(huge)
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
    for part in ("epiexp", "pages", "tests/helpers", "benchmarks/harness"):
        shutil.copytree(ROOT / part, folder / part)
    for file in ("app.py", "tests/__init__.py", "benchmarks/__init__.py"):
        shutil.copy(ROOT / file, folder / file)
    for path, code in re.findall(r"```py\n# (\S+)\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S):
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(code, "utf-8")
    for path, old, new in [
        ("models/catalogue.py", "\nAnyModel =", "from epiexp.models.voter import model as voter\nAnyModel ="),
        ("models/catalogue.py", "contagion.MODEL", "contagion.MODEL, voter.MODEL"),
        ("networks/kinds.py", "\nKINDS = {", STAR),
    ]:
        file = folder / "epiexp" / path
        file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    (folder / "epiexp/lessons/9-drifting.toml").write_text(LESSON, "utf-8")
    return folder


def python(folder, *arguments):
    startup = os.environ["PYTHONPATH"].split(os.pathsep)[0]  # from `no_low_priority`; the rest may have the original
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, env=os.environ | {"PYTHONPATH": startup}
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_a_fifth_model_has_a_command_and_a_sweep(copy):
    """An opinion wins as often as its first holders have of all link ends (Sood and Redner, 2005)."""
    club = nx.karate_club_graph()
    leaders = ["--network", "karate", "--first-cases", "0,33", "--runs", "1000", "--steps", "60", "--json"]
    summary = json.loads(python(copy, "-m", "epiexp", "voter", *leaders))
    assert summary["support"] == pytest.approx((club.degree[0] + club.degree[33]) / (2 * club.size()), abs=0.04)
    flags = ["--vary", "initial_infected=0.2,0.7", "--vary", "copying=0.1,0.5", "--steps", "10", "--html", "map.html"]
    cells = json.loads(python(copy, "-m", "epiexp", "sweep", "voter", *flags, "--runs", "20", "--json"))
    assert [cell["support"] for cell in cells] == pytest.approx([0.2, 0.2, 0.7, 0.7], abs=0.04)


def test_it_has_its_pages_a_lesson_real_networks_chosen_people_kinds_and_risks_and_is_bounded_by_its_own_cost(copy):
    python(copy, "-c", PAGES + NETWORK_PAGES)


@pytest.mark.parametrize("missing", ["seconds", "links_built"])
def test_no_model_can_be_registered_without_its_cost_and_size(missing):
    fields = {name: value for name, value in vars(MODELS["school"]).items() if name != missing}
    with pytest.raises(TypeError, match=missing):
        Model(**fields)


def test_a_new_kind_of_network_is_that_kind_in_every_model(copy):
    python(copy, "-c", ON_A_STAR)
