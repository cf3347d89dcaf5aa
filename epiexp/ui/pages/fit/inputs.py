"""The fitting page's data and controls."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np
import streamlit as st

from epiexp.analysis.fitting.fit import COUNTS, END, POPULATION, START, Fit, choose_window, fit, written
from epiexp.analysis.fitting.influenza import BOYS, CREDIT, INFLUENZA
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Switch
from epiexp.core.scenario import Declared
from epiexp.readers.series import DATE_ORDER, DECIMAL, Series, read_series
from epiexp.ui.controls.settings import Settings, names_in, wired
from epiexp.ui.controls.uploads import PRIVACY, TEXT_OPTIONS, Upload, keep, uploaded, uploader
from epiexp.ui.controls.widgets import controls
from epiexp.ui.frame.layout import NothingYetError, folded
from epiexp.ui.hosting.workers import perform

SOURCES = {"influenza": "Influenza, 1978", "file": "Your own file…", "text": "Pasted text…"}
MOST_WINDOW_STOPS = 400


class Fitting(Declared):
    source: str = Choice("influenza", SOURCES, label="Data", help="The series to fit.").field()
    counts: str = COUNTS.field()
    population: int | None = replace(POPULATION, applies=lambda chosen: chosen.source != "influenza").field()
    known_population: bool = Switch(
        True, label=f"Use the known population, {BOYS} boys", help="Without it, the fit must find the scale itself.",
        applies=lambda chosen: chosen.source == "influenza",
    ).field()  # fmt: skip
    start: str | None = START.field()
    end: str | None = END.field()


field = names_in(Fitting)
Window = tuple[str | None, str | None]


def current_series(settings: Settings) -> Series:
    chosen = settings.of(Fitting)
    if chosen.source == "influenza":
        return INFLUENZA
    if upload := uploaded(chosen.source):
        return upload.read(read_series, "column", "decimal", "date_order")
    raise NothingYetError(
        "Give a series with the controls: dates and counts, or counts alone. A link does not carry it."
    )


def current_fit(settings: Settings) -> Fit:
    chosen = settings.of(Fitting)
    series, upload = current_series(settings), uploaded(chosen.source)
    if not upload:
        return _fit(series, chosen.counts, BOYS if chosen.known_population else None, chosen.start, chosen.end)
    job = (series, chosen.counts, chosen.population, *_window_of(upload))
    return upload.remember("fit", job, lambda: _fit.__wrapped__(*job))


@lru_cache(32)  # for the example alone: a visitor's own data is not shared
def _fit(series: Series, counts: str, population: int | None, start: str | None, end: str | None) -> Fit:
    return perform(lambda _: fit(series, counts=counts, population=population, start=start, end=end), seconds=1)


def panel(settings: Settings) -> None:
    chosen = settings.of(Fitting)
    controls(settings, field.source)
    if chosen.source == "influenza":
        st.caption(f"Boys in bed at an English boarding school. {CREDIT}.")
    elif chosen.source == "file":
        uploader("file", "Series file", "CSV or xlsx, such as an export from Google Trends, Wikipedia or a broker.")
    else:
        _paste_box(settings)
    upload = uploaded(chosen.source)
    with suppress(InputError):  # which is shown in place of the results
        series = current_series(settings)
        if upload and len(series.columns) > 1:
            names = {name: name for name in series.columns}
            upload.control(
                settings, "column", Choice("", names, label="Column", help="The numbers to fit."), series.column
            )
        _window_control(settings, series, upload)
        controls(settings, field.counts, field.population, field.known_population)
    if upload:
        folded(settings, "Reading the data", lambda _: _reading_controls(settings, upload))


def _paste_box(settings: Settings) -> None:
    def take(text: str) -> None:
        keep("text", Upload("pasted text", text.encode(errors="replace")) if text.strip() else None)

    pasted = uploaded("text")
    state = wired(settings, "pasted", pasted.content.decode() if pasted else "", take)
    st.text_area("Paste from a spreadsheet", placeholder="2021-01-20, 2\n2021-01-21, 15\n…", **state)
    st.caption(PRIVACY)


def _window_of(upload: Upload) -> Window:
    return cast(Window, upload.options.get("window", (None, None)))


def _window_control(settings: Settings, series: Series, upload: Upload | None) -> None:
    chosen = settings.of(Fitting)

    def change(ends: Window) -> None:
        if upload:
            upload.options["window"] = ends
        else:
            settings.change(start=ends[0], end=ends[1])

    ends = _window_of(upload) if upload else (chosen.start, chosen.end)
    count = len(series.times)
    window = range(count)
    with suppress(InputError):
        window = window[choose_window(series, *ends)] or window
    stops = sorted({*range(0, count, count // MOST_WINDOW_STOPS + 1), count - 1, window[0], window[-1]})
    by_day = series.dates is not None and series.dates[-1] - series.dates[0] > np.timedelta64(60, "D")
    moments = {at: str(written(series.axis[at]))[: 10 if by_day else None] for at in stops}
    state = wired(settings, "window", (moments[window[0]], moments[window[-1]]), change)
    options = list(dict.fromkeys(moments.values()))
    help = "The part of the series to fit. At first it is set around the biggest wave."
    st.select_slider(
        "Window", options, (options[0], options[-1]), lambda text: text.replace("T", " "), help=help, **state
    )
    if ends != (None, None):
        st.button("Back to the biggest wave", on_click=change, args=((None, None),))


def _reading_controls(settings: Settings, upload: Upload) -> None:
    for name, parameter in ({"decimal": DECIMAL, "date_order": DATE_ORDER} | TEXT_OPTIONS).items():
        upload.control(settings, name, parameter)
    state = wired(
        settings,
        "file-column-name",
        upload.options.get("column") or "",
        lambda text: upload.options.update(column=text or None),
    )
    st.text_input("Column by name or number", placeholder="Detected", **state)
