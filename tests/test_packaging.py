import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

import epiexp
from benchmarks.harness import ROOT
from epiexp.cli import main


def test_the_command_the_citation_and_the_changelog_give_the_packages_version(capsys):
    main(["--version"])
    cited = re.findall(r"^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"), re.MULTILINE)
    newest, *_ = re.findall(r"^## (\d.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)
    assert [capsys.readouterr().out.split()[-1], *cited, newest] == [epiexp.__version__] * 3


def test_requirements_pin_exactly_what_pyproject_declares():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    wanted = {each.name.lower(): each.specifier for each in map(Requirement, declared)}
    entries = re.findall(
        r"^([\w.-]+)==(\S+).*((?:\n +#.*)+)", (ROOT / "requirements.txt").read_text("utf-8"), re.MULTILINE
    )
    direct = [(name, version) for name, version, via in entries if "pyproject.toml" in via]
    assert {name for name, _ in direct} == set(wanted)
    assert all(version in wanted[name] for name, version in direct)


@pytest.mark.skipif(not os.environ.get("CI"), reason="fetches the build backend; set CI=true to run it")
def test_an_installed_wheel_holds_the_whole_dashboard(tmp_path):
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", tmp_path, ROOT], check=True)
    dashboard = tmp_path / "epiexp" / "dashboard"
    for part in [ROOT / "app.py", ROOT / ".streamlit" / "config.toml", *ROOT.glob("pages/*.py")]:
        assert (dashboard / part.relative_to(ROOT)).read_bytes() == part.read_bytes()
    assert (tmp_path / "epiexp" / "browser" / "stage.js").exists()
    assert (tmp_path / "epiexp" / "py.typed").exists()
    assert (tmp_path / f"epiexp-{epiexp.__version__}.dist-info").exists()
