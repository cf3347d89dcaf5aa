"""The test suite's own rules."""

import ast

from benchmarks.harness import ROOT

MODULES = sorted((ROOT / "tests").rglob("*.py"))
SHARED = ("tests.helpers.", "benchmarks.harness.")


def imports_of(path):
    """Yield the full name of everything that a module imports."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            yield from (".".join(filter(None, [*package, node.module, each.name])) for each in node.names)


def test_tests_import_no_other_test_and_no_benchmark():
    imports = [(path, name) for path in MODULES for name in imports_of(path)]
    ours = [(path, name) for path, name in imports if name.startswith(("tests.", "benchmarks."))]
    assert ours and [(path, name) for path, name in ours if not f"{name}.".startswith(SHARED)] == []


def test_the_helpers_are_all_in_one_folder():
    helpers = [path for path in MODULES if not path.name.startswith(("test_", "conftest", "__init__"))]
    assert {path.parent for path in helpers} == {ROOT / "tests" / "helpers"}
    assert not list(ROOT.glob("tests/helpers/test_*"))
