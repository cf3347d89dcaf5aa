"""Simulate the investors with NDlib's `SIRModel`, the reference that our engine is checked against."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import networkx as nx
import numpy as np

from epiexp.core.arrays import Integers
from epiexp.core.progress import Progress

MAX_LINKS = 5_000_000
"""NetworkX needs about 200 bytes a link."""

_global_generator = threading.Lock()


@contextmanager
def _drawing_from(private: np.random.RandomState) -> Iterator[None]:
    """Lend our state to NumPy's global generator, which NDlib seeds and draws from, for one thread at a time."""
    with _global_generator:
        original = np.random.get_state()  # noqa: NPY002
        np.random.set_state(private.get_state())  # noqa: NPY002
        try:
            yield
        finally:
            private.set_state(np.random.get_state())  # noqa: NPY002
            np.random.set_state(original)  # noqa: NPY002


def spread_in_ndlib(
    graph: nx.Graph,
    tau: float,
    gamma: float,
    steps: int,
    cases: Integers,
    immunized: Integers,
    rng: np.random.Generator,
    progress: Progress,
) -> Integers:
    """Simulate a run, and count the susceptible, infected and recovered people. Shape (steps + 1, 3)."""
    from ndlib.models.epidemics import SIRModel  # slow to import, and rarely wanted
    from ndlib.models.ModelConfig import Configuration

    settings = Configuration()
    settings.add_model_parameter("beta", tau)  # NDlib's name for the probability per link
    settings.add_model_parameter("gamma", gamma)
    settings.add_model_initial_configuration("Infected", cases.tolist())
    settings.add_model_initial_configuration("Removed", immunized.tolist())

    private = np.random.RandomState()
    with _drawing_from(private):
        model = SIRModel(graph, seed=int(rng.integers(2**32)))
        model.set_initial_status(settings)

    counts = np.empty((steps + 1, 3), np.int64)
    for step in range(steps + 1):
        with _drawing_from(private):
            in_state = model.iteration(node_status=False)["node_count"]
        counts[step:] = in_state[0], in_state[1], in_state[2] - len(immunized)
        progress(step / steps)
        if not in_state[1]:
            break
    return counts
