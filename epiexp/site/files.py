"""The files that a static site's pages share or load later: scripts, styles and pictures."""

import base64
import hashlib
import re
from collections.abc import Iterable

from epiexp import browser
from epiexp.core.progress import Progress, no_progress
from epiexp.pictures.making import picture_job
from epiexp.pictures.packing import Picture, bundle
from epiexp.site.scenes import Scene, SceneVariant


class SiteFiles:
    """A site's files by their paths. Those added with `add` are named by their contents, so no cache is ever stale."""

    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}
        self._pictures: dict[bytes, list[str]] = {}
        self._file_with_outline: dict[bytes, str] = {}

    def add(self, pattern: str, text: str) -> str:
        """Add a file, and return its path: `pattern`, with a digest of the text in place of its braces."""
        content = text.encode()
        path = pattern.format(hashlib.sha256(content).hexdigest()[:12])
        self.contents[path] = content
        return path

    def add_assets(self) -> dict[str, str]:
        """Add Plotly, our script and the styles. The script is made a plain one, since file:// allows no modules."""
        from plotly.offline import get_plotlyjs

        script = re.sub(r"^export ", "", browser.script("site.js"), flags=re.MULTILINE)
        styles = browser.styles("type.css", "standalone.css", "stage.css", "words.css", "typed_box.css", "site.css")
        return {
            "plotly": self.add("assets/plotly-{}.js", get_plotlyjs()),
            "script": self.add("assets/epiexp-{}.js", f'(() => {{\n"use strict";\n{script}}})();\n'),
            "styles": self.add("assets/epiexp-{}.css", styles),
        }

    def add_pictures(self, scenes: Iterable[Scene], progress: Progress) -> None:
        """Make each picture once, on all cores, and add it as a script, since a page on file:// can fetch no data."""
        from loky import ProcessPoolExecutor

        jobs = {spec.key(): picture_job(spec) for scene in scenes for spec in scene.specs()}
        pool = ProcessPoolExecutor(env={"OPENBLAS_NUM_THREADS": "1"})
        try:
            tasks = {key: pool.submit(job, no_progress) for key, job in jobs.items()}
            for done, key in enumerate(jobs, 1):
                self._pictures[key] = self._add_picture(tasks.pop(key).result())
                progress(done / len(jobs))
        finally:
            pool.shutdown(kill_workers=True)

    def _add_picture(self, picture: Picture) -> list[str]:
        """A network's outline is most of a picture's size, so only the first picture that has it holds it."""
        holders = self._file_with_outline
        known = {number: holders[outline] for number, outline in picture.outlines.items() if outline in holders}
        packed = base64.b64encode(bundle({"": picture}, known)).decode()
        path = self.add("pictures/{}.js", f'document.currentScript.picture = "{packed}";\n')
        for outline in picture.outlines.values():
            holders.setdefault(outline, path)
        return list(dict.fromkeys([*known.values(), path]))

    def paths_of(self, variant: SceneVariant) -> list[str]:
        """The files that a picture needs: those that hold its outlines, and last its own."""
        return self._pictures[variant.spec.key()]
