"""A page's settings, kept in step with the URL and remembered while the visitor is on other pages.

Streamlit's `bind="query-params"` would drop a bad value in silence, and would share a name such as
`steps` between pages on which it means different things.
"""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from contextvars import ContextVar
from types import SimpleNamespace
from typing import NamedTuple, TypeVar, cast

import streamlit as st

from epiexp.core.errors import InputError, invalid_value, quoted
from epiexp.core.parameters import Choice, Parameters, as_text
from epiexp.core.scenario import ParameterGroup, Scenario

Group = TypeVar("Group", bound=ParameterGroup)
_TRACKERS = ("utm_", "fbclid", "gclid")
_MAX_PROBLEMS = 5
_BY_CONTROL = "made by a control"
_trial: ContextVar[dict[str, object] | None] = ContextVar("trial", default=None)
"""While this holds trial values, the current thread reads and changes them in place of the visitor's own."""


class SliderState(NamedTuple):
    """A slider's labels, its current one, and the callback for its release."""

    stops: Sequence[str]
    label: str
    let_go_at: Callable[[str], None]


@dataclasses.dataclass
class _StoredSettings:
    """A page's values and its last URL, as the session keeps them between reruns."""

    values: dict[str, object]
    url: dict[str, str] = dataclasses.field(default_factory=dict)
    url_means: dict[str, str] | None = None
    """The URL in its shortest spelling, or None if it must be rewritten."""
    problems: list[str] = dataclasses.field(default_factory=list)


def note_control() -> None:
    """Note, in a callback, that a control made this request. Its URL may be from before the last change."""
    st.session_state[_BY_CONTROL] = True


def remembered_query(page: str) -> dict[str, str]:
    """The URL parameters with which the visitor left a page, if they have been there."""
    memory: _StoredSettings | None = st.session_state.get(f"{page}.settings")
    return dict(memory.url) if memory else {}


class Settings:
    """The values of a page's parameters. `settings.of(Investors).beta` reads one."""

    def __init__(
        self,
        page: str,
        parameters: Parameters,
        presets: Mapping[str, Mapping[str, object]] | None = None,
        opening: Mapping[str, object] | None = None,
        model: type[Scenario] = Scenario,
    ) -> None:
        """Read the settings from the URL or session. A link may name one of the `presets`, and override its values.

        `opening` holds the values that the bare address shows. The defaults cannot change, since links rely on them.
        A link may also give values to the `model`'s own parameters.
        """
        self._presets, self._opening, self._model = presets or {}, dict(opening or {}), model
        self.sliders: dict[str, SliderState] = {}
        """The sliders that are on the page, by their widgets' keys."""
        self.private: Collection[str] = ()
        """Settings that are in this visitor's URL, but not in a link for others."""
        self.until_changed: Collection[str] = ()
        """Settings that only say how a link opens. The visitor's first change puts them back to their defaults."""
        self.page = page
        self.arriving = st.session_state.get("page") != page
        st.session_state["page"] = page
        self.parameters = {name: parameter.for_page() for name, parameter in parameters.items()}
        self._memory: _StoredSettings = st.session_state.setdefault(
            f"{page}.settings", _StoredSettings(self._defaults() | self._opening)
        )
        url = st.query_params.to_dict()
        # Streamlit can leave a history entry with the old page's path and the new page's parameters. Back leads there.
        from_other_page = self.arriving and url == st.session_state.get("url")
        # A control's rerun can carry the URL from before the previous change, which must not count as a followed link.
        followed_link = bool(url) and not from_other_page if self.arriving else url != self._memory.url
        by_control = st.session_state.pop(_BY_CONTROL, False)
        self.followed_link = followed_link and (self.arriving or not by_control)
        """Whether this request's values come from its URL, as after Back."""
        if self.followed_link:
            self._read(url)
            self._memory.url_means = self.query() if url and not self.problems else None
        elif self.arriving or url != self._memory.url:
            self._memory.url_means = url if self.arriving else None
        self._memory.url = st.session_state["url"] = url

    def write_url(self) -> None:
        """Write the settings to the URL, unless it already says the same: each write adds to the browser's history."""
        if self._memory.url_means != self.query():
            self._memory.url = self._memory.url_means = st.session_state["url"] = self.query()
            st.query_params.from_dict(self._memory.url)

    @property
    def _values(self) -> dict[str, object]:
        return _trial.get() or self._memory.values

    def __getitem__(self, name: str) -> object:
        return self._values[name]

    def of(self, group: type[Group]) -> Group:
        """Return the values, typed as the fields of `group`. They are not checked against each other."""
        return cast(Group, SimpleNamespace(**self._values))

    @property
    def view(self) -> str:
        return str(self["view"])

    @property
    def problems(self) -> list[str]:
        """What was wrong with the link or a typed value, until the visitor changes something."""
        return self._memory.problems[:_MAX_PROBLEMS]

    def change(self, **values: object) -> None:
        """Set values from a control's callback."""
        if (trial := _trial.get()) is not None:
            trial.update(values)
            return
        self._memory.values.update({name: self.parameters[name].default for name in self.until_changed} | values)
        note_control()
        self._memory.problems = []

    def put(self, **values: object) -> None:
        """Set values from the page's script, before the URL is written."""
        self._memory.values.update(values)

    def report_problem(self, problem: str) -> None:
        """Say what is wrong with a typed value, and keep the settings as they are."""
        self.change()
        self._memory.problems = [problem]

    def dragged(self, slider: SliderState, label: str) -> "Settings":
        """Return a copy with the values that releasing a slider at `label` would give. Any thread may call it later."""
        values = self.values()
        token = _trial.set(values)
        try:
            slider.let_go_at(label)
        finally:
            _trial.reset(token)
        return self.with_values(values)

    @property
    def drafts(self) -> dict[str, object]:
        """Text that the visitor has typed, and that the values do not hold, such as a rule with a mistake in it."""
        return cast(dict[str, object], st.session_state.setdefault(f"{self.page}.drafts", {}))

    def reset(self) -> None:
        self.drafts.clear()
        self.change(**self._defaults() | self._opening)

    def with_values(self, values: Mapping[str, object]) -> "Settings":
        """Return a copy with some values replaced, which is tied to neither the URL nor the controls."""
        other = object.__new__(Settings)
        vars(other).update(vars(self), _memory=_StoredSettings(self._memory.values | dict(values)))
        return other

    def values(self) -> dict[str, object]:
        return dict(self._memory.values)

    def limit_to(self, name: str, allowed: Collection[object], in_words: str = "") -> None:
        """Put a value back to its default if the other settings have ruled it out. `in_words` tells a link why."""
        if self[name] not in allowed:
            if in_words and self.followed_link:
                self._memory.problems.append(_in_link(invalid_value(name, self[name], in_words)))
            self._memory.values[name] = self.parameters[name].default

    def query(self) -> dict[str, str]:
        """The URL parameters: every value that is not the default, or none for the page as it opens."""
        changed = {name: self[name] for name, each in self.parameters.items() if self[name] != each.default}
        # Where the bare address opens on other values, the defaults need something in theirs.
        written = {} if changed == self._opening else changed or {"view": self.view}
        return {name: as_text(value) for name, value in written.items()}

    def query_to_share(self) -> dict[str, str]:
        return {name: text for name, text in self.query().items() if name not in self.private}

    def _defaults(self) -> dict[str, object]:
        return {name: parameter.default for name, parameter in self.parameters.items()}

    def _read(self, url: dict[str, str]) -> None:
        values, problems = self._defaults(), []
        if all(name.startswith(_TRACKERS) for name in url):
            values |= self._opening
        preset = Choice("", dict.fromkeys(self._presets, ""), label="Preset", help="")
        for name, text in sorted(url.items(), key=lambda item: (item[0] != "preset", item[0] not in self.parameters)):
            try:
                if name in self.parameters:
                    values[name] = self.parameters[name].parse(name, text)
                elif name == "preset" and self._presets:
                    values |= self._presets[preset.parse(name, text)]
                elif own := self._model.own_parameters(values).get(name):
                    values |= self._model.as_fields({name: own.parse(name, text)}, values)
                elif not name.startswith(_TRACKERS):
                    problems.append(f"In this link, {quoted(name)} is not a setting of this page, and is ignored.")
            except InputError as error:
                problems.append(_in_link(error))
        self._memory.values, self._memory.problems = values, problems


def _in_link(error: InputError) -> str:
    return f"In this link, {error}. The default is used instead."
