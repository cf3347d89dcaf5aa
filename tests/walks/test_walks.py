"""Seeded random walks through every page. After each move, the address must open the same page in a new session.

A test's name has the start and the seed, and a failure prints the moves. For long walks:

    pytest tests/walks --full-size --walks 20 --moves 100
"""

import gc
import random
from collections import Counter
from copy import copy
from types import FunctionType, ModuleType, SimpleNamespace

import pytest

from epiexp.models.result import Result
from epiexp.ui.controls import widgets
from epiexp.ui.controls.uploads import Upload
from tests.helpers.pages import picture
from tests.helpers.tab import Tab, options_of
from tests.helpers.walk_inputs import STARTS
from tests.helpers.walk_moves import HIDDEN, WEIGHTS, possible_moves

NOT_IN_AN_ADDRESS = (
    "upload.", "raised.", "inviting", "ndlib", "contagion.drafts", "sweep-fixed.drafts",
    "student's work", "last class",
)  # fmt: skip
"""The new session is given these: files, a note, an invitation, NDlib's runs, drafts, and what a browser
keeps of a lesson and a class."""
SHARE_LATE = 0.15
"""The share of moves that are made before the answer to the last one has come, as on a slow connection."""
CHANGE_NO_SETTING = ("expander", "popover", "tab_container", "dialog")
TEXTS = ("title", "subheader", "markdown", "caption", "info", "warning", "error", "metric", "code")


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.sampled(3)
def test_a_walk(start, walk_seed, monkeypatch, request):
    rng, made = random.Random(f"{start} {walk_seed}"), Counter()
    monkeypatch.setattr(widgets, "secrets", SimpleNamespace(randbelow=rng.randrange))
    tab = Tab(STARTS[start])
    for number in range(1, request.config.getoption("--moves") + 1):
        before = tab.address
        if is_late := tab.can_lag and rng.random() < SHARE_LATE:
            tab.lag()
        choices = possible_moves(tab, rng)
        weights = [WEIGHTS.get(move.kind, 1) / (1 + made[before.page, move.label]) for move in choices]
        (move,) = rng.choices(choices, weights)
        made[before.page, move.label] += 1
        print(f"{number}. At {before}\n   {move}{', before the last answer has come' * is_late}")
        move.make()
        assert tab.address == before or move.kind not in CHANGE_NO_SETTING
        check_widgets(tab)
        check_no_result_is_kept(tab)
        check_in_a_new_session(tab)


def test_the_check_with_ndlib_stays_on_the_page_without_its_results():
    tab = Tab(f"{STARTS['investors']}&view=ndlib")
    tab.press(tab.find("Check with NDlib"))
    assert tab.find("Peak in NDlib").value.endswith("%")
    check_no_result_is_kept(tab)
    check_in_a_new_session(tab)


def check_widgets(tab):
    """Streamlit knows options by their labels, so those must differ, and the browser must hold one of them."""
    for widget in tab.widgets:
        if options := options_of(widget):
            held = tab.value_of(widget)
            assert len(set(options)) == len(options), widget.key
            assert set(held if isinstance(held, list) else [held]) <= {None, *options}, widget.key


def check_no_result_is_kept(tab):
    """Only the caches may hold results, since nothing bounds the sessions. They keep callbacks and open dialogs."""
    seen, paths = set(), [[tab.app.session_state], [tab.app._fragment_storage]]  # noqa: SLF001
    while paths:
        *_, held = path = paths.pop()
        if id(held) in seen or isinstance(held, type | ModuleType):
            continue
        seen.add(id(held))
        assert not isinstance(held, Result), " holds ".join(map(name_of, path))
        inside = (held.__closure__ or ()) if isinstance(held, FunctionType) else gc.get_referents(held)
        paths += [[*path, each] for each in inside]


def name_of(held):
    return getattr(held, "__qualname__", type(held).__name__)


def check_in_a_new_session(tab):
    state = {key: afresh(value) for key, value in tab.app.session_state.items() if key.startswith(NOT_IN_AN_ADDRESS)}
    folds = (widget for widget in tab.widgets if widget.type in ("expander", "popover"))
    opened = {widget.key: True for widget in folds if widget.key and tab.value_of(widget)}
    new = Tab(tab.address, state | opened)
    assert new.address == tab.address
    assert not [error.value for error in new.app.error if "In this link" in error.value]
    assert controls(new) == controls(tab)
    assert words(new) == words(tab)
    assert pictures(new) == pictures(tab)


def afresh(value):
    """A file comes with its options for reading, and without what was read."""
    return Upload(value.name, value.content, dict(value.options)) if isinstance(value, Upload) else copy(value)


def controls(tab):
    on_page = [
        widget for widget in tab.widgets if widget.key != HIDDEN and any(widget is each for each in tab.app.main)
    ]
    return {widget.key: tab.value_of(widget) for widget in on_page}


def words(tab):
    """All of a page's text, but for its answer to a value that was refused, or to a class that has ended."""
    refusals = len(tab.app.session_state[f"{tab.app.session_state['page']}.settings"].problems)
    errors = [node.value for node in tab.app.main if node.type == "error"]
    answers = [*errors[:refusals], *(error for error in errors if error.startswith("There is no class"))]
    return [node.value for node in tab.app.main if node.type in TEXTS and node.value not in answers]


def pictures(tab):
    stage = {name: value for name, value in picture(tab.app).items() if name != "sliders"}
    return stage, [chart.proto.spec for chart in tab.app.main.get("plotly_chart")]
