"""The options that a page gives its stage."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from epiexp.pictures.making import Panels
from epiexp.ui.stage.simulation_view import Animator


class TapActions(NamedTuple):
    """The menu that a tap on a person opens, and the callback for what is chosen from it."""

    offers: Mapping[str, str]
    """Each action, and its button's label."""
    offers_to_marked: Mapping[str, str]
    act: Callable[[str, int, int], None]
    """It gets the action, the person's position and the run. The session keeps it, so it must hold no result."""
    hint: str
    at_once: bool = False
    """Whether a tap does the only thing on offer, with no menu."""

    def as_sent(self) -> dict[str, object]:
        return {
            "offers": [[*self.offers.items()], [*self.offers_to_marked.items()]],
            "hint": self.hint,
            "at_once": self.at_once,
        }


@dataclass(frozen=True, kw_only=True)
class StageOptions:
    """A page's options for its stage (the animated curves and network): panels, hidden lines, autoplay and taps."""

    shown: Literal["both", "network"] = "both"
    animator: Animator | None = None
    """In place of the result's own animation."""
    first_tab: Literal["curves", "network"] = "curves"
    """On a phone, which has room for one."""
    autoplay: bool = False
    hidden: Collection[str] = ()
    """Lines that are hidden until the visitor asks for them."""
    plain: bool = False
    """For beginners: no choice of speed, run or lines, and no icons to zoom."""
    numbers: bool = True
    """Whether the numbers stand beside the sentence."""
    taps: TapActions | None = None
    fetch_at_once: str = ""
    """If given, all sliders' stops are fetched whenever this text changes, and not when the visitor reaches one."""

    @property
    def panels(self) -> Panels:
        return Panels(self.shown, self.animator)

    def as_sent(self) -> dict[str, object]:
        return {
            "first_tab": self.first_tab,
            "autoplay": self.autoplay,
            "hidden": list(self.hidden),
            "plain": self.plain,
            "numbers": self.numbers,
            "taps": self.taps and self.taps.as_sent(),
            "fetch_at_once": self.fetch_at_once,
        }
