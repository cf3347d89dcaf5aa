"""Fill the site's templates. Whatever goes into one is escaped, and Markdown can hold no HTML and no image."""

import re

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from epiexp import browser

_markdown = MarkdownIt("js-default").disable("image")  # An image could be on another host.


def as_html(text: str) -> Markup:
    """Render Markdown, and Streamlit's badges. A single paragraph gets no tag of its own."""
    html = _markdown.render(text).strip()
    if html.startswith("<p>") and html.count("<p>") == 1 and html.endswith("</p>"):
        html = html[len("<p>") : -len("</p>")]
    return Markup(re.sub(r"^:(\w+)-badge\[([\w ,]*)\]", r'<span class="badge \1">\2</span>', html))


_templates = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
_templates.filters |= {"markdown": as_html, "image": browser.as_image}
_templates.globals |= {name: Markup(browser.read(f"{name}.html")) for name in ("words", "stage")} | {
    "mark": browser.MARK
}


def render(template: str, **values: object) -> bytes:
    return _templates.get_template(template).render(values).encode()
