"""Real networks on a model's page: an upload, or one that NetworkX ships."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import cast

import numpy as np
import streamlit as st

from epiexp.charts.degrees import degree_distribution
from epiexp.charts.network_layout import neighbourhood
from epiexp.charts.thumbnail import network_thumbnail
from epiexp.core.errors import InputError, TablePreview
from epiexp.core.messages import Message, Option
from epiexp.core.parameters import Names, Parameter, Switch
from epiexp.core.scenario import Scenario
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.networks import layouts
from epiexp.networks.group_parameters import Matrix
from epiexp.networks.kinds import LABELS, NetworkChoice
from epiexp.networks.network import Network
from epiexp.networks.populations import AGES, AGES_LABEL
from epiexp.readers.networks.examples import EXAMPLES, example
from epiexp.readers.networks.reader import NetworkFile, read_network
from epiexp.readers.options import DIRECTED, NETWORK, NO_COLUMN, NOT_LINKS, SHAPE
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import TEXT_OPTIONS, Upload, keep, uploaded, uploader
from epiexp.ui.controls.widgets import control, controls, matching_preset
from epiexp.ui.frame import display, doubts
from epiexp.ui.frame.layout import MissingInputError, lazy_expander
from epiexp.ui.frame.navigation import PAGES
from epiexp.ui.frame.roles import column_roles
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.model_page import contact_matrix
from epiexp.ui.model_page.pinning import pinned_settings

FILE = "file"
MAX_SKETCHED = 150
_READY = "ages"
_REAL = {name: each.title for name, each in EXAMPLES.items()} | {FILE: "Your own file…"}


def network_option(model: type[Scenario]) -> dict[str, Parameter[object]]:
    """Return the model's `network` parameter with the real networks added to its options, or nothing if it has none."""
    kinds = model.parameters().get("network")
    return {"network": replace(kinds, options={**kinds.options, **_REAL})} if isinstance(kinds, NetworkChoice) else {}


def is_real(settings: Settings) -> bool:
    return "network" in settings.parameters and settings["network"] in _REAL


def network_controls(settings: Settings, reset: Mapping[str, object] | None = None) -> None:
    """Draw the menu of networks, and a file's controls. `reset` has the settings that a change of network resets."""
    _network_menu(settings, reset or {})
    _track_file(settings, reset or {})
    if settings["network"] == "groups" and _has_groups(settings):
        contact_matrix.matrix_controls(settings)
    elif settings["network"] == FILE:
        _file_controls(settings, reset or {})


def _has_groups(settings: Settings) -> bool:
    return "contact_matrix" in settings.parameters


def _network_menu(settings: Settings, reset: Mapping[str, object]) -> None:
    """Draw the menu. The ready population is no value of `network`, and shows as chosen while its settings are."""

    def choose(name: object) -> None:
        if name == _READY:
            sizes, matrix = cast(contact_matrix.Sizes, AGES["group_sizes"]), cast(Matrix, AGES["contact_matrix"])
            contact_matrix.set_groups(settings, sizes, matrix, **{**reset, "network": "groups"})
        else:
            settings.change(**{**reset, "network": name})

    declared, shown = cast(NetworkChoice, settings.parameters["network"]), settings["network"]
    if _has_groups(settings):
        declared = replace(declared, options={**LABELS, _READY: AGES_LABEL, **declared.options})
        shown = matching_preset(settings, {_READY: AGES}) or shown
    control(settings, "network", declared, shown, choose)


def _file_controls(settings: Settings, reset: Mapping[str, object]) -> None:
    uploader(
        "network",
        "Network file",
        "A table of links or neighbours, a matrix, xlsx, JSON, GraphML, GEXF, GML, GDF, Pajek or Matrix Market.",
    )
    people = partial(uploader, "people", f"{NETWORK['people'].label} (optional)", NETWORK["people"].help)
    if not (upload := uploaded("network")):
        if uploaded("people"):
            people()
        return
    ends: Sequence[str]
    network: NetworkFile | None
    try:
        network = real_network(settings)
    except InputError as error:  # The error is shown in place of the results.
        network, head, ends, directed, is_matrix = None, error.head, (), False, False
        upload.offers[settings.page] = partial(_other_uses, settings, upload, reset, error.message)
    else:
        head, ends, directed = network.head, network.columns, network.directed
        is_matrix = bool(head and not head.names[0])  # A matrix's top left cell has no name.
        _other_uses(settings, upload, reset, Message(*(each for each in network.warnings if each.doubtful)))
    if head and head.names and not is_matrix:
        _column_roles(settings, upload, head, ends)
    if network:
        _show_reading(upload, network, with_rows=is_matrix or not head)
        if names := network.link_attributes:
            weights = replace(NETWORK["weight_column"], label="Weight")
            upload.picker(settings, "weight_column", weights, {NO_COLUMN: "None"} | {name: name for name in names})
    people()
    upload.sheet_picker(settings, head)
    if head and head.names:
        upload.control(settings, "shape", SHAPE)
    upload.control(settings, "directed", Switch(False, label=DIRECTED.label, help=DIRECTED.help), directed)
    lazy_expander(settings, "Reading the file", lambda _: _reading_controls(settings, upload))


def _other_uses(settings: Settings, upload: Upload, reset: Mapping[str, object], message: Message) -> None:
    """Offer to take a file for what a message says that it may be."""
    button = partial(st.button, size="small", type="primary")
    if Option("people") in message.parts and "this file as" in message:
        button("Use it as the table of people", on_click=_take_as_people, args=(upload,))
    if Option("contact_matrix") in message.parts and _has_groups(settings):
        button("Use it as a contact matrix", on_click=contact_matrix.take_file, args=(settings, upload, reset))
    if NOT_LINKS in message and button("Fit it as a series"):
        keep("network", None)
        keep("file", Upload(upload.name, upload.content))
        st.switch_page(PAGES["fit"], query_params={"source": "file"})


def _take_as_people(upload: Upload) -> None:
    keep("network", None)
    keep("people", Upload(upload.name, upload.content))


def _track_file(settings: Settings, reset: Mapping[str, object]) -> None:
    """Tell Share which of a file's people the link names. Clear those people, and a pin on the file, when it goes."""
    pinned = pinned_settings(settings) if "pin" in settings.parameters else None
    on_file = [each for each in (settings, pinned) if each and each["network"] == FILE]
    lists = [name for name, parameter in settings.parameters.items() if isinstance(parameter, Names)]
    chosen = (cast(Sequence[str], each[name]) for each in on_file for name in lists)
    share_content().names_in_link = list(dict.fromkeys(chain(*chosen)))
    if upload := uploaded("network"):
        changes = {**(reset if settings in on_file else {}), **({"pin": None} if pinned in on_file else {})}
        with suppress(InputError):  # A file that cannot be read must not claim the people that a link names.
            upload.read(read_network, NETWORK)
            upload.own(settings, changes)
            if people := uploaded("people"):
                people.resets[settings.page] = upload.resets[settings.page]


def has_weights(network: object) -> bool:
    """Whether a network has weights. Faulty ones count, so that a visitor who asks for them is told what is wrong."""
    return isinstance(network, Network) and (network.weights is not None or bool(network.weights_fault))


def weights_control(settings: Settings) -> None:
    with suppress(InputError):  # The error is shown in place of the results.
        if settings.of(NetworkScenario).weighted or (is_real(settings) and has_weights(real_network(settings))):
            controls(settings, "weighted", always=True)


def what_was_read(settings: Settings) -> None:
    network, source = real_network(settings), EXAMPLES.get(str(settings["network"]))
    summary = network.summary()
    display.metrics_row({
        "Nodes": (f"{network.nodes:,}", "Everyone in the network, with a link or not."),
        "Links": (f"{network.links:,}", "Distinct pairs of different nodes, whatever the direction."),
        "Mean degree": (f"{network.mean_degree:,.1f}", "How many others a node reaches, on average."),
        "Pieces": (f"{summary['components']:,}", "Parts with no link between them."),
        "Direction": ("One way" if network.directed else "Both ways", "How things travel along a link."),
    })  # fmt: skip
    alt = f"Nodes have from {network.out_degree.min():,} to {network.out_degree.max():,} links."
    display.show(degree_distribution(network), alt, "degrees-chart")
    st.markdown(escape_markdown(f"From {source.credit}, as shipped with NetworkX." if source else network.reading))
    doubts.folded(network.warnings)
    if not source:
        display.first_rows(_first_rows(network))
    links = partial(network.table, weighted=network.weights is not None)
    display.large_csv_button("links", links, "Download the links", 9 * network.links)  # Names cost more than numbers.


def real_network(settings: Settings, file: NetworkFile | None = None) -> NetworkFile:
    """Return the example network that the settings name, or else `file`, or else the session's upload."""
    if settings["network"] != FILE:
        return example(str(settings["network"]))
    if file:
        return file
    if upload := uploaded("network"):
        return upload.read(read_network, NETWORK)
    raise MissingInputError("Upload a network with the controls, or pick another kind. A link does not carry a file.")


def _show_reading(upload: Upload, network: NetworkFile, *, with_rows: bool) -> None:
    """Show a thumbnail of the network, below its first rows if those are not shown with their roles."""
    head, thumbnail, caption = upload.remember("thumbnail", network, lambda: (_first_rows(network), *_sketch(network)))
    if with_rows:
        display.first_rows(head, 3)
    st.image(thumbnail, width="stretch", alt=f"The network that was read: {caption}")
    st.caption(caption)


def _first_rows(network: NetworkFile) -> TablePreview:
    """Return the first rows of the file's table, or its first links if the file is not a table."""
    if network.head:
        return network.head
    columns = {"source": "From", "target": "To"}
    cells = [map(str, network.name_of(ends[:5])) for ends in network.ends()]
    if network.weights is not None:
        columns["weight"] = "Weight"
        cells.append(map("{:g}".format, network.link_weights()[:5]))
    return TablePreview(list(columns), list(zip(*cells, strict=True)), roles=list(columns.values()))


def _sketch(network: NetworkFile) -> tuple[str, str]:
    """Return a network's thumbnail and caption. A large network is cut to its best-connected node's neighbourhood."""
    part: Network = network
    caption = f"{network.nodes:,} nodes and {network.links:,} links."
    if network.nodes > MAX_SKETCHED:
        part = network.among(neighbourhood(network, np.empty(0, int))[:MAX_SKETCHED])
        caption += f" The picture shows {part.nodes} of the nodes."
    return network_thumbnail(part, layouts.spring(part)), caption


def _column_roles(settings: Settings, upload: Upload, head: TablePreview, ends: Sequence[str]) -> None:
    """Let the columns of sources, targets and weights be chosen. `ends` are the two that were read, if any."""
    names = head.names
    ends = ends or [each for each in cast(Sequence[str], upload.options.get("columns") or ()) if each in names]

    def assign(name: str, role: str) -> None:
        if role not in ("From", "To"):
            upload.options["weight_column"] = name if role == "Weight" else NO_COLUMN
            return
        end = role == "To"
        other = ends[not end] if len(ends) == 2 else None
        # Picking the column of the other end swaps the two ends.
        other = ends[end] if other == name else other or next(each for each in names if each != name)
        upload.options["columns"] = (other, name) if end else (name, other)
        if upload.options.get("weight_column") == name:
            upload.options["weight_column"] = None

    offered = {"From": False, "To": False} | ({"Weight": True} if len(names) > 2 else {})
    chosen = dict(zip(ends, ("From", "To"), strict=False)) | {str(upload.options.get("weight_column")): "Weight"}
    if len(names) > 1:
        column_roles(settings, upload, head, ("columns", "weight_column"), offered, assign, chosen=chosen)


def _reading_controls(settings: Settings, upload: Upload) -> None:
    def renumber(text: str) -> None:
        upload.options["columns"] = tuple(part.strip() for part in text.split(",")) if text.strip() else None

    for name, parameter in TEXT_OPTIONS.items():
        upload.control(settings, name, parameter)
    typed, declared = (
        ",".join(map(str, cast(Sequence[object], upload.options.get("columns") or ()))),
        NETWORK["columns"],
    )
    state = bind_widget(settings, "file-columns", typed, renumber)
    st.text_input(declared.label, typed, placeholder="Detected", help=declared.help, **state)
