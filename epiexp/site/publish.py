"""Build the static site: a front page, a page for each model, and the lessons."""

import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from epiexp.core.errors import InputError, invalid_value
from epiexp.core.parameters import Choice
from epiexp.core.progress import Progress, no_progress
from epiexp.lessons import load_lessons
from epiexp.lessons.answers import read_number
from epiexp.lessons.case_numbers import fill_in
from epiexp.lessons.chart_names import lesser_mistakes
from epiexp.lessons.courses import by_course, cover, next_lesson
from epiexp.lessons.recap import findings
from epiexp.lessons.screen import ANSWER, INTRODUCTION, PREDICT, TRY, LessonScreen
from epiexp.lessons.step import CHOICE, NUMBER, Lesson
from epiexp.lessons.work import FIXED, box_of, lesson_wording
from epiexp.models.catalogue import MODELS, simulate
from epiexp.models.costs import refuse_if_too_large
from epiexp.pictures import front_page
from epiexp.pictures.making import Simulator
from epiexp.site.files import SiteFiles
from epiexp.site.folder import own_files, write_site
from epiexp.site.html import as_html, render
from epiexp.site.scenes import Scene, SceneVariant, home_scene, lesson_scene, model_scene

FRONT_PAGE, LIST_OF_LESSONS = "index.html", "lessons.html"


def publish(
    folder: Path,
    *,
    lesson: str | None = None,
    app: str | None = None,
    progress: Progress = no_progress,
    warn: Callable[[str], None] = warnings.warn,
) -> Mapping[str, bytes]:
    """Write the whole site, or one lesson as its front page, and return the files. `app` is a dashboard's address."""
    own_files(folder)  # This refuses an unsuitable folder before the long work.
    site = _Site(_chosen_lessons(lesson), _checked_address(app), is_whole=lesson is None)
    for each in site.lessons.values():
        for warning in lesser_mistakes(each, Simulator()):
            warn(warning)
    site.files.add_pictures(site.scenes(), progress)
    files = site.files.contents | site.pages()
    write_site(folder, files)
    return files


def _chosen_lessons(name: str | None) -> dict[str, Lesson]:
    lessons, mistakes = load_lessons(refuse_if_too_large)
    if name is None or "EPIEXP_LESSONS" in mistakes:
        if mistakes:
            raise InputError(" ".join(mistakes.values()))
        return lessons
    name = Choice("", dict.fromkeys([*lessons, *mistakes], ""), label="", help="").check("lesson", name)
    if name in mistakes:
        raise InputError(mistakes[name])
    return {name: lessons[name]}


def _checked_address(app: str | None) -> str:
    if app is None:
        return ""
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", app):
        raise invalid_value("app", app, "the address of a dashboard's home page, such as https://example.org/epiexp")
    return app.rstrip("/") + "/"


class _Site:
    """The scenes of a site's pages, and the pages that show them."""

    def __init__(self, lessons: Mapping[str, Lesson], app: str, *, is_whole: bool) -> None:
        self.lessons, self.app, self.is_whole = lessons, app, is_whole
        self.files = SiteFiles()
        self.assets = self.files.add_assets()
        self.screens = {
            name: [LessonScreen(lesson, number, each) for number in lesson.numbered for each in (PREDICT, TRY, ANSWER)]
            for name, lesson in lessons.items()
        }
        self.lesson_pages = _page_names(lessons) if is_whole else dict.fromkeys(lessons, FRONT_PAGE)
        self.scenes_by_page = {
            self.lesson_pages[name]: [lesson_scene(name, screen) for screen in screens]
            for name, screens in self.screens.items()
        }
        if is_whole:
            self.scenes_by_page[FRONT_PAGE] = [home_scene(MODELS[front_page.OUTBREAK.name])]
            self.scenes_by_page |= {f"{name}.html": [model_scene(model)] for name, model in MODELS.items()}

    def scenes(self) -> list[Scene]:
        return [scene for scenes in self.scenes_by_page.values() for scene in scenes]

    def pages(self) -> dict[str, bytes]:
        pages = {page: self._lesson_page(name) for name, page in self.lesson_pages.items()}
        if not self.is_whole:
            return pages
        pages[FRONT_PAGE] = self._render(
            "model.html",
            FRONT_PAGE,
            title=front_page.TITLE,
            orientation=front_page.ORIENTATION.format(tap=""),
            cards={name: front_page.card_thumbnail(name) for name in MODELS},
        )
        for name, model in MODELS.items():
            page = f"{name}.html"
            pages[page] = self._render("model.html", page, title=model.title, orientation=model.orientation, cards={})
        courses = {
            title: [
                (self.lesson_pages[name], self.lessons[name], cover(name, self.lessons[name], Simulator()))
                for name in names
            ]
            for title, names in by_course(self.lessons).items()
        }
        pages[LIST_OF_LESSONS] = self._render(
            "lessons.html", LIST_OF_LESSONS, title="Lessons", introduction=INTRODUCTION, courses=courses
        )
        return pages

    def _lesson_page(self, name: str) -> bytes:
        lesson, screens, page = self.lessons[name], self.screens[name], self.lesson_pages[name]
        return self._render(
            "lesson.html",
            page,
            title=lesson.title,
            lesson=lesson,
            screens=screens,
            answers={screen.number: _answer(screen) for screen in screens if screen.answered},
            box_of=box_of,
            wording=lesson_wording(lesson),
            fixed=FIXED,
            findings=findings(lesson, Simulator()),
            next_lesson=self.lesson_pages.get(next_lesson(self.lessons, name) or ""),
        )

    def _render(self, template: str, page: str, **values: object) -> bytes:
        scenes = self.scenes_by_page.get(page, [])
        return render(
            template,
            page=page,
            is_whole=self.is_whole,
            models=MODELS,
            app=self.app,
            assets=self.assets,
            scenes=scenes,
            data=[self._as_sent(scene, page) for scene in scenes],
            **values,
        )

    def _as_sent(self, scene: Scene, page: str) -> dict[str, object]:
        """Convert a scene to the data that `browser/site.js` reads."""

        def sent(variant: SceneVariant) -> dict[str, object]:
            link = self.app and self.app + variant.app_path
            return {"files": self.files.paths_of(variant), "state": as_html(variant.state), "link": link}

        return {
            "options": scene.options.as_sent(page),
            "opening": sent(scene.opening),
            "labels": [control.labels for control in scene.controls],
            "variants": [sent(each) | {"at": at} for at, each in scene.variants.items()],
        }


def _page_names(lessons: Mapping[str, Lesson]) -> dict[str, str]:
    """Name each lesson's page with letters that any server and file system takes."""
    pages: dict[str, str] = {}
    for number, name in enumerate(lessons, 1):
        stem = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")
        is_free = stem and f"lesson-{stem}.html" not in pages.values()
        pages[name] = f"lesson-{stem}.html" if is_free else f"lesson_{number}.html"
    return pages


class _Answer(NamedTuple):
    """What a page needs to judge a step: the right number, or that of the right choice, and the words that follow."""

    right: float | str
    tolerance: float
    explanations: dict[str, str]
    """By the verdict: right, wrong or none."""


def _answer(screen: LessonScreen) -> _Answer:
    step = screen.step
    results = {name: simulate(each, step.run_count, step.seed) for name, each in screen.cases().items()}
    right: float | str = ""
    examples = list(step.choices)
    if step.ask == CHOICE:
        right = step.choices.index(step.answer) + 1
    elif step.ask == NUMBER:
        with suppress(InputError):  # A placeholder may have given no number.
            right = number = read_number(written := fill_in(step.answer, screen.summaries(results)))
            examples = [written, f"{2 * (abs(number) + step.tolerance) + 1:e}"]
    verdicts = {None: "none", True: "right", False: "wrong"}
    explanations = {
        verdicts[screen.is_right(results, each)]: screen.explanation(results, each) for each in (None, *examples)
    }
    return _Answer(right, step.tolerance if step.ask == NUMBER else 0, explanations)
