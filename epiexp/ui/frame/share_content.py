"""Collect the figures and code for the Share dialog while a page is drawn, so that they are of the open view."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from epiexp.charts.style import Chart
from epiexp.pictures.options import OnScreen


class Reproducible(Protocol):
    """Anything that can be written as Python and as a command."""

    def python(self) -> str: ...

    def command(self) -> str: ...


class ExportableFigure(NamedTuple):
    """A figure to export. It is drawn only if someone asks."""

    name: str
    draw: Callable[[OnScreen], Chart]
    alt: str


@dataclass
class ShareContent:
    """The figures, code and further tabs of Share. The session keeps it while that is open, so it holds no result."""

    figures: list[ExportableFigure] = field(default_factory=list)
    recipe: Callable[[OnScreen], Reproducible] | None = None
    caveat: str = ""
    """Markdown that stands above the tabs."""
    names_in_link: list[str] = field(default_factory=list)
    """The people from a visitor's own file whom the page's address names."""
    tabs: dict[str, Callable[[OnScreen], None]] = field(default_factory=dict)


_current: ContextVar[ShareContent] = ContextVar("share_content")


def begin_share_content() -> ShareContent:
    _current.set(ShareContent())
    return share_content()


def share_content() -> ShareContent:
    """Return the Share content of the page that is being drawn. What a fragment's rerun adds to it is discarded."""
    return _current.get(ShareContent())
