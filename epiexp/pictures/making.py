"""Make the picture that a `PictureSpec` describes: simulate, draw and pack."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from epiexp.charts import network
from epiexp.charts.animation import NetworkAnimation
from epiexp.core.caching import cached
from epiexp.core.progress import Progress, no_progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.catalogue import model_of, simulate
from epiexp.models.result import HeadlineMetric, Result
from epiexp.pictures.packing import Picture, compress, pack, to_json
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import Parts, Simulated, View, first_of

T = TypeVar("T")
_cached_pin = cached(megabytes=12, size=lambda result: result.nbytes)(simulate)


@dataclass(frozen=True)
class Simulator:
    """Where a picture's work is done. This one does it in place and caches nothing; a server has its own."""

    progress: Progress = no_progress
    known: Mapping[Scenario, Result[Scenario]] = field(default_factory=dict)
    """Results that are already simulated. They must have the runs and the seed that will be asked for."""

    def simulate(self, scenario: Scenario, runs: int, seed: int) -> Result[Scenario]:
        return self.known.get(scenario) or simulate(scenario, runs, seed, progress=self.progress)

    def do(self, job: Callable[[Progress], T], cost: costs.Cost) -> T:
        return job(self.progress)

    def replay(self, function: Callable[[], T], scenario: Scenario) -> T:
        """Call a function that simulates one of a scenario's runs again."""

        def job(progress: Progress) -> T:
            progress(1.0)  # The runs are done, so a progress bar must not go back to waiting.
            return function()

        return self.do(job, costs.replay(scenario))


def make_picture(spec: PictureSpec[Scenario], simulator: Simulator, *, exact: bool = True) -> Picture:
    """Make a picture, whose body `browser/pictures.js` describes. A preview, which has fewer runs, is not `exact`."""
    view, steps, has_typical_run = spec.view, spec.scenario.steps, model_of(spec.scenario).has_typical_run
    made = {title: animate(part, simulator, pack) for title, part in spec.parts().items()}
    parts, animations = {title: part for title, (part, _) in made.items()}, [packed for _, packed in made.values()]
    has_curves = view.panels != "network"
    # Even without curves, parts that stand side by side need the titles that come with their charts.
    charts = view.charts(parts) if has_curves or len(parts) > 1 else {"": None}
    part, first, sentence, caption = first_of(parts), animations[0], view.sentence(parts), view.caption(parts)
    step = first.start if first else 0
    body = {
        "words": {"sentence": sentence, "readings": _readings(view, part)},
        "caption": caption.replace("*", ""),
        "pairs": [
            {
                "title": title,
                "curves": to_json(chart) if has_curves else None,
                "network": packed and {"outline_id": packed.outline_id, "run": packed.run},
            }
            for (title, chart), packed in zip(charts.items(), animations, strict=True)
        ],
        "shown": view.panels if first else "curves",
        "time": {
            "steps": steps,
            "unit": first.unit if first else "Step",
            "step_length": first.step_length if first else 1,
            "start": step,
            "pace": network.steps_per_second(steps),
        },
        "exact": exact,
        "runs": spec.runs,
        "typical_run": has_typical_run,
        "shown_run": min(spec.shown_run or (0 if has_typical_run else 1), spec.runs),
    }
    outlines = {packed.outline_id: compress(packed.outline) for packed in animations if packed}
    packed_body, notes = compress(to_json(body)), part.result.notes
    return Picture(packed_body, outlines, sentence, caption, notes, part.run, step, part.plot_options)


def picture_job(spec: PictureSpec[Scenario], *, exact: bool = True) -> Callable[[Progress], Picture]:
    """Return a job that makes a picture in any process. It caches only the pin, or stops would fill a worker."""
    return lambda progress: make_picture(spec, Simulator(progress, simulate_pins(spec, progress)), exact=exact)


def simulate_pins(spec: PictureSpec[Scenario], progress: Progress = no_progress) -> dict[Scenario, Result[Scenario]]:
    """Simulate a picture's pinned scenarios, which are cached because all of a slider's stops share them."""
    pins = (part.pinned for part in spec.parts().values() if part.pinned)
    return {each: _cached_pin(each, spec.runs_charted, spec.seed, progress=progress) for each in pins}


def simulate_parts(spec: PictureSpec[Scenario], simulator: Simulator) -> Parts:
    """Simulate the results that a picture's words and charts need, without its animations."""
    return {title: _simulated(part, simulator) for title, part in spec.parts().items()}


def animate(
    part: PictureSpec[Scenario], simulator: Simulator, finish: Callable[[NetworkAnimation], T]
) -> tuple[Simulated, T | None]:
    """Simulate one part of a picture, and animate its run if it has a network.

    `finish` gets the animation in the same job, so that a worker can pack it before sending it.
    """
    scenario, runs, view = part.scenario, part.runs_charted, part.view
    if view.panels == "curves":
        return _simulated(part, simulator), None

    def finished(animation: NetworkAnimation, told_of: int | None = None) -> T:
        usual = animation.start if told_of is None else told_of
        return finish(replace(animation, start=view.opening_step(usual, scenario.steps)))

    if simulate_animated := model_of(scenario).simulate_animated:

        def in_one_pass(progress: Progress) -> tuple[Result[Scenario], T]:
            options = {**part.options, "shown_run": part.shown_run or 1}
            result, animation = simulate_animated(scenario, runs, part.seed, progress, **options)
            return result, finished(animation)

        seconds = costs.seconds(scenario, runs) + costs.network_seconds(scenario)
        result, animation = simulator.do(in_one_pass, costs.Cost(seconds, costs.megabytes(scenario, runs)))
        return _simulated(part, simulator, result), animation

    simulated = _simulated(part, simulator)
    result, run = simulated.result, simulated.run

    def again() -> T | None:
        animation = view.animator[0](result, run, *view.animator[1:]) if view.animator else result.animation(run)
        return finished(animation, result.step_told_of(run, part.options)) if animation else None

    return simulated, simulator.replay(again, scenario)


def _simulated(part: PictureSpec[Scenario], simulator: Simulator, result: Result[Scenario] | None = None) -> Simulated:
    result = result or simulator.simulate(part.scenario, part.runs_charted, part.seed)
    if (cost := costs.chart(part.scenario, part.runs_charted, part.options)).seconds:
        result = simulator.do(partial(result.ready_for, part.options), cost)
    run = result.run_index(part.shown_run)
    # With no network beside it, a chart need not follow one run.
    follows_run = part.view.panels != "curves" or not model_of(part.scenario).has_typical_run
    named_run = {"shown_run": run + 1} if follows_run and "shown_run" in part.scenario.chart_parameters else {}
    pinned = _simulated(replace(part, scenario=part.pinned, pinned=None), simulator) if part.pinned else None
    return Simulated(result, run, {**part.options, **named_run}, pinned)


def _readings(view: View, part: Simulated) -> list[dict[str, str]]:
    """The numbers beside the sentence, as `browser/words.js` shows them, each with its change since the pin."""
    now = view.metrics(part)
    before = view.metrics(part.pinned) if now and part.pinned else {}
    return [
        {
            "label": each.title or name,
            "text": each.as_text,
            "meaning": each.meaning,
            "change": _change(before.get(name), each),
        }
        for name, each in now.items()
    ]


def _change(before: HeadlineMetric | None, now: HeadlineMetric) -> str:
    change = _as_written(now) - _as_written(before) if before else math.nan
    size = "" if math.isnan(change) else now.write(abs(change))
    size = "1 point" if size == "1%" else size.replace("%", " points")
    return ("+" if change > 0 else "−") + size if re.search("[1-9∞]", size) else ""


def _as_written(metric: HeadlineMetric) -> float:
    """Round a metric as a page does, so that a difference agrees with the two numbers that a visitor saw."""
    text = metric.write(metric.value).replace(",", "").removeprefix(">")
    return float(text.removesuffix("%")) / (100 if "%" in text else 1) if math.isfinite(metric.value) else metric.value
