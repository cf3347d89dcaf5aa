"""A visitor's file. It lives in their own session's memory, and outlasts a visit to another page."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TypeVar, cast

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Parameter
from epiexp.readers.files import CODE_PAGES
from epiexp.readers.options import HEADER
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import plain
from epiexp.ui.controls.widgets import control
from epiexp.ui.hosting.workers import perform

T = TypeVar("T")

PRIVACY = "Your data stays in this session's memory: no other visitor sees it, and a link does not carry it."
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


@dataclass
class Upload:
    name: str
    content: bytes
    options: dict[str, object] = field(default_factory=dict)
    """How to read and use this file. They are not in the URL, because they mean nothing without it."""
    _kept: dict[str, tuple[Hashable, object]] = field(default_factory=dict)

    def remember(self, what: str, key: Hashable, work: Callable[[], T]) -> T:
        """The outcome of the last such work, which is done again only if the key has changed."""
        if what not in self._kept or self._kept[what][0] != key:
            try:
                self._kept[what] = key, work()
            except InputError as error:
                self._kept[what] = key, copy(error)  # without the frames that hold the tables
        if isinstance(outcome := self._kept[what][1], InputError):
            raise copy(outcome)
        return cast(T, outcome)

    def given(self, names: Iterable[str]) -> dict[str, object]:
        return {name: self.options[name] for name in names if self.options.get(name) is not None}

    def read(self, reader: Callable[..., T], names: Iterable[str]) -> T:
        options = self.given(names)
        content = self.content

        def work() -> T:
            # A megabyte can take a second or two to read, and much longer if it is compressed.
            return perform(lambda _: reader(content, **options), seconds=0.5 + len(content) / 100_000)

        return self.remember("read", tuple(options.items()), work)

    def control(self, settings: Settings, name: str, parameter: Parameter[object], shown: object = None) -> None:
        """The control for one option. Until it is set, it shows `shown`."""
        value = self.options.get(name, parameter.default if shown is None else shown)
        control(settings, f"file-{name}", parameter, value, lambda new: self.options.update({name: new}))

    def picker(self, settings: Settings, name: str, declared: Parameter[object], choices: Mapping[str, str]) -> None:
        """A list of what an option may be in this file, led by "Detect"."""
        chosen = {str(value): str(value) for value in self.given([name]).values()}
        self.control(
            settings, name, Choice(None, {**choices, **chosen, **choices}, label=declared.label, help=declared.help)
        )


def uploaded(kind: str) -> Upload | None:
    return st.session_state.get(f"upload.{kind}")


def keep(kind: str, upload: Upload | None) -> None:
    st.session_state[f"upload.{kind}"] = upload


def uploader(kind: str, label: str, help: str) -> None:
    key = f"uploader-{kind}"

    def take() -> None:
        file = st.session_state[key]
        keep(kind, Upload(file.name, file.getvalue()) if file else None)

    in_widget = st.file_uploader(label, key=key, on_change=take, help=help)
    if (upload := uploaded(kind)) and not in_widget:
        st.caption(f"In use: {plain(upload.name)}")
    st.caption(PRIVACY)
