"""Every control at its extremes, random mixtures of settings, and malformed links.

Runs are few and short here. With `--full-size`, the tests start from the pages' own defaults.
"""

import random
from unittest.mock import patch

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from epiexp import InputError
from epiexp.core.parameters import Choice, Choices, Number, Numbers, Switch
from epiexp.lessons import load_lessons
from epiexp.models.catalogue import MODELS
from epiexp.networks.kinds import KINDS as NETWORK_KINDS
from epiexp.readers.networks.examples import EXAMPLES, example
from tests.helpers.pages import APP, charts, declared, metrics, picture, sentence_of, sound, url, visit

LESSONS, _ = load_lessons()
SMALL = {
    "investors": {"runs": 2, "population": 600, "steps": 104},
    "school": {"runs": 2, "classes_per_grade": 2, "steps": 21},
    "market": {"runs": 2, "traders": 40, "steps": 100},
    "contagion": {"runs": 2, "population": 100, "steps": 60},
    "sweep": {"runs": 1, "points": 2, "base": "steps:20"},
}
FOLDS = ("More settings", "Natural immunity", "Each cold")
KINDS = ("select_slider", "selectbox", "toggle", "number_input", "pills")
MALFORMED = ["", "nan", "inf", "-1", "1e999", "9" * 5000, "0x10", "1,2", ";", "a:b", "<b>**x**</b>", "٣", "\x00", "{0}"]
TOO_MUCH_WORK = "This is more work than a shared page takes on"
BUILT_NETWORKS = ("Small world", "Scale-free", "Groups", "Lattice")
TOO_HEAVY = {
    *(("sweep-model", model) for model in ("Market", "Contagion")),
    *((f"sweep-{axis}", "Kind of network") for axis in "xy"),
    *(("sweep-fixed-network", kind) for kind in BUILT_NETWORKS),
}
"""The controls' values that are past the bounds of `little_work`."""
INVALID = {
    **{(f"sweep-{axis}-{end}", 1e9): "must be a number from 0 to 1" for axis in "xy" for end in ("from", "to")},
    **{("fit-window", (day, day)): "needs at least 7 points" for day in ("1978-01-22", "1978-02-04")},
    ("fit-latent", 1e6): "within the window of 13 days",
    **{("fit-reported", share): "must be at least the highest count" for share in (0.05, 0.001)},
}
"""The controls' values that a sweep or a fit must refuse, each with a part of its message."""
SPECIAL_TEXTS = {
    "outcome": ["ill", "new-cases", "r-over-time", "cases-caused"],
    "capacity_state": ["I"],
    "data_as": ["ill", "new-cases", "running-total", "R"],
    "group_by": ["club"],
    "group_sizes": ["1:0.7,old:0.3"],
    "contact_matrix": ["3,1;1,2"],
    "immunized_groups": ["1", "old,1", "Officer"],
    "initial_groups": ["1", "Officer"],
}
DROPPED_IF_UNFIT = ("first_cases", "immunized_people", "weighted", "immunized_groups", "initial_groups")
"""A page leaves these out, with a note, where Python would refuse them."""


@pytest.fixture
def small(request, little_work):
    return {} if request.config.getoption("--full-size") else SMALL


def unfolded(page, query):
    return visit(page, {f"{page}-{fold}": True for fold in FOLDS}, **query)


def controls_of(app):
    return {widget.key: widget for kind in KINDS for widget in getattr(app, kind)}


def extremes(widget):
    match widget.type:
        case "toggle":
            return [not widget.value]
        case "selectbox":
            return widget.options
        case "button_group" if not isinstance(widget.value, list):
            return []  # a choice among views, each of which is opened anyway
        case "button_group":
            return [[], widget.options[:1], widget.options]
        case "select_slider" if isinstance(widget.value, tuple):
            first, second, *_, last = widget.options
            return [(second, last), (first, first), (last, last)]
        case "select_slider":
            stops = list(widget.format_func.__self__)  # AppTest keeps only their labels
            return [stops[len(stops) // 2], stops[0], stops[-1], *stops[-2:-1] * (widget.key == "fit-reported")]
    kind = int if widget.proto.data_type == widget.proto.INT else float
    return [kind(2 * (widget.value or (1 if widget.key == "fit-latent" else 1000))), kind(widget.min), kind(widget.max)]


def outcome(app):
    """The charts, animations and figures. A caption that only repeats a setting does not count."""
    return [*charts(app), *picture(app).values(), *metrics(app).items()]


def pythons_complaint(page, query):
    """Return the message with which Python refuses the scenario in a page's URL, or None."""
    if page not in MODELS:
        return None
    scenario = MODELS[page].scenario
    fields = query.keys() & scenario.parameters().keys() - set(DROPPED_IF_UNFIT)
    values = {name: declared(page)[name].parse(name, query[name]) for name in fields}
    if values.get("network") in EXAMPLES:
        values["network"] = example(values["network"])
    try:
        scenario.of(values)
    except InputError as error:
        return str(error)
    return None


def check_answer(app, page, small, move=None):
    """A page asks for a file that it lacks, and refuses what is invalid or too heavy. All else gives a result.

    The `move` is the key and the value of the control that was changed.
    """
    query, errors = url(app), [each.value.replace("\\", "") for each in app.error]
    # At full size, which cases are too heavy follows from the models' costs, and tests/ui/hosting checks those.
    is_heavy = move in TOO_HEAVY if small else any(TOO_MUCH_WORK in each for each in errors)
    if query.get("network") == "file" or move == ("sweep-fixed-network", "Your own file…"):
        assert not errors and app.info[0].value.startswith("Upload a network"), move
    elif query.get("source") in ("file", "text"):
        assert not errors and app.info[0].value.startswith("Give a series"), move
    elif complaint := INVALID.get(move) or pythons_complaint(page, query):
        assert len(errors) == 1 and complaint in errors[0], (move, errors)
    elif is_heavy:
        assert len(errors) == 1 and TOO_MUCH_WORK in errors[0] and app.code[0].value.startswith("epiexp "), move
    else:
        assert sentence_of(app) and not errors, (move, errors)


def try_controls(page, query, tried, small):
    """Try each control, and then those that it brings into view. `tried` says whether each has had an effect."""
    start = unfolded(page, query)
    before, widgets, revealing = outcome(start), controls_of(start), []
    for key, widget in widgets.items():
        for value in [] if tried.get(key) else extremes(widget):
            app = unfolded(page, query)
            after = outcome(sound(controls_of(app)[key].set_value(value).run()))
            check_answer(app, page, small, (key, tuple(value) if isinstance(value, list) else value))
            revealed = controls_of(app).keys() - widgets.keys()
            asks_for_more = (widget.type == "toggle" and revealed) or (app.info and not after)
            tried[key] = tried.get(key) or after not in ([], before) or bool(asks_for_more)
            revealing += [] if app.error else [(url(app), revealed)]
    for other, revealed in revealing:
        if revealed - tried.keys():
            try_controls(page, other, tried, small)


@pytest.mark.parametrize("page", [*MODELS, "sweep", "fit"])
@pytest.mark.sampled(6)
def test_every_control_works_at_its_extremes_and_changes_something(page, small):
    tried = {}
    for view in declared(page)["view"].options:
        try_controls(page, small.get(page, {}) | {"view": view}, tried, small)
    assert len(tried) >= 4 and [key for key, had_effect in tried.items() if not had_effect] == []


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.sampled(5)
def test_so_do_the_controls_of_each_lesson(name, small):
    for number, step in LESSONS[name].numbered.items():
        tried = {}
        try_controls("lessons", {"lesson": name, "step": number, "changes": "defaults"}, tried, small)
        assert list(tried.values()) == [True] * (len(step.controls) - bool(step.doses))


def random_text(parameter, rng):
    match parameter:
        case Number():
            return str(rng.choice(parameter.positions or (parameter.low, parameter.high)))
        case Numbers():
            return ",".join(random_text(parameter.each, rng) for _ in range(parameter.length or 2))
        case Choice():
            return rng.choice(list(parameter.options))
        case Choices():
            return ",".join(option for option in parameter.options if rng.random() < 0.5)
        case Switch():
            return rng.choice(["true", "false"])
    return "defaults"


@pytest.mark.parametrize("page", MODELS)
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.sampled(2)
def test_random_mixtures_give_a_result_or_a_message(page, seed, small):
    rng, parameters = random.Random(seed), declared(page)
    mixture = {name: random_text(each, rng) for name, each in parameters.items() if rng.random() < 0.4}
    mixture |= {name: rng.choice(texts) for name, texts in SPECIAL_TEXTS.items() if name in mixture}
    is_generated = mixture.get("network", "random") in NETWORK_KINDS
    has_groups = is_generated and (mixture.get("network") == "groups" or {"group_sizes", "contact_matrix"} & {*mixture})
    fits = dict.fromkeys(("group_sizes", "contact_matrix"), is_generated)
    fits |= {"group_by": mixture.get("network") == "karate", "lockdown_scope": has_groups}
    mixture = {name: text for name, text in mixture.items() if fits.get(name, True)}  # A link is told of the others.
    views = list(parameters["view"].options)
    app = visit(page, **mixture | small.get(page, {}) | {"view": views[seed % len(views)]})
    check_answer(app, page, small)


@pytest.mark.parametrize("page", [*MODELS, "sweep", "fit", "lessons"])
@pytest.mark.parametrize("malformed", MALFORMED, ids=lambda text: repr(text[:8]))
@pytest.mark.sampled(5)
def test_a_malformed_link_gets_a_short_message(page, malformed, small):
    app = visit(page, **dict.fromkeys(declared(page), malformed) | small.get(page, {}))
    assert app.error and all(len(error.value) < 600 for error in app.error)


def test_values_that_the_browser_has_yet_to_replace_do_not_undo_a_change():
    app = visit("investors")
    box, presets, seen = "investors-beta-typed", "investors-preset", "rerun-seen"
    earlier = {key: app.session_state[key] for key in (box, presets, seen)}
    app.select_slider(key="investors-beta").set_value(0.2).run()
    app.text_input(key=box).set_value(earlier[box])
    app.selectbox(key=presets).set_value(earlier[presets])
    app.text_input(key=seen).set_value(earlier[seen])
    app.select_slider(key="investors-gamma").set_value(0.1).run()
    assert url(app) == {"beta": "0.2", "gamma": "0.1"} and app.text_input(key=box).value == "0.2"
    assert url(app.text_input(key=box).set_value(earlier[box]).run()) == {"gamma": "0.1"}, "but a visitor can go back"


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("investors", {"beta": 0.3, "seed": 7, "network": "les-miserables", "first_cases": "Valjean"}),
        ("investors", {"network": "karate", "weighted": "true", "view": "people", "colour": "risk", "steps": 5}),
        ("investors", {"population": 300, "mean_degree": 4, "preset": "INDRPI", "immunized": 0.1}),
        ("school", {"natural_immunity": 0.2, "p1_by_virus": "0.1,0.2", "runs": 2, "steps": 21}),
        ("sweep", {"points": 2, "runs": 1, "figure": "peak_infected"}),
        ("fit", {"start": "1978-01-24", "population": 800}),
        ("lessons", {"lesson": "threshold", "guess": 2}),
    ],
)  # fmt: skip
@pytest.mark.sampled(2)
def test_every_widget_carries_its_value_in_every_rerun(page, query):
    """A widget whose script comes late misses a value that was sent only once, and shows its default."""
    app = visit(page, {f"{page}-{fold}": True for fold in (*FOLDS, "Choose people")}, **query).run()
    kinds = (*KINDS, "text_input", "text_area", "radio", "multiselect", "segmented_control")
    widgets = [each for kind in kinds for each in getattr(app, kind) if not each.proto.set_value]
    assert widgets and not app.error
    for widget in widgets:
        default = widget.proto.default
        if widget.type in ("selectbox", "radio"):
            assert default == widget.index, widget.key
        elif hasattr(widget, "options"):
            values = widget.value if isinstance(widget.value, list | tuple) else [widget.value]
            shown = [widget.format_func(each) for each in values if each is not None]
            assert [widget.options[int(at)] for at in default] == shown, widget.key
        else:
            assert default == widget.value, widget.key


def test_a_host_that_turns_error_details_on_still_shows_visitors_no_traceback():
    st.set_option("client.showErrorDetails", "full")
    with patch("epiexp.ui.pages.home.outbreak", side_effect=KeyError("secret")):
        (shown,) = AppTest.from_file(APP, default_timeout=120).run().exception
    assert "secret" not in shown.message and not shown.stack_trace
