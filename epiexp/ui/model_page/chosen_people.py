"""Let a visitor choose the first cases and the immunized, by a tap on the stage or from lists."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import cast

import numpy as np
import streamlit as st

from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option
from epiexp.core.parameters import Names
from epiexp.models.networked.comparison import N
from epiexp.models.networked.run_networks import network_number
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.networks.network import Network
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import uploaded
from epiexp.ui.controls.widgets import control
from epiexp.ui.model_page.own_network import is_real, real_network
from epiexp.ui.stage.stage import TapActions

FIELDS = FIRST, IMMUNIZED = "first_cases", "immunized_people"
NOBODY: dict[str, object] = dict.fromkeys(FIELDS, ())
NETWORK_RESET = NOBODY | {"network_number": None, "weighted": False, "shown_run": None}
"""The changes that clear the settings which do not carry over to another network."""
OFFERS = dict(zip(FIELDS, ("Start here", "Immunize"), strict=True))
HINT = "Tap a person to start there, or to immunize them."
RELEASE, KEEP = "release", "keep"
MAX_LISTED, MAX_NAMED, MAX_NOTES = 1000, 6, 3


def taps(settings: Settings, scenario: NetworkScenario) -> TapActions:
    def act(action: str, position: int, run: int) -> None:
        if action == KEEP:
            _change(settings, {"network_number": 0})
            return
        if position >= scenario.population:  # On a slow connection, the tap may be from the previous network.
            note_control()
            return
        person = str(
            scenario.network.name_of(np.array([position]))[0] if isinstance(scenario.network, Network) else position
        )
        # The network that was tapped must be the one that all runs now use.
        shown = 0 if isinstance(scenario.network, Network) else network_number(scenario, run)
        lists = {field: [str(each) for each in getattr(scenario, field) if str(each) != person] for field in FIELDS}
        if action != RELEASE:
            lists[action].append(person)
        changes: dict[str, object] = {field: tuple(each) for field, each in lists.items()}
        changes["network_number"] = shown or scenario.network_number
        if action == IMMUNIZED and scenario.fixed_network_number is None and not is_real(settings):
            changes |= _with_held_run(settings, run + 1)
        elif action == FIRST or not lists[IMMUNIZED]:
            changes |= _without_held_run(settings)
        _change(settings, changes)

    if scenario.draws_provisional_links:
        return TapActions({KEEP: "Keep one network, to choose people"}, {}, act, HINT)
    return TapActions(OFFERS, {RELEASE: "Take back"}, act, HINT)


def people_controls(settings: Settings) -> None:
    def pick(field: str, people: Sequence[str]) -> None:
        others = {other: tuple(each for each in _chosen(settings, other) if each not in people) for other in FIELDS}
        _change(settings, others | {field: tuple(people)})

    with suppress(InputError):  # The error is shown in place of the results.
        listed = _best_connected(real_network(settings)) if is_real(settings) else []
        for field in FIELDS:
            declared, chosen = cast(Names[Sequence[str]], settings.parameters[field]), _chosen(settings, field)
            if all(name.isdigit() for name in listed):  # Numbers get no list, in which typing 12 would also find 120.
                control(settings, field, declared, chosen, partial(pick, field))
                continue
            options, state = (
                list(dict.fromkeys(listed + chosen)),
                bind_widget(settings, field, chosen, partial(pick, field)),
            )
            st.multiselect(
                declared.label, options, chosen, help=declared.help, placeholder="Type a name",
                accept_new_options=True, select_all=False, **state,
            )  # fmt: skip


def who_is_chosen(settings: Settings, scenario: NetworkScenario) -> None:
    history = _history(settings)
    if not any(settings[field] for field in FIELDS) and scenario.network_number is None:
        return
    parts = zip(("Starts with", "Immunized:"), (scenario.first_cases, scenario.immunized_people), strict=True)
    words = [f"{lead} {_named(people, scenario)}." for lead, people in parts if people]
    if not isinstance(scenario.network, Network):
        words.append("All runs now use this one network.")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="chosen"):
        st.markdown(escape_markdown(" ".join(words)), width="stretch")
        if history:
            st.button("Undo", on_click=lambda: settings.change(**history.pop()))
        cleared = NOBODY | {"network_number": None} | _without_held_run(settings)
        st.button("Clear", on_click=_change, args=(settings, cleared))


def with_people(scenario: N, values: Mapping[str, object], notes: list[str]) -> N:
    """Add the chosen people who are in the network to a scenario, and add notes about the others to `notes`."""
    known: dict[str, list[Hashable]] = {field: [] for field in FIELDS}
    taken, unknown = set[int](), 0
    for field in FIELDS:
        for person in cast(Sequence[Hashable], values[field]):
            try:
                if (position := scenario.position_of(field, person, suggest=unknown < MAX_NOTES)) in taken:
                    raise InputError(Option(field), f" names {quoted(person)}, who is chosen already.")
                known[field].append(person)
                taken.add(position)
            except InputError as error:
                unknown += 1
                if unknown <= MAX_NOTES:
                    notes.append(Message("Left out: ", error.message))
    if unknown > MAX_NOTES:
        notes.append(f"So are {unknown - MAX_NOTES:,} more.")
    return scenario.changed(known)


def _with_held_run(settings: Settings, run: int) -> dict[str, object]:
    """Return the change that keeps this run on screen. Once the network is fixed, another run would become typical."""
    is_visitors_choice = settings["shown_run"] is not None
    st.session_state[f"{settings.page}.held run"] = None if is_visitors_choice else run
    return {"shown_run": run}


def _without_held_run(settings: Settings) -> dict[str, object]:
    """Return the change that releases the run which `_with_held_run` has kept on screen, if there is one."""
    held = st.session_state.get(f"{settings.page}.held run")
    is_held = held and settings["shown_run"] == held and (settings["network_number"] or 0) == held - 1
    return {"shown_run": None} if is_held else {}


def _change(settings: Settings, changes: Mapping[str, object]) -> None:
    _history(settings).append({name: settings[name] for name in changes})
    settings.change(**changes)


def _history(settings: Settings) -> list[dict[str, object]]:
    """Return the stack of settings for Undo. A change of network or file empties it, since it names the old people."""
    key, upload = f"{settings.page}.chosen before", uploaded("network")
    network = settings["network"], upload and hash(upload.content)
    if key not in st.session_state or st.session_state[key][0] != network:
        st.session_state[key] = network, []
    return cast(list[dict[str, object]], st.session_state[key][1])


def _chosen(settings: Settings, field: str) -> list[str]:
    return list(cast(Sequence[str], settings[field]))


def _best_connected(network: Network) -> list[str]:
    return [*map(str, network.name_of(np.argsort(-network.out_degree, kind="stable")[:MAX_LISTED]))]


def _named(people: Sequence[Hashable], scenario: NetworkScenario) -> str:
    noun = scenario.people if len(people) > 1 else scenario.person
    lead = "" if isinstance(scenario.network, Network) else f"{noun} "
    more = f" and {len(people) - MAX_NAMED:,} more" if len(people) > MAX_NAMED else ""
    return lead + ", ".join(str(person)[:40] for person in people[:MAX_NAMED]) + more
