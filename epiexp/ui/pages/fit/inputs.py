"""The fitting page's data and controls."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np
import streamlit as st

from epiexp.analysis.fitting.fit import (
    COUNTS,
    DATED_BY,
    END,
    GAMMA,
    KEEP_SPIKES,
    LATENT,
    POPULATION,
    REPORTED,
    RULE,
    START,
    data_to_fit,
    fit,
)
from epiexp.analysis.fitting.recipe import FitRecipe
from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.window import choose_window
from epiexp.core.errors import InputError
from epiexp.core.messages import Option
from epiexp.core.parameters import Choice, Switch
from epiexp.core.progress import Progress
from epiexp.core.scenario import ParameterGroup
from epiexp.readers.options import SERIES
from epiexp.readers.series.reader import Series
from epiexp.series.counts import detect_counts
from epiexp.series.given import plain_time
from epiexp.series.influenza import BOYS
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import LASTS
from epiexp.ui.controls.uploads import Upload, uploaded
from epiexp.ui.controls.widgets import control, controls
from epiexp.ui.frame.series_input import SOURCES, reading_expander, series_controls, series_from
from epiexp.ui.hosting.workers import run_job

PER_SERIES_DEFAULTS = {
    "counts": None,
    "population": None,
    "reported": 1.0,
    "gamma": None,
    "latent": None,
    "rule": None,
    "dated_by": DATED_BY.default,
    "keep_spikes": False,
}
"""The options that are reset for each new series, since they describe only one."""
MAX_WINDOW_STOPS = 400


def _has_population(chosen: "FitOptions") -> bool:
    return chosen.known_population if chosen.source == "influenza" else chosen.population is not None


class FitOptions(ParameterGroup):
    """The fitting page's settings, which its URL carries."""

    source: str = Choice("influenza", SOURCES, label="Data", help="The series to fit.").field()
    counts: str | None = COUNTS.field()
    population: int | None = replace(POPULATION, applies=lambda chosen: chosen.source != "influenza").field()
    known_population: bool = Switch(
        True, label=f"Use the known population, {BOYS} boys", tooltip=True,
        help="That assumes that every case is counted. "
        "Without it, the fit must find the scale itself.",
        applies=lambda chosen: chosen.source == "influenza",
    ).field()  # fmt: skip
    reported: float = replace(REPORTED, applies=_has_population).field()
    gamma: float | None = GAMMA.field()
    latent: float | None = LATENT.field()
    rule: str | None = RULE.field()
    dated_by: str = DATED_BY.field()
    start: str | None = START.field()
    end: str | None = END.field()
    keep_spikes: bool = KEEP_SPIKES.field()


Window = tuple[str | None, str | None]


def current_recipe(settings: Settings) -> FitRecipe:
    """The file and options that reproduce the page's fit."""
    chosen = settings.of(FitOptions)
    upload, known = uploaded(chosen.source), _has_population(chosen)
    start, end = _upload_window(upload) if upload else (chosen.start, chosen.end)
    options = {
        "counts": chosen.counts,
        "population": (chosen.population if upload else BOYS) if known else None,
        "reported": chosen.reported if known and chosen.reported < 1 else None,
        "gamma": chosen.gamma,
        "latent": chosen.latent,
        "rule": chosen.rule,
        "dated_by": None if chosen.dated_by == DATED_BY.default else chosen.dated_by,
        "start": start,
        "end": end,
        "keep_spikes": chosen.keep_spikes or None,
    }
    given = {name: value for name, value in options.items() if value is not None}
    return FitRecipe(upload.name, upload.given(SERIES), given) if upload else FitRecipe(None, {}, given)


def current_fit(settings: Settings) -> Fit:
    """Fit the chosen series with the chosen options, or return the cached fit."""
    arguments = series_from(settings.of(FitOptions).source), tuple(current_recipe(settings).options.items())
    if upload := uploaded(settings.of(FitOptions).source):
        return upload.remember("fit", arguments, lambda: _run_fit(*arguments))
    return _shared_fit(*arguments)


def _run_fit(series: Series, options: tuple[tuple[str, object], ...]) -> Fit:
    def job(_: Progress) -> Fit:
        fitted = fit(series, **dict(options))  # type: ignore[arg-type]
        fitted.summary()  # This caches its warnings in the job, since they can take a second fit.
        return fitted

    return run_job(job, seconds=1)


_shared_fit = lru_cache(32)(_run_fit)  # Only the example's fits are shared, never those of a visitor's own data.


def panel(settings: Settings) -> None:
    chosen = settings.of(FitOptions)
    reset = partial(settings.change, **PER_SERIES_DEFAULTS)
    control(settings, "source", settings.parameters["source"], chosen.source, lambda new: reset(source=new))
    if series := series_controls(settings, chosen.source):
        if upload := uploaded(chosen.source):
            upload.own(settings, PER_SERIES_DEFAULTS)
            upload.on_other_series[settings.page] = partial(settings.change, counts=None, keep_spikes=False)
        controls(settings, "counts")
        with suppress(InputError):
            _window_control(settings, data_to_fit(series, chosen.counts, keep_spikes=chosen.keep_spikes).data, upload)
        _latent_control(settings, series)
        _duration_control(settings, series.unit)
        controls(settings, "population", "known_population")
        controls(settings, "reported")
    reading_expander(settings, chosen.source)


def answer(settings: Settings, upload: Upload, options: Sequence[Option]) -> None:
    """Apply an answer to a doubt, whose options may be the file's, the window's or the page's."""
    values: dict[str, object] = dict(options)
    if "start" in values:
        values = {"window": (str(values["start"]), str(values["end"]))}
    upload.options.update({name: value for name, value in values.items() if name not in settings.parameters})
    settings.change(**{name: value for name, value in values.items() if name in settings.parameters})


def _latent_control(settings: Settings, series: Series) -> None:
    chosen = settings.of(FitOptions)
    help = "On average, from being infected to being infectious. With one, the model is SEIR, and R₀ is higher."
    latent = replace(LATENT, unit=f"{series.unit}s, if any", help=help)
    control(settings, "latent", latent, chosen.latent, lambda new: settings.change(latent=new or None, rule=None))
    if chosen.latent and (chosen.counts or detect_counts(series).counts) != "interested":
        controls(settings, "dated_by")


def _duration_control(settings: Settings, unit: str) -> None:
    """Draw the control for γ as how long a case lasts, which people know better than its inverse."""
    help = "On average, how long someone passes it on. It pins R₀ down without a population."
    duration = replace(GAMMA, label=LASTS, symbol="", unit=f"{unit}s, if known", help=help, tooltip=True)
    gamma = settings.of(FitOptions).gamma
    control(
        settings,
        "lasts",
        duration,
        float(f"{1 / gamma:.5g}") if gamma else None,
        lambda new: settings.change(gamma=float(f"{1 / new:.7g}") if new else None),
    )


def _upload_window(upload: Upload) -> Window:
    return cast(Window, upload.options.get("window", (None, None)))


def _window_control(settings: Settings, series: Series, upload: Upload | None) -> None:
    """Draw the slider for the window. An upload keeps its own window, and the example's is in the URL."""
    chosen = settings.of(FitOptions)

    def change(ends: Window) -> None:
        if upload:
            upload.options["window"] = ends
        else:
            settings.change(start=ends[0], end=ends[1])

    ends = _upload_window(upload) if upload else (chosen.start, chosen.end)
    count = len(series.times)
    window = range(count)
    with suppress(InputError):
        window = window[choose_window(series, *ends)] or window
    stops = sorted({*range(0, count, count // MAX_WINDOW_STOPS + 1), count - 1, window[0], window[-1]})
    by_day = series.dates is not None and series.dates[-1] - series.dates[0] > np.timedelta64(60, "D")
    labels = {row: str(plain_time(series.axis[row]))[: 10 if by_day else None] for row in stops}
    shown = labels[window[0]], labels[window[-1]]
    state = bind_widget(settings, "window", shown, change)
    options = list(dict.fromkeys(labels.values()))
    help = "The part of the series to fit. At first it is set around the biggest wave."
    st.select_slider("Window", options, shown, lambda text: text.replace("T", " "), help=help, **state)
    if ends != (None, None):
        st.button("Back to the biggest wave", on_click=change, args=((None, None),))
