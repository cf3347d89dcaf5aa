"""The JavaScript, HTML and CSS that run in the browser."""

import base64
import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)


@cache
def read(*names: str) -> str:
    return "\n".join(files(__package__).joinpath(name).read_text("utf-8") for name in names)


def as_image(svg: str) -> str:
    """Write an SVG as an address that holds it."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


MARK = as_image(read("mark.svg"))


@cache
def styles(*names: str) -> str:
    """Join style sheets, and give them epiexp's mark as a variable."""
    return f':root {{ --mark: url("{MARK}"); }}\n{read(*names)}'


@cache
def script(entry: str) -> str:
    """Join a module and all that it imports into one, for a Streamlit component or a single HTML file.

    They then share one scope, so no two of them may declare the same name at their top level.
    """
    return "\n".join(_IMPORT.sub("", read(name)) for name in dict.fromkeys(_imports_first(entry)))


def _imports_first(name: str) -> list[str]:
    return [*(each for imported in _IMPORT.findall(read(name)) for each in _imports_first(imported)), name]
