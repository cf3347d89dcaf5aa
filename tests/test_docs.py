import re
import shlex
from urllib.parse import parse_qsl

import pytest
from pandas import DataFrame
from plotly.graph_objects import Figure

import epiexp
from benchmarks.harness import ROOT
from docs.update_tables import updated
from epiexp import simulate, sweep
from epiexp.cli import main
from epiexp.lessons import load_lessons
from epiexp.models.catalogue import MODELS
from epiexp.models.market.runs import network_of
from epiexp.models.market.scenario import NETWORKS
from tests.helpers.pages import visit

GALLERY = dict(re.findall(r"^## (.*)\n((?s:.*?))(?=^## |\Z)", (ROOT / "docs/gallery.md").read_text("utf-8"), re.M))
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_tables_are_current_links_resolve_and_examples_run(page, tmp_path, monkeypatch, request):
    text = page.read_text("utf-8")
    assert text == updated(text), "run: python -m docs.update_tables"
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists()
    monkeypatch.chdir(tmp_path)
    if page.name != "gallery.md":  # its examples are run one by one, below
        exec("\n".join(blocks("python", text)), {})
    for command in re.findall(r"^epiexp ([a-z].*)", "\n".join(blocks("sh", text)), re.MULTILINE):
        # The whole site takes over a minute, and the site's own tests publish a part of it.
        if not command.startswith("publish") or request.config.getoption("--full-size"):
            main(shlex.split(command, comments=True))


@each_page
def test_addresses_open_without_a_complaint(page):
    for path, query in re.findall(r"`/(\w+)\?([^`]+)`", page.read_text("utf-8")):
        assert not visit(path, **dict(parse_qsl(query))).error


def gallery_example(heading):
    """Run one example by itself, and return its variables and the value of its last line."""
    (code,) = blocks("python", GALLERY[heading])
    *lines, last = code.splitlines()
    exec("\n".join(lines), names := {})
    return names, eval(last, names)


@pytest.mark.parametrize("heading", GALLERY)
def test_a_gallery_example_runs_by_itself_and_shows_a_figure_or_a_table(heading):
    assert isinstance(gallery_example(heading)[1], Figure | DataFrame)


def test_the_gallerys_examples_show_what_its_text_says():
    flu = gallery_example("When should a lockdown begin?")[0]["flu"]
    early, timely, late = (each["peak_infected"] for each in sweep(flu, lockdown_start=[0, 15, 40]).summary())
    assert 1.5 * timely < min(early, late)
    doses, _ = gallery_example("Who should get the doses?")
    cells = sweep(doses["town"], immunization=doses["strategies"]).summary()
    size = {each["immunization"]: each["final_size"] for each in cells}
    assert size["best-connected"] + 0.1 < size["acquaintance"] < size["random"] - 0.1


def test_the_example_lesson_loads_and_its_claims_hold(tmp_path, monkeypatch):
    (lesson,) = blocks("toml", (ROOT / "docs" / "writing.md").read_text("utf-8"))
    (tmp_path / "6-seeds.toml").write_text(lesson, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    (step,) = load_lessons()[0]["seeds"].steps
    assert not step.false_claims({case: simulate(each).summary() for case, each in step.scenarios().items()})


@pytest.mark.parametrize("name", MODELS)
def test_every_figure_of_a_summary_is_documented(name):
    text = (ROOT / "docs" / f"{name}.md").read_text("utf-8")
    assert [figure for figure in MODELS[name].result.metrics if f"`{figure}`" not in text] == []


def test_the_markets_links_run_as_its_page_says():
    rows = re.findall(r"^\| (`.*`) \|.*\| (one way|both ways) \|", (ROOT / "docs/market.md").read_text("utf-8"), re.M)
    said = {kind: ways for kinds, ways in rows for kind in re.findall("`(.*?)`", kinds)}
    links = {kind: network_of(epiexp.Market(network=kind, traders=36), 1, 0).adjacency for kind in NETWORKS}
    assert said == {kind: "one way" if (each != each.T).nnz else "both ways" for kind, each in links.items()}


def test_the_api_reference_lists_every_public_name():
    listed = re.findall(r"^\.\. auto\w+:: (\w+)", (ROOT / "docs" / "api.rst").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(epiexp.__all__)


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("command", blocks("sh", (ROOT / "README.md").read_text("utf-8")))
def test_the_readmes_commands_have_nothing_that_zsh_or_cmd_would_trip_over(command):
    assert command.count("\n") == 1 and not re.search(r"[#']|\[", re.sub('".*"', "", command))
