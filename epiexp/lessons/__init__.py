"""Load the lessons: the TOML files beside this module, and any in the folder that EPIEXP_LESSONS names."""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

from epiexp.core.errors import InputError
from epiexp.core.scenario import Scenario
from epiexp.lessons.case_numbers import Summaries, fill_in
from epiexp.lessons.reading import Table, as_text_of_lesson, lesson_from, step_from
from epiexp.lessons.step import START, YOURS, Lesson, Step
from epiexp.networks.network import Network

__all__ = ["START", "YOURS", "Lesson", "Step", "Summaries", "fill_in", "load_lessons"]
Check = Callable[[Scenario], None]


def load_lessons(check: Check = lambda scenario: None) -> tuple[dict[str, Lesson], dict[str, str]]:
    """Load the lessons, and the errors of any that did not load. Both are keyed by file name, less any leading number.

    `check` sees every scenario, and raises an InputError for one that the caller cannot show.
    """
    built_in, errors = _built_in(check)
    if not (folder := os.environ.get("EPIEXP_LESSONS")):
        return dict(built_in), dict(errors)
    if not Path(folder).is_dir():
        return dict(built_in), errors | {"EPIEXP_LESSONS": f"EPIEXP_LESSONS is no folder: {folder}"}
    lessons, own_errors = _load_folder(Path(folder), built_in, check)
    return lessons, errors | own_errors


@cache
def _built_in(check: Check) -> tuple[dict[str, Lesson], dict[str, str]]:
    lessons, errors = _load_folder(Path(__file__).parent, {}, check)
    return {name: replace(lesson, is_built_in=True) for name, lesson in lessons.items()}, errors


def _load_folder(folder: Path, earlier: Mapping[str, Lesson], check: Check) -> tuple[dict[str, Lesson], dict[str, str]]:
    """Add a folder's lessons to the earlier ones. Each call reads the files, so that an edit shows at once."""
    lessons, errors = dict(earlier), {}
    for path in sorted(folder.glob("*.toml"), key=_in_order):
        name = path.stem.lstrip("0123456789-") or path.stem
        try:
            lesson = _parsed(path.name, path.read_bytes(), check)
        except InputError as error:
            errors[name] = str(error)
        except OSError as error:
            errors[name] = f"The lesson {path.name} cannot be read: {error.strerror}"
        else:
            if name in lessons:
                warning = (
                    f"The lesson {path.name} takes the place of lesson {list(lessons).index(name) + 1}, "
                    f"“{lessons[name].title}”, because both are called {name}. To keep both, rename the file."
                )
                lesson = replace(lesson, warnings=(*lesson.warnings, warning))
            lessons[name] = lesson
    return lessons, errors


def _in_order(path: Path) -> tuple[float, str]:
    """Sort files by the numbers that their names begin with, so that 10 comes after 9."""
    number = re.match("[0-9]+", path.name)
    return int(number[0]) if number else math.inf, path.name


@lru_cache(maxsize=256)
def _parsed(file_name: str, content: bytes, check: Check) -> Lesson:
    def checked_step(table: Table, networks: Mapping[str, Network]) -> Step:
        step = step_from(table, networks)
        for scenario in step.scenarios().values():
            check(scenario)
        return step

    try:
        text = as_text_of_lesson(content)
    except InputError as error:
        raise InputError(f"The lesson {file_name} cannot be read: {error}") from error
    return lesson_from(f"The lesson {file_name}", text, checked_step)
