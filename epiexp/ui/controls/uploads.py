"""Hold visitors' uploaded files. Each lives in its own session's memory, and outlasts a visit to another page."""

import gc
import secrets
import threading
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar, cast
from urllib.parse import urlencode
from weakref import WeakSet

import cachetools
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from epiexp.core.errors import InputError, TablePreview
from epiexp.core.messages import Option
from epiexp.core.parameters import Choice, Parameter
from epiexp.readers.files import CODE_PAGES
from epiexp.readers.options import HEADER, SHEET
from epiexp.ui.controls.embedding import page_address, uploads_are_blocked
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.widgets import control
from epiexp.ui.hosting.streamlit_internals import browser_check, forget_upload, stop_if_superseded
from epiexp.ui.hosting.workers import class_in_session, run_job

T = TypeVar("T")

MAX_HELD, MAX_HELD_IN_CLASS, LARGEST_IN_CLASS = 256 << 20, 24 << 20, 2 << 20
"""Limits in bytes: on all visitors' files together, on all of them during a class, and on one file during a class."""
_sessions: "WeakSet[_SessionUploads]" = WeakSet()
_counting = threading.Lock()

PRIVACY = "Your data stays in this session's memory, and no other visitor sees it. A link carries only your settings"
_ALSO_IN_A_LINK = {
    "network": ", with the names of any people whom you choose",
    "sizes": ", with the numbers and the groups' names from these files",
    **dict.fromkeys(("people", "matrix")),  # The uploader beside each of these has the notice.
}
TEXT_OPTIONS: dict[str, Parameter[object]] = {
    "header": HEADER,
    "separator": Choice(
        None, {",": "Comma", ";": "Semicolon", "tab": "Tab", "space": "Spaces", "|": "Bar"}, label="Separator",
        help="What stands between fields.",
    ),
    "encoding": Choice(
        None, {name: name for name in ("utf-8", "utf-16", *CODE_PAGES, "mac-roman")}, label="Encoding",
        help="Change it if names look wrong.",
    ),
}  # fmt: skip


@dataclass(eq=False)
class _SessionUploads:
    """The sizes of one session's files, counted against the server's limit until the session ends."""

    sizes: dict[str, int] = field(default_factory=dict)


@dataclass
class Upload:
    """A visitor's file, with their options for reading it and the results of doing so."""

    name: str
    content: bytes
    options: dict[str, object] = field(default_factory=dict)
    """The options for reading and using this file. They are not in the URL, because they mean nothing without it."""
    resets: dict[str, Callable[[], None]] = field(default_factory=dict)
    """For each page that has shown this file, a function that resets the settings that apply to this file alone."""
    first_version: int | None = None
    """The `identity` of the earlier pasted text, if this upload is a correction of it."""
    on_other_series: dict[str, Callable[[], None]] = field(default_factory=dict)
    """For each page, a function that resets the settings that describe one series of this file, and not its others."""
    offers: dict[str, Callable[[], None]] = field(default_factory=dict)
    """For each page, a function that draws buttons for what else this file may be, if it cannot be read."""
    accepted: set[str] = field(default_factory=set)
    """The doubts about this file that the visitor has seen, and has let stand."""
    _kept: dict[str, tuple[Hashable, object]] = field(default_factory=dict)

    @property
    def identity(self) -> int:
        """A hash that tells this file from others. Its name would not: many downloads and all pastes share one."""
        return self.first_version or hash(self.content)

    def own(self, settings: Settings, defaults: Mapping[str, object], what: str = "file") -> None:
        """Reset these settings to `defaults` when this file goes. Warn if Back has restored another file's."""
        self.resets[settings.page] = partial(settings.change, **defaults)
        made = {name: value for name, value in settings.values().items() if defaults.get(name, value) != value}
        files, key = st.session_state.setdefault("files by settings", cachetools.LRUCache(100)), repr(made)
        if not settings.followed_link and key != st.session_state.get(f"last settings of a {what}"):
            files[key] = self.identity, self.name
        st.session_state[f"last settings of a {what}"] = key
        identity, name = files.setdefault(key, (self.identity, self.name))
        if made and identity != self.identity:
            earlier = f"an earlier {name}" if name == self.name else name
            labels = ", ".join(settings.parameters[each].label for each in made)
            st.warning(escape_markdown(f"These settings were made for {earlier}, and not for this file: {labels}."))

    def give_way_to(self, successor: "Upload | None") -> None:
        """Reset this file's settings, or hand them and its options on if its `successor` holds the same data."""
        if successor and successor.identity == self.identity:
            successor.options, successor.resets = self.options, self.resets
            successor.on_other_series, successor.accepted = self.on_other_series, self.accepted
        else:
            self.reset_pages()

    def reset_pages(self) -> None:
        for reset in self.resets.values():
            reset()

    def remember(self, what: str, key: Hashable, work: Callable[[], T]) -> T:
        """Return the result of `work`, or raise its InputError. Either is cached under `what` until `key` changes."""
        if what not in self._kept or self._kept[what][0] != key:
            try:
                self._kept[what] = key, work()
            except InputError as error:
                self._kept[what] = key, copy(error)  # The copy drops the traceback, which holds the tables.
        if isinstance(outcome := self._kept[what][1], InputError):
            raise copy(outcome)
        return cast(T, outcome)

    def given(self, names: Collection[str]) -> dict[str, object]:
        """The options that are set, as code would give them. One that takes a second file has that file's path."""
        paths = {name: f"./{other.name}" for name, other in _second_files(names).items()}
        return {name: self.options[name] for name in names if self.options.get(name) is not None} | paths

    def read(self, reader: Callable[..., T], names: Collection[str]) -> T:
        others = {name: other.content for name, other in _second_files(names).items()}
        options, content, is_connected = self.given(names) | others, self.content, browser_check()
        size = sum(map(len, [content, *others.values()]))

        def stop_if_left(_: float) -> None:
            if not is_connected():  # A visitor who only moves a control still needs the file.
                stop_if_superseded()

        def work() -> T:
            # A megabyte can take a second or two to read, and much longer if it is compressed.
            seconds, megabytes = 0.5 + size / 100_000, 2e-5 * size
            return run_job(lambda _: reader(content, **options), stop_if_left, seconds=seconds, megabytes=megabytes)

        try:
            return self.remember("read", tuple(options.items()), work)
        except InputError as error:
            raise UnreadableError(error, self) from None

    def set_options(self, options: Sequence[Option]) -> None:
        note_control()
        self.options.update(options)

    def control(self, settings: Settings, name: str, parameter: Parameter[object], shown: object = None) -> None:
        """Draw the control for one of this file's options. Until the option is set, the control shows `shown`."""
        value = self.options.get(name, parameter.default if shown is None else shown)
        control(settings, f"file-{name}", parameter, value, lambda new: self.options.update({name: new}))

    def picker(self, settings: Settings, name: str, declared: Parameter[object], choices: Mapping[str, str]) -> None:
        """Draw a list of the values that an option may take for this file, with "Detect" first."""
        chosen = {str(value): str(value) for value in self.given([name]).values()}
        # A message's advice may have set a value in the short form that is another choice's label.
        labels = {label if label in chosen else value: label for value, label in choices.items()}
        self.control(settings, name, Choice(None, labels | chosen | labels, label=declared.label, help=declared.help))

    def sheet_picker(self, settings: Settings, head: TablePreview | None) -> None:
        """Draw a list of a workbook's sheets. Picking one clears the other options, since it is another table."""

        def change(sheet: object) -> None:
            self.options = {"sheet": sheet}
            self.reset_pages()

        if head and len(head.sheets) > 1:
            sheets = Choice[str | None](None, {each: each for each in head.sheets}, label=SHEET.label, help=SHEET.help)
            control(settings, "file-sheet", sheets, self.options.get("sheet"), change)


class UnreadableError(InputError):
    """An error in reading an upload, whose advice a page can offer as buttons."""

    def __init__(self, error: InputError, upload: Upload) -> None:
        super().__init__(error.message)
        self.head, self.upload = error.head, upload


def uploaded(kind: str) -> Upload | None:
    return st.session_state.get(f"upload.{kind}")


def _second_files(options: Collection[str]) -> dict[str, Upload]:
    """Return the uploads whose kind is the name of a reader's option, as `people` is."""
    return {name: upload for name in options if (upload := uploaded(name))}


def keep(kind: str, upload: Upload | None) -> None:
    """Replace or remove the session's file of one kind. If there is no room, keep the old file and record why."""
    note_control()
    own, size = st.session_state.setdefault("held", _SessionUploads()), len(upload.content) if upload else 0
    with _counting:
        _sessions.add(own)
        if not (reason := _no_room(size, replacing=own.sizes.get(kind, 0))):
            if replaced := uploaded(kind):
                replaced.give_way_to(upload)
            st.session_state[f"upload.{kind}"], own.sizes[kind] = upload, size
            st.session_state.pop("stops", None)  # The sliders' stops would keep the old file in memory.
    st.session_state[f"refused.{kind}"] = reason


def bytes_held() -> int:
    return sum(size for session in _sessions for size in session.sizes.values())


def _no_room(size: int, replacing: int) -> str:
    if (in_class := class_in_session()) and size > LARGEST_IN_CLASS:
        return f"While a class is using this server, it takes files of up to {LARGEST_IN_CLASS >> 20} MB."
    room = (MAX_HELD_IN_CLASS if in_class else MAX_HELD) + replacing - size
    if size and bytes_held() > room:
        gc.collect()  # Ended sessions count until they are collected.
        if bytes_held() > room:
            return "This server has no room for more of its visitors' files just now."
    return ""


def upload_notices(kind: str) -> None:
    if reason := st.session_state.get(f"refused.{kind}"):
        st.error(f"{reason} Try again later, or run epiexp on your own machine.")
    if (carried := _ALSO_IN_A_LINK.get(kind, "")) is not None:
        st.caption(f"{PRIVACY}{carried}.")


def uploader(kind: str, label: str, help: str, on_file: Callable[[], None] = lambda: None) -> None:
    """Draw a file uploader. It is replaced after each file, or it would keep a copy, and list one that is gone."""
    key = st.session_state.setdefault(f"uploader.{kind}", f"uploader-{kind}")

    def take() -> None:
        # A click during the reading still comes from this widget, whose file the server has already dropped.
        if isinstance(file := st.session_state[key], UploadedFile):
            keep(kind, Upload(file.name, file.getvalue()))
            forget_upload(file.file_id)
        st.session_state[f"uploader.{kind}"] = f"uploader-{kind}-{secrets.token_hex(4)}"
        on_file()

    def remove() -> None:
        keep(kind, None)
        on_file()

    if uploads_are_blocked():
        st.info(
            "A file cannot be uploaded here, because this browser keeps cookies from this page. Browsers do that to a "
            "page that is embedded in another site. Open it on its own, and allow its cookies."
        )
        st.link_button("Open this page on its own", f"{page_address()}?{urlencode(st.query_params.to_dict())}")
    else:
        st.file_uploader(label, key=key, on_change=take, help=help)
    if upload := uploaded(kind):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"In use: {escape_markdown(upload.name)}")
            st.button("Remove", type="tertiary", key=f"remove-{kind}", on_click=remove)
    upload_notices(kind)
