import re
import shlex
from urllib.parse import parse_qsl

import pytest

from benchmarks.harness import ROOT
from docs.update_tables import updated
from epiexp import simulate
from epiexp.cli import main
from epiexp.lessons import load_lessons
from epiexp.models.catalogue import MODELS
from tests.pages import visit

each_page = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)


@each_page
def test_tables_are_current_links_resolve_and_examples_run(page, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    assert text == updated(text), "run: python -m docs.update_tables"
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists()
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("python", text)), {})
    for command in re.findall(r"^epiexp ([a-z].*)", "\n".join(blocks("sh", text)), re.MULTILINE):
        main(shlex.split(command, comments=True))


@each_page
def test_addresses_open_without_a_complaint(page):
    for path, query in re.findall(r"`/(\w+)\?([^`]+)`", page.read_text("utf-8")):
        assert not visit(path, **dict(parse_qsl(query))).error


def test_the_example_lesson_loads_and_its_claims_hold(tmp_path, monkeypatch):
    (lesson,) = blocks("toml", (ROOT / "docs" / "teaching.md").read_text("utf-8"))
    (tmp_path / "6-seeds.toml").write_text(lesson, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    (step,) = load_lessons()[0]["seeds"].steps
    assert not step.false_claims({case: simulate(each).summary() for case, each in step.scenarios().items()})


@pytest.mark.parametrize("name", MODELS)
def test_every_figure_of_a_summary_is_documented(name):
    text = (ROOT / "docs" / f"{name}.md").read_text("utf-8")
    assert [figure for figure in MODELS[name].result.metrics if f"`{figure}`" not in text] == []


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("command", blocks("sh", (ROOT / "README.md").read_text("utf-8")))
def test_the_readmes_commands_have_nothing_that_zsh_or_cmd_would_trip_over(command):
    assert command.count("\n") == 1 and not re.search(r"[#']|\[", re.sub('".*"', "", command))
