"""Data flows one way, and imports point the other."""

import ast
import subprocess
import sys
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
BELOW_THE_MODELS = ["browser", "core", "networks", "charts", "readers", "series"]
LAYERS = [*BELOW_THE_MODELS, "models", "analysis", "pictures", "lessons", "site", "ui", "cli"]
UI_SUBPACKAGES = ["hosting", "controls", "frame", "stage", "model_page", "classroom", "pages"]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(ROOT.glob("epiexp/**/*.py"))
}


@cache
def import_statements(module):
    tree = ast.parse(MODULES[module].read_text("utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]


def imports(module):
    """Also those inside functions, and those for type checkers alone."""
    for node in import_statements(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)


def test_no_files_import_each_other_in_a_circle():
    graph = nx.DiGraph((module, other) for module in MODULES for other in imports(module))
    assert graph.has_edge("epiexp.models.school.result", "epiexp.models.school.plots")
    assert list(nx.simple_cycles(graph)) == []


def test_imports_point_down():
    for module in MODULES.keys() - {"epiexp", "epiexp.__main__"}:
        _, layer, *inside = module.split(".")
        for package, *parts in (name.split(".") for name in imports(module)):
            assert package != "streamlit" or layer == "ui", module
            if package != "epiexp":
                continue
            assert LAYERS.index(parts[0]) <= LAYERS.index(layer), module
            if layer == parts[0] == "ui":
                assert UI_SUBPACKAGES.index(parts[1]) <= UI_SUBPACKAGES.index(inside[0]), module
            if layer == parts[0] == "models" and len(inside) > 1:
                assert parts[1] in ("model", "result", "networked", inside[0]), f"{module} imports another model"


@pytest.mark.parametrize(
    "check",
    [
        "import epiexp.cli, sys; assert not {'ndlib', 'streamlit', 'pandas', 'plotly'} & set(sys.modules)",
        "import epiexp.site.publish, sys; assert not {'streamlit', 'epiexp.ui'} & set(sys.modules)",
        "import networkx, scipy.sparse.csgraph, scipy.special, tracemalloc; tracemalloc.start(); import epiexp; "
        "now, peak = tracemalloc.get_traced_memory(); assert peak - now < 5e6",
    ],
    ids=["heavy libraries wait until they are needed", "publishing needs no Streamlit", "the allocator is left alone"],
)
def test_importing_is_light(check):
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
