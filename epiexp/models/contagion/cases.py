"""Guess from a rule's transitions which of its states are infected, and which of those are infectious."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from epiexp.models.contagion.transitions import Transition


class CaseStates(NamedTuple):
    """The states in which a person counts as a case, and those of them in which they pass it on."""

    infected: Collection[str]
    infectious: tuple[str, ...]


def guess_case_states(states: Sequence[str], transitions: Sequence[Transition]) -> CaseStates:
    """Follow the transitions that spread: those that lead a person into a state that they name after `by` or `if`.

    The first of `states` is the starting state.
    """
    start, by_contact = states[0], [each for each in transitions if each.contact_states]
    unaided = unaided_moves(start, transitions)
    infected: set[str] = set()
    infectious: list[str] = []
    for source in distinct([*_in_order_of_reach(start, transitions), *states]):
        if source in infected:  # what happens between cases, such as tracing, spreads nothing
            continue
        for each in (each for each in by_contact if each.source == source and each.target != start):
            named = [state for state in each.contact_states if state != start]
            if way := {state for end in named for state in _between(each.target, end, unaided)}:
                infected |= way | set(named)
                infectious += named

    out_of_start = [each for each in by_contact if each.source == start]
    if not infectious:  # nothing spreads, so the first cases alone pass it on
        infectious = [state for each in out_of_start for state in each.contact_states]
        return CaseStates({*infectious, *(each.target for each in out_of_start)}, distinct(infectious))
    silent = {
        each.target
        for each in out_of_start
        if each.kind == "contact"
        and set(each.contact_states) <= set(infectious)
        and reachable([each.target], transitions).isdisjoint([start, *infected])
    }
    return CaseStates(infected | silent, distinct(infectious))


def unaided_moves(start: str, transitions: Iterable[Transition]) -> list[Transition]:
    """The transitions that need no contact, and neither leave nor enter the starting state."""
    return [each for each in transitions if not each.contact_states and start not in (each.source, each.target)]


def reachable(states: Iterable[str], transitions: Sequence[Transition]) -> set[str]:
    """These states, and those that the transitions lead to from them."""
    reached = set(states)
    while further := {each.target for each in transitions if each.source in reached} - reached:
        reached |= further
    return reached


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _in_order_of_reach(start: str, transitions: Sequence[Transition]) -> list[str]:
    """The states that a person can pass through, the nearest to the start first, however the lines are ordered."""
    reached = [start]
    for state in reached:
        reached += [each.target for each in transitions if each.source == state and each.target not in reached]
    return reached


def _between(first: str, last: str, transitions: Sequence[Transition]) -> set[str]:
    """The states on the ways from one state to another, both included. There are none if there is no way."""
    before_last = [each for each in transitions if each.source != last]
    return {state for state in reachable([first], before_last) if last in reachable([state], before_last)}
