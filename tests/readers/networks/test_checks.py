"""Signs that a table of links was misread, and ordinary tables in which they must not get in the way."""

import random
from collections import Counter
from itertools import combinations, permutations, product

import networkx as nx
import pandas as pd
import pytest

from epiexp import InputError, read_network
from tests.helpers.files import advice_in, delimited_text, doubts_about, to_xlsx

RANDOM = random.Random(1)
PEOPLE = range(301, 311)
LINKS = sorted({tuple(sorted(RANDOM.sample(PEOPLE, 2))) for _ in range(24)})
CONTACTS = RANDOM.sample(LINKS * 2 + LINKS[:9], 2 * len(LINKS) + 9)
ONCE_EACH = dict.fromkeys(LINKS, 1)
STARTS = {
    "in steps": [20 * RANDOM.randrange(40) for _ in CONTACTS],
    "any second": [RANDOM.randrange(86_400) for _ in CONTACTS],
    "since 1970": [1_400_000_000 + 20 * RANDOM.randrange(900) for _ in CONTACTS],
}
IN_ANY_CLOCK = pytest.mark.parametrize("starts", STARTS.values(), ids=STARTS)


def weights_of(network):
    rows = network.table(weighted=True).itertuples(index=False)
    return {tuple(sorted(map(int, ends))): weight for *ends, weight in rows}


def contact_log(layout, starts, header=""):
    """Write the contacts with their columns in some order: i and j are people, s a start and e an end."""
    rows = (
        {"i": i, "j": j, "s": start, "e": start + 20 * (1 + row % 3)}
        for row, ((i, j), start) in enumerate(zip(CONTACTS, starts, strict=True))
    )
    return header + delimited_text(map(row.get, layout) for row in rows)


@IN_ANY_CLOCK
@pytest.mark.parametrize("layout", ["sij", "ijs", "ijse"])
def test_a_log_in_no_order_gives_the_people_and_counts_their_contacts(layout, starts):
    network = read_network(contact_log(layout, starts))
    assert weights_of(network) == Counter(CONTACTS)
    roles = {"i": "From", "j": "To"} | ({} if layout == "sij" else dict.fromkeys("se", "Time, not used"))
    assert network.head.roles == [roles.get(column, "") for column in layout]


@IN_ANY_CLOCK
@pytest.mark.parametrize(("layout", "header"), [("seij", ""), ("esij", ""), ("ijse", "one other from to\n")])
def test_times_are_not_taken_for_people(layout, header, starts):
    text = contact_log(layout, starts, header)
    with pytest.raises(InputError, match="the start and the end of a contact") as error:
        read_network(text)
    assert weights_of(read_network(text, **advice_in(error.value.message))) == Counter(CONTACTS)


def dyads(pairs, header=(), *more):
    """List pairs with 1 where they are linked, and then any further columns."""
    rows = ([*pair, int(tuple(sorted(pair)) in LINKS), *(column(*pair) for column in more)] for pair in pairs)
    return delimited_text([header, *rows], ",")


@pytest.mark.parametrize(
    "text",
    [
        dyads(permutations(PEOPLE, 2), ["from", "to", "advice", "gossip"], lambda a, b: (a + b) % 2),
        dyads(product(PEOPLE, PEOPLE), ["ego", "alter", "help", "distance"], lambda a, b: abs(a - b)),
        dyads(combinations(PEOPLE, 2), ["i", "j", "talks", "kin"], lambda a, b: a % 3 == b % 3),
        dyads(permutations(PEOPLE, 2), ["i", "j", "wave1", "wave2"], lambda a, b: a % 2).replace(",0,", ",NA,"),
    ],
    ids=["both ways", "with selves", "true and false", "no answer"],
)
def test_a_list_of_all_pairs_asks_which_are_linked(text):
    with pytest.raises(InputError, match="lists every pair") as error:
        read_network(text)
    tied, everybody = (read_network(text, **advice_in(error.value.message, which)) for which in (0, 1))
    assert sorted(weights_of(tied)) == LINKS and everybody.links == 45 and not doubts_about(everybody)


def test_a_list_of_all_people_and_clubs_asks_who_is_a_member():
    text = delimited_text([["person", "club", "member"], *([p, club, p % 2] for p in PEOPLE for club in "xyz")])
    with pytest.raises(InputError, match="weight_column='member'"):
        read_network(text)


DAYS = [RANDOM.randrange(1, 30) for _ in CONTACTS]
IN_CLASSES = [*combinations(PEOPLE[:5], 2), *combinations(PEOPLE[5:], 2)]
DOUBTFUL = {
    "days as weights": (contact_log("ijs", DAYS), Counter(CONTACTS)),
    "days as people": (
        delimited_text([day, i - 300, j - 300] for day, (i, j) in zip(DAYS, CONTACTS, strict=True)),
        Counter((i - 300, j - 300) for i, j in CONTACTS),
    ),
    "ids as weights": (delimited_text([*link, 7 ** (row % 9)] for row, link in enumerate(LINKS)), ONCE_EACH),
    "unknown weights": (
        delimited_text([["from", "to", "calls"], *([i, j, j - i] for i, j in LINKS)]),
        {(i, j): j - i for i, j in LINKS},
    ),
    "all pairs of each class": (
        dyads(IN_CLASSES, ["from", "to", "advice"]),
        {link: 1 for link in LINKS if link in IN_CLASSES},
    ),
    "short lists of neighbours": (
        "1,2,3\n2,3\n3,4,1\n4,2\n",
        dict.fromkeys([(1, 2), (1, 3), (2, 3), (3, 4), (2, 4)], 1),
    ),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_reading_gets_a_warning_whose_advice_works(name):
    text, expected = DOUBTFUL[name]
    network = read_network(text)
    assert weights_of(network) != expected
    assert weights_of(read_network(text, **advice_in(doubts_about(network)[0]))) == expected


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (delimited_text([*LINKS, ["Printed", "today"]]), f"Line {len(LINKS) + 1} ('Printed', 'today') is unlike"),
        (delimited_text([["no", "sex"], *([p, "f"] for p in PEOPLE), ["src", "dst"], *LINKS]), "Skipped 11 lines"),
        (delimited_text([i, j, (i * j) % 7 + 1] for i, j in combinations(PEOPLE, 2)), "everybody is linked"),
        (delimited_text([60 * i, 60 * j, "x"] for i, j in LINKS), "go in steps of 60"),
        (delimited_text([*([p, "pupil"] for p in PEOPLE), [], *LINKS]), "Lines 1 to 10 look like a table of nodes"),
        (delimited_text([node, *each] for node, each in nx.petersen_graph().adjacency()), "shape='neighbours'"),
    ],
    ids=["a footer", "another table", "distances", "evenly spaced", "nodes first", "three neighbours each"],
)
def test_what_the_reading_does_not_explain_gets_a_warning(text, doubt):
    assert doubt in " ".join(doubts_about(read_network(text)))


RING = nx.watts_strogatz_graph(30, 4, 0).edges
ORDINARY = {
    "a small complete graph": (combinations(range(5), 2), 10),
    "people numbered in hundreds": (([100 * i, 100 * j] for i, j in LINKS), len(LINKS)),
    "long ids": (([10**9 + i**2, 10**9 + j**2, 2] for i, j in LINKS), len(LINKS)),
    "a ring": (([*link, 1 + row % 3] for row, link in enumerate(RING)), 60),
    "the classes of both": (([i, j, "ABCD"[i % 4], "ABCD"[j % 4]] for i, j in CONTACTS), len(LINKS)),
    "durations in a log": (([*pair, 20 * (1 + 40 // (row + 1))] for row, pair in enumerate(CONTACTS)), len(LINKS)),
    "a group in which all met": (
        [
            ["i", "j", "indoors", "masked"],
            [1, 2, "no", "yes"],
            *([*pair, "yes", "no"] for pair in combinations(range(4), 2)),
        ],
        6,
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_list_is_read_with_no_doubt(name):
    rows, links = ORDINARY[name]
    network = read_network(delimited_text(rows))
    assert network.links == links and not doubts_about(network)


def test_a_league_is_read_although_all_play_all():
    games = ([home, away, home % 3, away % 4] for home, away in permutations(PEOPLE, 2))
    assert read_network(delimited_text([["home", "away", "scored", "conceded"], *games])).links == 45


def test_a_sheet_is_chosen_by_name_or_number():
    book = to_xlsx(
        pd.DataFrame(CONTACTS, columns=["from", "to"]), Spring=pd.DataFrame(LINKS[:3], columns=["from", "to"])
    )
    longest = read_network(book)
    assert (longest.links, longest.head.sheets) == (len(LINKS), ["Sheet1", "Spring"])
    for options in (advice_in(doubts_about(longest)[0]), {"sheet": 2}, {"sheet": "spring"}):
        assert read_network(book, **options).links == 3
    for source, cause in ((book, "'Sheet1', 'Spring'.*not 'Fall'"), (b"a b\n", "for a workbook")):
        with pytest.raises(InputError, match=cause):
            read_network(source, sheet="Fall")
