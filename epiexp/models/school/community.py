"""The people of a school, and the links between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from epiexp.core.arrays import Booleans, Integers
from epiexp.core.caching import cached_property
from epiexp.networks.blocks import WORD_BITS, BlockLinks, Words, pack, padded

GRADES = ("K4", "K5", "1", "2", "3", "4", "5", "6", "7")
GROUPS = (*GRADES, "teachers")
KINDERGARTEN_GRADES = 2
"""The number of grades, from the first, that have no science teacher."""


@dataclass(frozen=True)
class Roster:
    """The numbering of a school's people: pupils by grade, class and seat, then class and then science teachers."""

    classes: int
    class_size: int

    @property
    def rooms(self) -> int:
        return len(GRADES) * self.classes

    @property
    def pupils(self) -> int:
        return self.rooms * self.class_size

    @property
    def people(self) -> int:
        return self.pupils + self.rooms + len(GRADES) - KINDERGARTEN_GRADES

    @cached_property
    def group(self) -> Integers:
        """Each person's index into GROUPS, shape (people,)."""
        return np.minimum(np.arange(self.people) // (self.classes * self.class_size), len(GRADES))

    @property
    def by_room(self) -> Integers:
        """The people in each classroom, shape (rooms, class_size + 1): its pupils, and then its teacher."""
        return np.column_stack([np.arange(self.pupils).reshape(self.rooms, -1), self.pupils + np.arange(self.rooms)])

    @property
    def science_teachers(self) -> Integers:
        return np.arange(self.pupils + self.rooms, self.people)

    @property
    def seats(self) -> tuple[Integers, Integers]:
        """Each seat's row and its place in the row, both of shape (class_size,). Rows are ⌊√class_size⌋ wide."""
        return np.divmod(np.arange(self.class_size), math.isqrt(self.class_size))


@dataclass(frozen=True)
class Contacts:
    """The school's contact network in a batch of runs. All runs share the classrooms, but not the friendships."""

    roster: Roster
    classrooms: BlockLinks
    grades: BlockLinks

    def close(self, marked: Booleans) -> Integers:
        """Count each person's marked contacts of strength p1: neighbours in class, and the class teacher."""
        return self.classrooms.count(marked)

    def casual(self, marked: Booleans) -> Integers:
        """Count each person's marked contacts of strength p2: friends, the science teacher, and fellow teachers."""
        counts = self.grades.count(marked)
        staff = marked[..., self.roster.pupils :]
        counts[..., self.roster.pupils :] += staff.sum(axis=-1, keepdims=True, dtype=counts.dtype) - staff
        return counts


def build_contacts(roster: Roster, seating: str, friendship: float, rngs: Sequence[Generator]) -> Contacts:
    room = pack(padded(_classroom_links(roster, seating)))
    classrooms = np.broadcast_to(room, (1, roster.rooms, *room.shape))
    grades = np.stack([_grade_links(roster, friendship, rng) for rng in rngs])
    first_science_teacher = roster.pupils + roster.rooms
    return Contacts(
        roster,
        BlockLinks.of(classrooms, slice(roster.pupils, first_science_teacher), slice(None)),
        BlockLinks.of(grades, slice(first_science_teacher, None), slice(KINDERGARTEN_GRADES, None)),
    )


def _classroom_links(roster: Roster, seating: str) -> Booleans:
    rows_apart, seats_apart = (np.abs(np.subtract.outer(place, place)) for place in roster.seats)
    neighbours = {
        "full": rows_apart + seats_apart > 0,
        "moore": np.maximum(rows_apart, seats_apart) == 1,
        "von-neumann": rows_apart + seats_apart == 1,
    }
    return np.pad(neighbours[seating], [(0, 0), (0, 1)], constant_values=True)  # The teacher is close to everyone.


def _grade_links(roster: Roster, friendship: float, rng: Generator) -> Words:
    """Draw each grade's friendships, 64 rows at a time to save memory, and add its science teacher's links."""
    pupils = roster.classes * roster.class_size
    words = pupils // WORD_BITS + 1
    links = np.zeros((len(GRADES), words * WORD_BITS, words), np.uint64)
    for word in range(words):
        first, last = word * WORD_BITS, (word + 1) * WORD_BITS
        strip = rng.random((len(GRADES), WORD_BITS, last), np.float32) < friendship
        if last > pupils:
            strip[:, pupils - first :] = False
            strip[KINDERGARTEN_GRADES:, pupils - first] = True
        strip[..., first:] &= np.tri(WORD_BITS, k=-1, dtype=bool)
        links[:, first:last, : word + 1] = pack(strip)
        links[:, :last, word] |= pack(strip.swapaxes(1, 2).copy())[..., 0]
    return links[:, :pupils]
