"""The controls with which a visitor gives a series. The fit and the models' pages share that series."""

from functools import partial

import streamlit as st

from epiexp.charts.thumbnail import series_thumbnail
from epiexp.core.errors import InputError, TablePreview
from epiexp.core.units import three_digits
from epiexp.readers.options import ADD_UP, DATE_ORDER, DECIMAL, ROWS, SERIES
from epiexp.readers.series.reader import Series, read_series
from epiexp.series import influenza
from epiexp.series.given import time_in_words
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.uploads import TEXT_OPTIONS, Upload, keep, upload_notices, uploaded, uploader
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import MissingInputError, lazy_expander
from epiexp.ui.frame.roles import column_roles

SOURCES = {influenza.NAME: "Influenza, 1978", "file": "Your own file…", "text": "Pasted text…"}
TIME, COUNT, CASE_TIME = "Time", "Count", "Case’s time"


def series_from(source: str) -> Series:
    """The example, the uploaded file or the pasted text."""
    if source == influenza.NAME:
        return influenza.INFLUENZA
    if upload := uploaded(source):
        series = upload.read(read_series, SERIES)
        which = series.column, series.unit, series.dates is None, upload.options.get("select")
        if upload.options.setdefault("series", which) != which:  # What was said of another column is not true of this.
            upload.options.update(series=which, window=(None, None))
            for reset in upload.on_other_series.values():
                reset()
            st.rerun()
        return series
    raise MissingInputError(
        "Give a series with the controls: dates and counts, or counts alone. A link does not carry it."
    )


def series_controls(settings: Settings, source: str) -> Series | None:
    """Draw the controls that give a series and say what its columns are. Return it, if it can be read."""
    if source == influenza.NAME:
        st.caption(f"Boys in bed at an English boarding school. {influenza.CREDIT}.")
    elif source == "file":
        uploader("file", "Series file", "CSV, xlsx or JSON: case counts, a line list, or an export from Google Trends.")
    else:
        _paste_box(settings)
    try:
        series: Series | None = series_from(source)
    except InputError as error:  # The page shows the error among its results.
        series, head = None, error.head
    else:
        head = series.head if series else None
    if (upload := uploaded(source)) and head:
        _table_controls(settings, upload, head, series)
        if series:
            _thumbnail(series)
    return series


def reading_expander(settings: Settings, source: str) -> None:
    if upload := uploaded(source):
        lazy_expander(settings, "Reading the data", lambda _: _reading_controls(settings, upload))


def _thumbnail(series: Series) -> None:
    first, last, highest = time_in_words(series, 0), time_in_words(series, -1), three_digits(series.values.max())
    caption = f"{len(series.values):,} values from {first} to {last}. The highest is {highest}."
    st.image(series_thumbnail(series.times, series.values), width="stretch", alt=f"The series that was read: {caption}")
    st.caption(caption)


def _table_controls(settings: Settings, upload: Upload, head: TablePreview, series: Series | None) -> None:
    """Draw the choices of a sheet, of one series among many, and of each column's role."""
    upload.sheet_picker(settings, head)
    if not head.names:
        return
    if head.selections or upload.given(["select"]):
        upload.picker(settings, "select", SERIES["select"], {each: each.partition("=")[2] for each in head.selections})
    if head.roles and not {TIME, CASE_TIME} & {*head.roles} and list(head.roles).count(COUNT) > 1:
        display.first_rows(head, 3)  # The dates are across the top, so there is no column to choose.
    else:
        options = upload.options
        by_case = options.get("column") == ROWS
        chosen = {str(options.get("time_column")): CASE_TIME if by_case else TIME, str(options.get("column")): COUNT}
        column_roles(
            settings, upload, head, ("column", "time_column"), dict.fromkeys((TIME, COUNT, CASE_TIME), False),
            partial(_assign, upload), chosen=chosen, likely=series.columns if series else (),
        )  # fmt: skip
    if head.selections or not series or len(series.columns) > 1 or upload.given(["add_up"]):
        upload.control(settings, "add_up", ADD_UP)


def _assign(upload: Upload, name: str, role: str) -> None:
    counts, times = upload.options.get("column"), upload.options.get("time_column")
    if role == COUNT:
        upload.options.update(column=name, time_column=None if times == name else times)
    else:
        upload.options.update(
            time_column=name, column=ROWS if role == CASE_TIME else None if counts in (name, ROWS) else counts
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
