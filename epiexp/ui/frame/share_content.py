"""Collect the figures and code for the Share dialog while a page is drawn, so that they are of the open view."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from epiexp.charts.style import Chart


class Reproducible(Protocol):
    """Anything that can be written as Python and as a command."""

    def python(self) -> str: ...

    def command(self) -> str: ...


class ExportableFigure(NamedTuple):
    """A figure to export. It is drawn only if someone asks."""

    name: str
    draw: Callable[[], Chart]
    alt: Callable[[], str]


@dataclass
class ShareContent:
    """The figures, code, warning and further tabs of a page's Share dialog."""

    figures: list[ExportableFigure] = field(default_factory=list)
    recipe: Callable[[], Reproducible] | None = None
    caveat: str = ""
    """Markdown that stands above it all."""
    names_in_link: list[str] = field(default_factory=list)
    """The people from a visitor's own file whom the page's address names."""
    tabs: dict[str, Callable[[], None]] = field(default_factory=dict)
    afterwards: list[Callable[[], None]] = field(default_factory=list)
    """These let go of results once the dialog is drawn, because its session keeps all of this while it is open."""


_current: ContextVar[ShareContent] = ContextVar("share_content")


def begin_share_content() -> ShareContent:
    _current.set(ShareContent())
    return share_content()


def share_content() -> ShareContent:
    """That of the page which is being drawn. Outside of one, as when only a fragment reruns, it is discarded."""
    return _current.get(ShareContent())
