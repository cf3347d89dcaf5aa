"""Real networks on a model's page: an upload, or one that NetworkX ships."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import streamlit as st

from epiexp.charts.degrees import degree_distribution
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Parameter, Switch
from epiexp.core.scenario import Scenario
from epiexp.networks.kinds import NetworkChoice
from epiexp.readers.examples import EXAMPLES, example
from epiexp.readers.network import DIRECTED, NetworkFile, read_network
from epiexp.ui.controls.settings import Settings, wired
from epiexp.ui.controls.text import plain
from epiexp.ui.controls.uploads import TEXT_OPTIONS, Upload, uploaded, uploader
from epiexp.ui.controls.widgets import control, controls
from epiexp.ui.frame import display
from epiexp.ui.frame.layout import NothingYetError, folded

FILE = "file"
_REAL = {name: each.title for name, each in EXAMPLES.items()} | {FILE: "Your own file…"}


def network_option(model: type[Scenario]) -> dict[str, Parameter[object]]:
    """The model's kinds of network, if it has any, and the real ones."""
    kinds = model.parameters().get("network")
    return {"network": replace(kinds, options={**kinds.options, **_REAL})} if isinstance(kinds, NetworkChoice) else {}


def is_real(settings: Settings) -> bool:
    return "network" in settings.parameters and settings["network"] in _REAL


def network_controls(settings: Settings) -> None:
    controls(settings, "network")
    if settings["network"] != FILE:
        return
    uploader("network", "Network file", "An edge list, a matrix, xlsx, GraphML, GEXF, GML, Pajek or Matrix Market.")
    if upload := uploaded("network"):
        with suppress(InputError):  # which is shown in place of the results
            network = real_network(settings)
            if network.columns:
                _column_controls(settings, upload, network)
            one_way = Switch(False, label="Directed", unit="links run one way", help=DIRECTED.help)
            upload.control(settings, "directed", one_way, network.directed)
        folded(settings, "Reading the file", lambda _: _reading_controls(settings, upload))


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
    ends = " to ".join(map(repr, network.columns))
    origin = f"From {source.credit}, as shipped with NetworkX." if source else f"Format: {network.format}."
    lines = [f"{origin} {ends and f'Links run from {ends}.'}", *network.warnings]
    st.markdown("\n".join(f"- {plain(line)}" for line in lines))


def reading_notes(network: NetworkFile) -> list[str]:
    """The guesses that a visitor should check before trusting any result."""
    return [note for note in network.warnings if "read as" in note or "lack one end" in note]


def real_network(settings: Settings) -> NetworkFile:
    if settings["network"] != FILE:
        return example(str(settings["network"]))
    if upload := uploaded("network"):
        return upload.read(read_network, "columns", "weight_column", "directed")
    raise NothingYetError("Upload a network with the controls, or pick another kind. A link does not carry a file.")


def _column_controls(settings: Settings, upload: Upload, network: NetworkFile) -> None:
    names = {name: name for name in network.all_columns}

    def change(end: int, name: str) -> None:
        ends = list(network.columns)
        ends[1 - end] = ends[end] if name == ends[1 - end] else ends[1 - end]  # picking the other end swaps them
        ends[end] = name
        upload.options["columns"] = tuple(ends)
        if upload.options.get("weight_column") in ends:
            del upload.options["weight_column"]

    for end, label in enumerate(("From column", "To column")):
        choice = Choice("", names, label=label, help="The column that names this end of each link.")
        control(settings, f"file-end-{end}", choice, network.columns[end], partial(change, end))
    if others := {name: name for name in names if name not in network.columns}:
        weights = Choice(None, others, label="Weight column", help="The column that says how strong each link is.")
        upload.control(settings, "weight_column", weights)


def _reading_controls(settings: Settings, upload: Upload) -> None:
    def renumber(text: str) -> None:
        upload.options["columns"] = tuple(part.strip() for part in text.split(",")) if text.strip() else None

    for name, parameter in TEXT_OPTIONS.items():
        upload.control(settings, name, parameter)
    state = wired(
        settings, "file-columns", ",".join(cast(tuple[str, ...], upload.options.get("columns") or ())), renumber
    )
    st.text_input("Columns", placeholder="Detected", help="Two names or numbers, such as 2,3.", **state)
