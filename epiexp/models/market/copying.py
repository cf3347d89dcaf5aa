"""Draw which traders copy whose memes in a step, without a random number for every link.

Let each link fire as a Poisson process at the rate w = −ln(1 − p). It then fires within a step with the copy
probability p, and if one of a receiver's firings wins at random, each link wins in proportion to its w.
That can be drawn from either end of the links. Both ways have the same distribution.
"""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import sparse

from epiexp.core.arrays import Floats, Integers
from epiexp.core.caching import cached_property
from epiexp.networks.network import Network

Copies = tuple[Integers, Integers, Floats]
"""The copies' senders, receivers and uniform numbers for their errors, each of shape (copies,), in order of arrival."""
T = TypeVar("T", bound=np.generic)

MAX_UNSORTED = 150
"""Above this many numbers, `_pick` is quicker if it searches for them in sorted order."""


class CopySampler:
    """The base class for sampling who copies whose meme in a step, on the networks of a batch of runs.

    Traders are numbered consecutively across the runs.
    """

    def __init__(self, networks: Sequence[Network], rngs: Sequence[Generator]) -> None:
        self.networks, self.rngs = networks, rngs
        self.traders = networks[0].nodes


class ReceiverSampler(CopySampler):
    """A sampler in which each receiver weighs all its incoming links.

    Its cost grows with the links, which suits sparse networks.
    """

    def __init__(self, networks: Sequence[Network], rngs: Sequence[Generator]) -> None:
        super().__init__(networks, rngs)
        matrices = [network.adjacency for network in networks]
        # A large network is alone in its batch, and `block_diag` would take several times its memory for nothing.
        incoming = matrices[0].tocsc() if len(matrices) == 1 else sparse.block_diag(matrices, "csc")
        self.first_link, self.senders = incoming.indptr.astype(np.int64), incoming.indices.astype(np.int64)
        self.last_link = self.first_link[1:] - 1
        self.cumulative = np.zeros(len(self.senders) + 1)
        self._uniforms = _uniforms_in_blocks(rngs, self.traders)

    def draw_copies(self, weights: Floats) -> Copies:
        link_ends = np.add.accumulate(weights[self.senders], out=self.cumulative[1:])
        edges = self.cumulative[self.first_link]
        fires, errors = next(self._uniforms)
        log_no_copy = edges[:-1] - edges[1:]
        chances = -np.expm1(log_no_copy)
        receivers = (fires < chances).nonzero()[0]
        # A uniform number below the chance, divided by that chance, is uniform again, so it also picks the link.
        which = fires[receivers] / chances[receivers]
        links = link_ends.searchsorted(edges[receivers] - which * log_no_copy[receivers], "right")
        links = np.minimum(links, self.last_link[receivers])  # Rounding could pick the next receiver's link.
        return self.senders[links], receivers, errors[receivers]


class SenderSampler(CopySampler):
    """A sampler in which each sender fires along random outgoing links.

    Its cost grows with the firings, which in a dense network are far fewer than the links.
    """

    def __init__(self, networks: Sequence[Network], rngs: Sequence[Generator]) -> None:
        super().__init__(networks, rngs)
        self.degree = np.concatenate([network.out_degree for network in networks], dtype=float)
        self.first_link = (self.degree.cumsum() - self.degree).astype(np.int64)
        self.receivers = np.concatenate(
            [network.adjacency.indices + np.int32(run * self.traders) for run, network in enumerate(networks)]
        )
        self.max_firings = [network.adjacency.nnz / 8 for network in networks]

    def draw_copies(self, weights: Floats) -> Copies:
        rates = weights * self.degree
        firings, uniforms, drawn_by_receiver = [], [], []
        for run, rng in enumerate(self.rngs):
            first, last = run * self.traders, (run + 1) * self.traders
            cumulative = np.add.accumulate(rates[first:last])
            total = cumulative.item(-1)
            if total > self.max_firings[run]:
                senders, receivers, errors = self._receiver_samplers[run].draw_copies(weights[first:last])
                drawn_by_receiver.append((senders + first, receivers + first, errors))
                total = 0
            run_uniforms = rng.random((3, rng.poisson(total)))
            firings.append(_pick(cumulative, run_uniforms[0]) + first)
            uniforms.append(run_uniforms)
        senders, all_uniforms = _joined(firings), _joined(uniforms)
        which, errors = all_uniforms[1], all_uniforms[2]
        links = self.first_link[senders] + (which * self.degree[senders]).astype(np.int64)
        receivers = self.receivers[links].astype(np.int64)
        if drawn_by_receiver:
            senders, receivers, errors = map(
                np.concatenate, zip((senders, receivers, errors), *drawn_by_receiver, strict=True)
            )
        return senders, receivers, errors

    @cached_property
    def _receiver_samplers(self) -> list[ReceiverSampler]:
        return [ReceiverSampler([network], [rng]) for network, rng in zip(self.networks, self.rngs, strict=True)]


def _pick(cumulative: Floats, uniforms: Floats) -> Integers:
    """Pick an index for each uniform number, in proportion to the weights that `cumulative` adds up."""
    points = uniforms * cumulative.item(-1)
    if len(points) <= MAX_UNSORTED:
        return cumulative.searchsorted(points, "right")
    # A rough order is enough, and NumPy sorts 16-bit keys in linear time.
    order = (uniforms * 2.0**16).astype(np.uint16).argsort(kind="stable")
    picked = np.empty_like(order)
    picked[order] = cumulative.searchsorted(points[order], "right")
    return picked


def _joined(parts: list[NDArray[T]]) -> NDArray[T]:
    """Concatenate the runs' arrays along their last axis. A single one is not copied."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


def _uniforms_in_blocks(rngs: Sequence[Generator], traders: int) -> Iterator[tuple[Floats, Floats]]:
    """Yield two uniform numbers for each trader at each turn, drawn 16 turns at a time."""
    while True:
        block = _joined([rng.random((16, 2, traders)) for rng in rngs])
        yield from zip(block[:, 0], block[:, 1], strict=True)
