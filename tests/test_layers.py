"""Data flows one way, and imports point the other."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "epiexp"
LAYERS = [
    "errors",
    "caching",
    "units",
    "export",
    "parameters",
    "changes",
    "networks",
    "readers",
    "models",
    "analysis",
    "recipes",
    "lessons",
    "figures",
    "ui",
    "cli",
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize(
    "path",
    [path for path in sorted(PACKAGE.rglob("*.py")) if not path.match("epiexp/__*")],
    ids=lambda path: str(path.relative_to(PACKAGE)),
)
def test_imports_point_down(path):
    layer, *inside = path.relative_to(PACKAGE).with_suffix("").parts
    for name in imports(path):
        assert name[0] != "streamlit" or layer == "ui"
        assert (
            name[0] != "plotly" or layer in ("figures", "ui") or path.name in ("base.py", "fit.py", "sweep.py")
        )  # for typing
        if name[0] == "epiexp":
            assert LAYERS.index(name[1]) <= LAYERS.index(layer)
            if layer == name[1] == "models" and len(inside) > 1:
                assert name[2] in ("base", inside[0]), "one model imports another"


def test_heavy_libraries_wait_until_they_are_needed():
    code = "import epiexp.cli, sys; print(*{'ndlib', 'streamlit', 'pandas', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == []
