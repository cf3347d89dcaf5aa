"""Rewrites the tables of parameters in the docs from their declarations: `python -m docs.update_tables`."""

import re
from pathlib import Path

from epiexp.models.catalogue import MODELS

MARKED = re.compile(r"(<!-- parameters: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(model: str) -> str:
    rows = ["| Name | Meaning | Default | Allowed |", "|---|---|---|---|"]
    for name, each in (MODELS[model].parameters() | MODELS[model].run_parameters()).items():
        default = "not set" if each.default in (None, ()) else each.format(each.default)
        rows.append(f"| `{name}` | {each.title}. {each.help} | {default} | {each.allowed} |")
    return "\n".join(rows) + "\n"


def updated(text: str) -> str:
    return MARKED.sub(lambda found: found[1] + table(found[2]) + found[3], text)


if __name__ == "__main__":
    for page in Path(__file__).parent.glob("*.md"):
        page.write_text(updated(page.read_text("utf-8")), "utf-8")
