"""Finding people by the names or numbers that a user gives."""

import difflib
import re
from collections.abc import Hashable
from itertools import islice

from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Option
from epiexp.networks.network import Network

MAX_COMPARED = 30_000
"""The most names that are searched for a suggestion, since each comparison takes some microseconds."""


def position(field: str, person: Hashable, network: Network | int, *, suggest: bool) -> int:
    """Find the node that a user's name or number stands for, or raise an InputError that names `field`.

    `network` is a `Network`, or the number of people in a generated one.
    A URL or a flag can only give text, so "33" also finds the name 33.
    """
    text = "" if isinstance(person, bool) or (isinstance(person, int) and abs(person) > 1e30) else str(person)
    if isinstance(network, Network) and network.names:
        if not isinstance(person, bool) and person in network.positions:
            return network.positions[person]
        if text in network.positions:
            return network.positions[text]
        suggestion = f" {_suggest_names(text, network)}" if suggest else ""
        raise InputError(Option(field), f" names {quoted(person)}, who is not in the network.{suggestion}")
    people = network if isinstance(network, int) else network.nodes
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) >= people:
        raise InputError(
            Option(field),
            f" names {quoted(person)}, but people in a generated network go by number, from 0 to {people - 1:,}.",
        )
    return int(text)


def _suggest_names(text: str, network: Network) -> str:
    """Write a sentence that offers the names nearest to `text`, or some examples if none is near."""
    wanted, names = text[:100].casefold(), {str(name).casefold(): name for name in network.names or ()}
    compared = names if len(names) <= MAX_COMPARED else (name for name in names if name[:1] == wanted[:1])
    near = difflib.get_close_matches(wanted, list(islice(compared, MAX_COMPARED)), 3)
    near += islice((name for name in names if wanted and wanted in name and name not in near), 3)
    shown = ", ".join(quoted(names[name]) for name in near[:3] or islice(names, 3))
    return f"The nearest names are {shown}." if near else f"Its names are like {shown}."
