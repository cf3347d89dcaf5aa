"""The fitting page's data and controls."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np
import streamlit as st

from epiexp.analysis.fitting.fit import COUNTS, END, GAMMA, KEEP_SPIKES, POPULATION, REPORTED, START, data_to_fit, fit
from epiexp.analysis.fitting.influenza import BOYS, CREDIT, INFLUENZA
from epiexp.analysis.fitting.recipe import FitRecipe
from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.window import choose_window, plain_time
from epiexp.charts.thumbnail import series_thumbnail
from epiexp.core.errors import InputError, TablePreview
from epiexp.core.parameters import Choice, Switch
from epiexp.core.progress import Progress
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import three_digits
from epiexp.readers.options import ADD_UP, DATE_ORDER, DECIMAL, ROWS, SERIES
from epiexp.readers.series.reader import Series, read_series
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import COUNT_ROWS, LASTS
from epiexp.ui.controls.uploads import TEXT_OPTIONS, Upload, keep, upload_notices, uploaded, uploader
from epiexp.ui.controls.widgets import control, controls
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import MissingInputError, lazy_expander
from epiexp.ui.hosting.workers import run_job

SOURCES = {"influenza": "Influenza, 1978", "file": "Your own file…", "text": "Pasted text…"}
PER_SERIES_DEFAULTS = {"counts": None, "population": None, "reported": 1.0, "gamma": None, "keep_spikes": False}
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
        True, label=f"Use the known population, {BOYS} boys", help="That assumes that every case is counted. "
        "Without it, the fit must find the scale itself.",
        applies=lambda chosen: chosen.source == "influenza",
    ).field()  # fmt: skip
    reported: float = replace(REPORTED, applies=_has_population).field()
    gamma: float | None = GAMMA.field()
    start: str | None = START.field()
    end: str | None = END.field()
    keep_spikes: bool = KEEP_SPIKES.field()


Window = tuple[str | None, str | None]


def current_series(settings: Settings) -> Series:
    """The series that is chosen: the example, an uploaded file or pasted text."""
    chosen = settings.of(FitOptions)
    if chosen.source == "influenza":
        return INFLUENZA
    if upload := uploaded(chosen.source):
        return upload.read(read_series, SERIES)
    raise MissingInputError(
        "Give a series with the controls: dates and counts, or counts alone. A link does not carry it."
    )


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
        "start": start,
        "end": end,
        "keep_spikes": chosen.keep_spikes or None,
    }
    given = {name: value for name, value in options.items() if value is not None}
    return FitRecipe(upload.name, upload.given(SERIES), given) if upload else FitRecipe(None, {}, given)


def current_fit(settings: Settings) -> Fit:
    """Fit the chosen series with the chosen options, or return the cached fit."""
    arguments = current_series(settings), tuple(current_recipe(settings).options.items())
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
    if chosen.source == "influenza":
        st.caption(f"Boys in bed at an English boarding school. {CREDIT}.")
    elif chosen.source == "file":
        uploader("file", "Series file", "CSV, xlsx or JSON: case counts, a line list, or an export from Google Trends.")
    else:
        _paste_box(settings)
    upload = uploaded(chosen.source)
    try:
        series = current_series(settings)
    except InputError as error:  # The error is shown in place of the results.
        _column_controls(settings, upload, error.head, None)
    else:
        if upload:
            upload.own(settings, PER_SERIES_DEFAULTS)
        if series.head:
            _show_reading(series, series.head)
        _column_controls(settings, upload, series.head, series)
        controls(settings, "counts")
        with suppress(InputError):
            _window_control(settings, data_to_fit(series, chosen.counts, keep_spikes=chosen.keep_spikes).data, upload)
        _duration_control(settings, series.unit)
        controls(settings, "population", "known_population")
        controls(settings, "reported")
    if upload:
        lazy_expander(settings, "Reading the data", lambda _: _reading_controls(settings, upload))


def _show_reading(series: Series, head: TablePreview) -> None:
    """Show the file's first rows with the role of each column, and a thumbnail of the series."""
    first, last = (str(plain_time(time)).replace("T", " ").removesuffix(".0") for time in series.axis[[0, -1]])
    caption = (
        f"{len(series.values):,} values from {first} to {last}. The highest is {three_digits(series.values.max())}."
    )
    display.first_rows(head, 3)
    st.image(series_thumbnail(series.times, series.values), width="stretch", alt=f"The series that was read: {caption}")
    st.caption(caption)


def _column_controls(
    settings: Settings, upload: Upload | None, head: TablePreview | None, series: Series | None
) -> None:
    """Draw pickers for the sheet, the rows, the counts' column and the time column, where a table leaves a choice."""
    if not upload or not head:
        return
    upload.sheet_picker(settings, head)
    if not head.names:
        return
    if head.selections or upload.given(["select"]):
        upload.picker(settings, "select", SERIES["select"], {each: each.partition("=")[2] for each in head.selections})
    if head.selections or not series or len(series.columns) > 1 or upload.given(["add_up"]):
        upload.control(settings, "add_up", ADD_UP)
    if not series or len(head.names) > 2 or upload.given(["column", "time_column"]):
        names = {name: name for name in head.names[:400]}
        upload.picker(settings, "column", SERIES["column"], names | {ROWS: names.get(ROWS, COUNT_ROWS)})
        upload.picker(settings, "time_column", SERIES["time_column"], names)


def _duration_control(settings: Settings, unit: str) -> None:
    """Draw the control for γ as how long a case lasts, which people know better than its inverse."""
    help = "On average, from infection until someone no longer passes it on. It pins R₀ down without a population."
    duration = replace(GAMMA, label=LASTS, symbol="", unit=f"{unit}s, if known", help=help)
    gamma = settings.of(FitOptions).gamma
    control(
        settings,
        "lasts",
        duration,
        float(f"{1 / gamma:.5g}") if gamma else None,
        lambda new: settings.change(gamma=float(f"{1 / new:.7g}") if new else None),
    )


def _paste_box(settings: Settings) -> None:
    def store(new: str) -> None:
        lines, upload = set(text.splitlines()), Upload("pasted.txt", new.encode(errors="replace"))
        if pasted and 2 * len(lines & set(new.splitlines())) > len(lines):  # This is the same series, corrected.
            upload.first_version = pasted.identity
        keep("text", upload if new.strip() else None)

    pasted = uploaded("text")
    text = pasted.content.decode() if pasted else ""
    state = bind_widget(settings, "pasted", text, store)
    st.text_area("Paste from a spreadsheet", text, placeholder="2021-01-20, 2\n2021-01-21, 15\n…", **state)
    upload_notices("text")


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


def _reading_controls(settings: Settings, upload: Upload) -> None:
    for name, parameter in ({"decimal": DECIMAL, "date_order": DATE_ORDER} | TEXT_OPTIONS).items():
        upload.control(settings, name, parameter)
    typed = str(upload.options.get("select") or "")
    state = bind_widget(settings, "file-selection", typed, lambda text: upload.options.update(select=text or None))
    st.text_input(
        "Select, as text",
        typed,
        placeholder="country=Spain;indicator=cases",
        help=SERIES["select"].help,
        max_chars=1000,
        **state,
    )
