"""Random rules, with every kind of transition."""

from itertools import pairwise
from random import Random

from hypothesis import strategies as st


def random_rule(rng, certain=False):
    """The text of a valid rule. With `certain`, every chance is 0 or 1 and no two transitions compete."""
    states = ["S", "I", "A", "B"][: rng.randint(2, 4)]

    def line(source, target, kinds):
        others = [state for state in states if state != "S" or source != "S"]
        contacts = ", ".join(rng.sample(others, rng.randint(1, min(2, len(others)))))
        rate = "1" if certain else rng.choice(["0.1", "0.3", "0.6", "gamma", "2 * sigma", "1"])
        how = {
            "spontaneous": f": {rate}",
            "contact": f" by {contacts}: {'1000' if certain else rng.choice(['beta', '0.5 * beta', '2'])}",
            "threshold": f" if {rng.choice(['1', '2', '20%', '50%', 'threshold'])} {contacts}: {rate}",
            "timed": f" after {rng.randint(1, 4)}",
        }[rng.choice(kinds)]
        return f"{source} -> {target}{how}{rng.choice(['', '', '', ' from 2', ' to 6', ' from 3 to 7'])}"

    every_kind = ["spontaneous", "contact", "threshold", "timed"]
    lines = [line("S", states[1], ["contact", "threshold"])]
    lines += [line(source, target, every_kind) for source, target in pairwise(states[1:])]
    if certain:
        return "; ".join([*lines, line(states[-1], rng.choice(states[:-1]), every_kind)][: rng.randint(len(lines), 4)])
    return "; ".join(lines + [line(*rng.sample(states, 2), every_kind) for _ in range(rng.randint(1, 4))])


rule_texts = st.integers(0, 10**6).map(lambda seed: random_rule(Random(seed)))
