import re

import pytest

from benchmarks.harness import ROOT
from docs.update_tables import updated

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
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
