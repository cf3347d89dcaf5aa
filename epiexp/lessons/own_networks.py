"""A network that a lesson holds in its own text.

Its format is fixed, where `read_network` guesses, so that a lesson gives the same runs in every release.
"""

import csv
import io
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from epiexp.core.errors import InputError, invalid_value, quoted
from epiexp.core.parameters import Switch
from epiexp.networks.network import Network, as_weight
from epiexp.readers.networks.attributes import typed

MAX_PEOPLE, MAX_LINKS, MAX_COLUMNS = 1_000, 10_000, 20
_KEYS = ("links", "people", "directed")


class LessonNetwork(Network):
    """A lesson's own network. Pictures are cached by the repr of their step, so the repr tells it from any other."""

    def __repr__(self) -> str:
        return f"<Network {self.digest.hex()}>"


def network_from(table: object) -> Network:
    """Build a network from its table in a lesson."""
    if not isinstance(table, dict) or "links" not in table or not set(table) <= set(_KEYS):
        raise InputError("a network needs links, may have people and directed, and has no other key")
    links, (header, *people) = _rows("links", table["links"]), _rows("people", table.get("people", "")) or [["name"]]
    if odd := [row for row in links if len(row) not in (2, 3) or len(row) != len(links[0]) or not all(row)]:
        raise invalid_value(
            "each line of links", ",".join(odd[0]), "two names with a comma, and a weight in all or none"
        )
    if odd := [row for row in people if len(row) != len(header)]:
        raise invalid_value("each line of people", ",".join(odd[0]), f"like the first, {quoted(','.join(header))}")
    listed = [row[0] for row in people]
    if len(set(listed)) < len(listed) or not all(listed):
        raise InputError("each line of people must begin with a name that no other has")
    if len(header) > MAX_COLUMNS:
        raise InputError(f"people may have up to {MAX_COLUMNS} columns")
    names = tuple(dict.fromkeys([*listed, *(name for row in links for name in row[:2])]))
    _refuse_if_large(len(names), len(links))
    if not names:
        raise InputError("a network needs at least one person")
    positions = {name: at for at, name in enumerate(names)}
    sources, targets = (np.array([positions[row[end]] for row in links], int) for end in (0, 1))
    network = LessonNetwork.from_links(
        len(names),
        sources,
        targets,
        directed=Switch(False, label="", help="").check("directed", table.get("directed", False)),
        names=names,
        weights=np.array([as_weight(row[2]) for row in links]) if links and len(links[0]) == 3 else None,
    )
    unlisted = [""] * (len(names) - len(people))
    attributes = {key: [row[at] for row in people] + unlisted for at, key in enumerate(header) if at}
    return replace(network, attribute_values=typed(attributes, names))


def table_of(network: Network, attributes: Collection[str], *, weighted: bool) -> dict[str, object]:
    """Write a network as a lesson holds it. It keeps only what a step uses, since a link shows it to everyone."""
    _refuse_if_large(network.nodes, len(network.ends()[0]))
    ends = [network.name_of(each) for each in network.ends()]
    weights = [[f"{each!r}".removesuffix(".0") for each in network.link_weights().tolist()]] if weighted else []
    columns = [network.name_of(np.arange(network.nodes)), *(network.attribute_values[key] for key in attributes)]
    table: dict[str, object] = {
        "people": _as_csv([["name", *attributes], *zip(*columns, strict=True)]),
        "links": _as_csv(zip(*ends, *weights, strict=True)),
    }
    return table | ({"directed": True} if network.directed else {})


def networks_from(tables: object) -> Mapping[str, Network]:
    if not isinstance(tables, dict):
        raise InputError("each network begins with a line such as [networks.mine]")
    return {name: network_from(table) for name, table in tables.items()}


def _refuse_if_large(people: int, links: int) -> None:
    if people > MAX_PEOPLE or links > MAX_LINKS:
        raise InputError(
            f"A lesson holds a network of up to {MAX_PEOPLE:,} people and {MAX_LINKS:,} links. This one has "
            f"{people:,} and {links:,}."
        )


def _rows(key: str, text: object) -> list[list[str]]:
    try:
        if isinstance(text, str):
            rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
            return [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    except csv.Error:
        pass
    raise invalid_value(key, text, "lines of text, with commas between their parts")


def _as_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
