"""The page that each model fills in: a sentence, a choice of views, controls, and ways to compare and share."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from itertools import filterfalse
from typing import cast

import streamlit as st

from epiexp.analysis.sweeping.ranges import range_after_fit
from epiexp.core.changes import MAX_LENGTH, write_changes
from epiexp.core.errors import InputError
from epiexp.core.messages import Message, is_doubt
from epiexp.core.parameters import Parameters, as_text
from epiexp.core.scenario import SHOWN_RUN, Scenario
from epiexp.models.catalogue import MODELS, model_of
from epiexp.models.model import Model, R, S
from epiexp.models.networked.model import NetworkModel
from epiexp.models.networked.result import NetworkResult
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.models.result import Result
from epiexp.readers.networks.reader import NetworkFile
from epiexp.ui.controls import widgets
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display, doubts, layout
from epiexp.ui.frame.navigation import link_to
from epiexp.ui.frame.on_screen import OnScreenOptions
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.hosting.simulations import refuse_if_long
from epiexp.ui.model_page import chosen_people, from_fit, own_network, pinning, to_lesson
from epiexp.ui.model_page.downloads import main_table_download
from epiexp.ui.model_page.groups import group_by_control
from epiexp.ui.model_page.network_state import NetworkPageState
from epiexp.ui.model_page.people import people
from epiexp.ui.model_page.sharing import offer_to_share
from epiexp.ui.model_page.state import PageState
from epiexp.ui.model_page.views import PageTab, V, kinds, stage_with_caption

MAX_VIEWS = 5
"""Past so many buttons, the view of a real network shares that of the networks."""
STANDARD_VIEWS: dict[str, PageTab[PageState[Scenario, Result[Scenario]]]] = {
    "curves": PageTab("Curves", stage_with_caption, staged=True)
}
NETWORK_VIEWS: dict[str, PageTab[NetworkPageState[NetworkScenario, NetworkResult[NetworkScenario]]]] = {
    "curves": PageTab("Outbreak", stage_with_caption, staged=True),
    "kinds": PageTab("Networks", kinds, staged=True),
    "people": PageTab("People", people),
}


def every_control(settings: Settings) -> None:
    scenario = MODELS[settings.page].scenario
    has_people = issubclass(scenario, NetworkScenario)
    for name in scenario.parameters():
        if name == "network":
            own_network.network_controls(settings, chosen_people.NETWORK_RESET if has_people else {})
        elif has_people and name == "weighted":
            own_network.weights_control(settings)
            group_by_control(settings)
        elif has_people and name == "immunized":
            chosen_people.immunized_controls(settings)
        elif not has_people or name not in chosen_people.WITH_OWN_CONTROLS:
            widgets.controls(settings, name)
    if has_people:
        layout.lazy_expander(settings, "Choose people", chosen_people.people_controls)
    widgets.controls(settings, "runs")
    widgets.seed_control(settings)


def model_page(
    model: Model[S, R],
    *,
    panel: Callable[[Settings], None] = every_control,
    views: Mapping[str, PageTab[V]] | None = None,
    options: Parameters | None = None,
    without: Collection[str] = (),
    state: type[V] | None = None,
    presets: Mapping[str, Mapping[str, object]] | None = None,
) -> None:
    """Draw a model's page. With the model alone, it has every control and the standard views.

    `views` has each view by its name in the URL. `options` are further settings of the page,
    and `without` names those that it leaves out. `state` is for a page with remarks or hints of its own.
    `presets` replace the model's in a link, if they set the page's options too.
    """
    scenario, title = model.scenario, model.title
    real_networks = own_network.network_option(scenario)
    on_network = isinstance(model, NetworkModel)
    state_class = state or cast(type[V], NetworkPageState if on_network else PageState)
    shown = dict(views or cast(Mapping[str, PageTab[V]], NETWORK_VIEWS if on_network else STANDARD_VIEWS))
    if real_networks:
        shown["file"] = PageTab("Your network", lambda page: own_network.what_was_read(page.settings))
    declared = (
        scenario.parameters()
        | scenario.run_parameters()
        | {"shown_run": SHOWN_RUN}
        | scenario.chart_parameters
        | real_networks
        | OnScreenOptions.parameters()
    )
    declared = {name: each.for_page() for name, each in (declared | dict(options or {})).items() if name not in without}
    fields = {name: declared[name] for name in declared if name in scenario.parameters()}
    pin = pinning.PinParameter(None, fields, label="Pin", help="", longest=MAX_LENGTH)
    declared |= {"pin": pin} | layout.view_parameter(shown)
    settings = Settings(model.name, declared, presets or scenario.presets, model.opening_settings, scenario)
    settings.until_changed = OnScreenOptions.parameters()
    if not own_network.is_real(settings):
        shown.pop("file", None)
    state_class.prepare(model, settings)
    shown = {name: tab for name, tab in shown.items() if not tab.applies or tab.applies(settings.of(NetworkScenario))}
    settings.limit_to("view", [*shown, "share"])
    if len({tab.group or tab.label for tab in shown.values()}) > MAX_VIEWS:
        shown["kinds"] = shown["kinds"]._replace(label="Compared", group=shown["kinds"].label)
        shown["file"] = shown["file"]._replace(group=shown["kinds"].group)
    in_order = sorted(shown, key=lambda name: name != model.opening_view)
    labels, groups = {name: shown[name].label for name in in_order}, {name: shown[name].group for name in shown}

    def controls(settings: Settings) -> None:
        panel(settings)
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="panel-end"):
            st.button("Reset", on_click=settings.reset)
            with suppress(InputError):  # The error is shown in place of the results.
                page = state_class(model, settings)
                refuse_if_long(page.recipe)
                main_table_download(page)
                _link_to_sweep(settings, page.scenario)

    def pin_button() -> None:
        can_pin = settings.view == "share" or shown[settings.view].staged
        pinning.pin_button(settings, state_class.as_shown(settings), can_pin=can_pin)

    with (
        layout.page(settings, title, pin_button),
        layout.beside_controls(settings, title, controls, shown[settings.view].orientation or model.orientation),
    ):
        page, view = state_class(model, settings), shown[settings.view]
        refuse_if_long(page.recipe)
        page.words, remarks = st.container(), st.container(gap="xxsmall")
        # The view goes first, to refuse its work at once if it is too much.
        with layout.open_view(settings, labels, groups, view.menu):
            view.draw(page)
        if page.upload:
            share_content().caveat = "A link does not carry your file, and the code looks for it in the current folder."
        if page.picture:
            offer_to_share(page, page.picture)
        else:
            with page.words:
                display.sentence(page.finding or model.sentence(page.charted, **page.recipe.chart))
        with remarks:
            _remarks(page)


def _remarks(page: PageState[S, R]) -> None:
    if page.upload and isinstance(network := getattr(page.scenario, "network", None), NetworkFile):
        st.caption(escape_markdown(network.reading))
    if page.upload:
        doubts.first_doubt(page.upload, [note for note in page.notes if isinstance(note, Message)])
    for note in (*filterfalse(is_doubt, page.notes), *(page.picture or page.charted).notes):
        st.info(escape_markdown(note))
    if hint := page.hint():
        reason, label, changes = hint
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="hint"):
            st.markdown(f":material/info: {reason}", width="stretch")
            st.button(label, size="small", on_click=page.settings.change, kwargs=dict(changes))
    from_fit.remarks(page.settings)
    page.remarks()
    if not (pinned := page.pin_as_shown(page.settings)):
        if page.picture and to_lesson.is_writing():
            st.caption("For a step of your lesson, set up the state before, press **Pin**, and then change something.")
        return
    if page.picture and page.spec.pinned:
        since = pinning.what_changed(page.model.scenario, pinned, page.as_shown(page.settings))
        what = " the numbers" if page.spec.view.panels == "network" else ""
        with st.container(key="since-pin", horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(since or f"Pinned. Now change something, and compare{what}.", width="content")
            to_lesson.add_button(page.settings, page.spec)
    else:
        st.caption("This view does not draw the pin.")


def _link_to_sweep(settings: Settings, scenario: Scenario) -> None:
    values = scenario.non_defaults()
    if own_network.is_real(settings):  # The link gives a real network by name, and that sets the size.
        values["network"] = settings["network"]
        values.pop(scenario.size_field, None)
    query = {"model": scenario.name, "base": write_changes(values, scenario.parameters())}
    if own := scenario.own_parameters(vars(scenario)):
        query |= {"x": next(iter(own)), "y": "none"}
    if metric := model_of(scenario).sweep_metric(scenario, settings.values()):
        query["figure"] = metric
    for axis, name in zip("xy", () if own else model_of(scenario).default_sweep, strict=False):
        query |= {end: as_text(value) for end, value in range_after_fit(type(scenario), values, axis, name).items()}
    link_to("sweep", "Sweep this scenario", query)
