"""Rewrites the docs' tables of parameters and answers from their declarations: `python -m docs.update_tables`."""

import re
from pathlib import Path

from epiexp.core.parameters import as_text
from epiexp.lessons import load_lessons
from epiexp.models.catalogue import MODELS

MARKED = re.compile(r"(<!-- (?:parameters: (\w+)|answers) -->\n).*?(<!-- end -->)", re.DOTALL)


def parameters(model: str) -> list[str]:
    rows = ["| Name | Meaning | Default | Allowed |", "|---|---|---|---|"]
    for name, each in (MODELS[model].scenario.parameters() | MODELS[model].scenario.run_parameters()).items():
        default = "not set" if each.default in (None, ()) else as_text(each.default)
        rows.append(f"| `{name}` | {each.title}. {each.help} | {default} | {each.allowed} |")
    return rows


def answers() -> list[str]:
    rows = ["| Step | Question | Answer |", "|---|---|---|"]
    for number, lesson in enumerate(load_lessons()[0].values(), 1):
        rows += [f"| {number}.{at} | {step.predict} | {step.answer} |" for at, step in lesson.numbered.items()]
    return rows


def updated(text: str) -> str:
    def table(found: re.Match[str]) -> str:
        return found[1] + "\n".join([*(parameters(found[2]) if found[2] else answers()), found[3]])

    return MARKED.sub(table, text)


if __name__ == "__main__":
    for page in Path(__file__).parent.glob("*.md"):
        page.write_text(updated(page.read_text("utf-8")), "utf-8")
