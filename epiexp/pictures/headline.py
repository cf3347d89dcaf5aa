"""The sentence and the numbers above the stage, as `browser/words.js` shows them."""

import math
import re

from epiexp.models.model import R, S
from epiexp.models.result import HeadlineMetric
from epiexp.ui.stage.simulation_view import SimulationView


def headline_of(simulation: SimulationView[S, R]) -> dict[str, object]:
    now = simulation.headline_metrics()
    pinned = simulation.pinned.headline_metrics() if now and simulation.pinned else {}
    readings = [
        {
            "label": each.title or name,
            "text": each.as_text,
            "meaning": each.meaning,
            "change": _change(pinned.get(name), each),
        }
        for name, each in now.items()
    ]
    return {"sentence": simulation.sentence(), "readings": readings}


def _change(before: HeadlineMetric | None, now: HeadlineMetric) -> str:
    change = _as_written(now) - _as_written(before) if before else math.nan
    size = "" if math.isnan(change) else now.write(abs(change))
    size = "1 point" if size == "1%" else size.replace("%", " points")
    return ("+" if change > 0 else "−") + size if re.search("[1-9∞]", size) else ""


def _as_written(reading: HeadlineMetric) -> float:
    """So that a difference agrees with the two numbers that a visitor saw."""
    text = reading.write(reading.value).replace(",", "")
    return (
        float(text.removesuffix("%")) / (100 if "%" in text else 1) if math.isfinite(reading.value) else reading.value
    )
