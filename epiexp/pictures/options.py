"""How a stage presents its pictures. None of this changes a picture, so none of it is in a `PictureSpec`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Literal


@dataclass(frozen=True)
class OnScreen:
    """What a visitor has changed in the browser alone. The server hears of it only when they press Share."""

    step: int | None = None
    """The step at which the visitor has put the time control, or None if they have not moved it."""
    lines: Mapping[str, bool] = field(default_factory=dict)
    """Whether each line that the visitor has toggled is now shown, by its legend group."""


@dataclass(frozen=True, kw_only=True)
class StageOptions:
    """A page's options for its stage, as `browser/stage.js` reads them."""

    first_tab: Literal["curves", "network"] = "curves"
    """The panel that opens on a phone, which has room for one."""
    autoplay: bool = False
    can_play: bool = True
    """Whether there is a time control."""
    hidden: tuple[str, ...] = ()
    """Lines that are hidden until the visitor asks for them."""
    opening: OnScreen | None = None
    """The step and the lines to open on, as the person who shared this page saw them."""
    plain: bool = False
    """Whether to spare beginners the choice of speed, run and lines, and the icons to zoom."""
    numbers: bool = True
    """Whether the numbers stand beside the sentence."""
    fetch_at_once: str = ""
    """If this text is set, the browser fetches all sliders' stops whenever it changes, before any slider is used."""

    def as_sent(self, page: str) -> dict[str, object]:
        return asdict(self) | {"page": page}
