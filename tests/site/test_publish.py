"""What `epiexp publish` plans and writes. `tests/browser/test_site.py` looks at the pages."""

import re
from pathlib import Path

import pytest

from epiexp import InputError
from epiexp.cli import main
from epiexp.models.catalogue import MODELS
from epiexp.site.folder import LIST_OF_FILES, write_site
from epiexp.site.html import as_html
from epiexp.site.scenes import model_scene
from tests.helpers.lessons import OWN

OLD = {"index.html": b"old", "pictures/a.js": b"a"}
NEW = {"index.html": b"new", "lessons.html": b"more", "pictures/b.js": b"b"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LIST_OF_FILES)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["publish", *map(str, arguments)])
    return capsys.readouterr().err


def test_a_site_replaces_the_last_one(tmp_path):
    for files in (OLD, NEW):
        write_site(tmp_path / "a" / "site", files)
        assert contents(tmp_path / "a" / "site") == files


@pytest.mark.parametrize("name", ["notes.txt", "pictures/mine.js", ".git/HEAD"])
def test_a_folder_with_anyone_elses_file_is_left_alone(name, tmp_path, capsys):
    write_site(tmp_path, OLD)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"mine")
    assert f"holds '{name}'" in refusal(capsys, tmp_path) and contents(tmp_path) == OLD | {name: b"mine"}


def test_a_page_of_the_same_name_is_not_taken_for_the_sites_own(tmp_path):
    (tmp_path / "index.html").write_bytes(b"mine")
    with pytest.raises(InputError, match="index"):
        write_site(tmp_path, NEW)


def test_a_full_disk_leaves_the_last_site_whole(tmp_path, monkeypatch):
    write_site(tmp_path, OLD)
    write = Path.write_bytes

    def until_full(path, content):
        if content == b"b":
            raise OSError(28, "No space left on device")
        write(path, content)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", until_full)
        write_site(tmp_path, NEW)
    assert contents(tmp_path) == OLD
    write_site(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_bad_input_is_refused_before_any_work(tmp_path, capsys, monkeypatch):
    site = tmp_path / "site"
    assert "one of threshold" in refusal(capsys, site, "--lesson", "nonesuch")
    assert "such as https://" in refusal(capsys, site, "--app", "javascript:alert(1)")
    (tmp_path / "mine.toml").write_text("title = ")
    assert "is a file" in refusal(capsys, tmp_path / "mine.toml")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    assert "mine.toml" in refusal(capsys, site) and not site.exists()


def test_a_mistake_with_which_a_lesson_opens_is_printed(tmp_path, capsys, monkeypatch):
    lesson = OWN.replace('["beta"]', "[]") + 'lines = ["Interested"]\nruns = 1\n[warmup]'
    (tmp_path / "mine.toml").write_text(lesson, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    main(["publish", str(tmp_path / "site"), "--lesson", "mine"])
    printed = capsys.readouterr().err
    assert "Warning: The lesson mine.toml has 'warmup'" in printed and "names the line 'Interested'" in printed


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_stop_of_a_models_page_changes_one_field(model):
    scene = model_scene(model)
    assert [control.name for control in scene.controls] == list(model.main_fields)
    for at, variant in scene.variants.items():
        moved = [control.name for control, stop in zip(scene.controls, at, strict=True) if stop != control.opening]
        assert list(variant.spec.scenario.non_defaults()) == moved and len(moved) <= 1
    assert len(scene.variants) == 1 + sum(len(control.labels) - 1 for control in scene.controls)


def test_markdown_brings_no_script_and_no_image():
    html = as_html("**a** <script>b</script> [c](javascript:d) ![e](https://example.org/f.png) $1 and $2")
    assert html.startswith("<strong>a</strong> &lt;script&gt;") and html.endswith("$1 and $2")
    assert "<img" not in html and 'href="javascript' not in html


def test_one_lesson_is_its_own_front_page(tmp_path, capsys):
    main(["publish", str(tmp_path), "--lesson", "challenge"])
    files = contents(tmp_path)
    assert [name for name in files if name.endswith(".html")] == ["index.html"] and b"Five doses" in files["index.html"]
    assert set(re.findall(r"(?:assets|pictures)/[\w-]+\.\w+", files.pop("index.html").decode())) == set(files)
    assert f"Wrote {len(files) + 1} files" in capsys.readouterr().out
