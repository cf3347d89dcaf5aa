"""Dense links that stay within blocks of people, stored as bits.

Where a fixed share of all pairs is linked, a sparse matrix grows with the square of a block. So do the
bits, but 64 of them are tested at once, and that keeps a school ten times as large affordable.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epiexp.core.arrays import Booleans

Words = NDArray[np.uint64]
WORD_BITS = 64


def pack(flags: Booleans) -> Words:
    """Pack booleans into 64-bit words along the last axis, whose length must be a multiple of 64."""
    return np.ascontiguousarray(np.packbits(flags, axis=-1)).view(np.uint64)


def padded(array: Booleans) -> Booleans:
    """Pad the last axis with False up to a multiple of 64."""
    return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, -array.shape[-1] % WORD_BITS)])


@dataclass(frozen=True)
class BlockLinks:
    """The links within equal blocks of people, such as classes or grades, as bit matrices for a batch of runs.

    The blocks' members are the first people, in order. A block may also have a leader, who is linked to all of them.
    """

    size: int
    bits: Words
    """Each member's links in the block, shape (words, runs, members). The leader's bit follows the members' bits."""
    complete: bool
    """Whether everyone in a block is linked to everyone else."""
    leaders: slice
    """The people who lead a block, in order."""
    led: slice
    """The blocks that have a leader, in the same order."""

    @classmethod
    def of(cls, links: Words, leaders: slice, led: slice) -> "BlockLinks":
        """Build the blocks from the members' packed `links`, of shape (runs, blocks, size, words)."""
        runs, blocks, size, words = links.shape
        bits = np.ascontiguousarray(np.moveaxis(links, -1, 0)).reshape(words, runs, blocks * size)
        complete = bool((np.bitwise_count(bits).sum(axis=0) == size).all())
        return cls(size, bits, complete, leaders, led)

    def count(self, marked: Booleans) -> NDArray[np.uint16]:
        """Count the marked people that each person is linked to. Both arrays have shape (runs, marks, people)."""
        words_per_block, _, members = self.bits.shape
        by_block = (*marked.shape[:2], members // self.size)
        places = np.zeros((*by_block, WORD_BITS * words_per_block), bool)
        places[..., : self.size] = marked[..., :members].reshape(*by_block, self.size)
        places[:, :, self.led, self.size] = marked[..., self.leaders]
        words = pack(places.ravel()).reshape(*by_block, words_per_block)
        in_block = np.bitwise_count(words).sum(axis=-1, dtype=np.uint16)

        counts = np.zeros(marked.shape, np.uint16)
        if self.complete:
            counts[..., :members] = in_block.repeat(self.size, axis=-1) - marked[..., :members]
        else:
            for word, bits in enumerate(self.bits):
                linked = words[..., word].repeat(self.size, axis=-1)
                linked &= bits[:, None]
                counts[..., :members] += np.bitwise_count(linked)
        counts[..., self.leaders] = in_block[..., self.led] - marked[..., self.leaders]
        return counts

    def matrix(self, block: int) -> Booleans:
        """Unpack the links among one block's members in the first run as an adjacency matrix, shape (size, size)."""
        rows = np.ascontiguousarray(self.bits[:, 0, block * self.size : (block + 1) * self.size].T)
        return np.unpackbits(rows.view(np.uint8), axis=-1)[:, : self.size].astype(bool)
