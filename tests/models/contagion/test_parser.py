"""The text of a rule: what is accepted, what is refused and why, and that nothing else can happen."""

import shlex
from urllib.parse import parse_qs, urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epiexp import Contagion, InputError
from epiexp.analysis.recipes import Recipe
from epiexp.core.changes import read_changes, write_changes
from epiexp.models.contagion.built_in import BUILT_IN
from epiexp.models.contagion.parser import parse_rule
from epiexp.models.contagion.transitions import Product, Transition
from tests.helpers.rules import rule_texts

SI = "S -> I by I: beta"


def test_each_part_of_a_line_ends_up_in_its_place():
    rule = parse_rule("S -> E by I, A: 0.5 * beta to 60\nE -> I after 3\nS -> A if 25% I: 0.4 from 5\nA -> S if 2 S")
    assert rule.transitions == (
        Transition("S", "E", "contact", Product(0.5, ("beta",)), ("I", "A"), end=60),
        Transition("E", "I", "timed", after=3),
        Transition("S", "A", "threshold", Product(0.4), ("I",), min_share=Product(0.25), start=5),
        Transition("A", "S", "threshold", Product(1.0), ("S",), min_count=2),
    )
    assert (rule.states, rule.infectious_states, rule.fields) == (("S", "E", "I", "A"), ("I", "A"), {"beta"})


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_built_in_rule_is_known_by_its_text_and_in_any_letter_case(name):
    assert Contagion(rule=parse_rule(BUILT_IN[name].text).as_lines) == Contagion(rule=f" {name.upper()}\n")
    assert Contagion(rule=BUILT_IN[name].text).rule == name


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("S→I by I:β;I-->R:γ;", "sir"),
        ("\r\n# flu; with a semicolon\r\n\tS  - >  I   BY I : Beta  # catching it\r\n\r\nI => R: 1*gamma", "sir"),
        ("S ⟶ I if θ I", "threshold"),
        ("Ｓ\xa0—> I by I： 𝛽", "si"),
        ("S -> I by I: 0.5β", "S -> I by I: 0.5 * beta"),
        ("S -> I by I, I: beta/4 × σ", "S -> I by I: 0.25 * beta * sigma"),
        (f"{SI}; I -> R: 1/8; R -> S: 2% from day 3", f"{SI}; I -> R: 0.125; R -> S: 0.02 from 3"),
        (f"{SI}; I -> R after 5 days from 0 to 9", f"{SI}; I -> R after 5 to 9"),
        ("S->I if 2I:.5", "S -> I if 2 I: 0.5"),
        ("S -> I if 7 % I: 1", "S -> I if 7% I"),
        ("Gesund -> Geimpft_2 by Geimpft_2: 1e-3", "Gesund -> Geimpft_2 by Geimpft_2: 0.001"),
        ("स्वस्थ->बीमार by बीमार:β", "स्वस्थ -> बीमार by बीमार: beta"),
        ("S -> Beta by Beta: beta", "S -> Beta by Beta: beta"),
    ],
)
def test_what_people_type_is_accepted(typed, stored):
    assert Contagion(rule=typed).rule == stored


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("sier", "rule must be one of si, sis, .* not 'sier'"),
        ("# nothing\n;", "at least one transition"),
        (f"{SI}\n\n# comment\nI R: gamma", "line 4, 'I R: gamma': expected an arrow, ->, but found 'R'"),
        (f"{SI}; I -> R gamma", "line 1, 'I -> R gamma': expected a colon and a rate"),
        ("S -> E -> I", "expected a colon and a rate, or 'by', 'if' or 'after', but found '->'"),
        ("S -> I by I", "expected a colon and a rate, .* but the line ends"),
        ("S -> by I: beta", "expected a state's name, .* found 'by'"),
        ("S -> I by I: delta", "expected a rate: .*beta, gamma, sigma, omega.* found 'delta'"),
        ("S -> I by I: -1", "expected a rate"),
        ("S -> I by I: __import__('os').getcwd()", "expected a rate"),
        ("S -> I by I: 9**9**9", "expected a rate"),
        ("S -> I by I: 0,5", "decimal point"),
        ("S -> I by I: 1e999", "at most 1,000"),
        ("S -> I by I: 0 * 1e999", "at most 1,000"),
        ("S -> I by I: 1/0", "above 0 to divide by"),
        (f"{SI}\nI -> R: 7", "line 2.* a chance from 0 to 1, not 7; .*'after'"),
        (f"{SI}\nI -> R after 0", "a number of steps .whole, from 1 to 10,000"),
        (f"{SI}\nI -> R after 2.5", "found '2.5'"),
        (f"{SI} from 20 to 20", "from 21 to 10,000"),
        ("S -> I if 0.25 I", "a share such as 25%"),
        ("S -> I if 101% I", "from 0% to 100%"),
        (f"{SI}\nI -> I: 0.1", "line 2.* another state"),
        ("S -> I by i: beta", "one of the states 'S', 'I', but found 'i'"),
        (f"I -> R: gamma\n{SI}", "line 1.* a way out of 'I' with 'by' or 'if'"),
        ("S -> I by S: beta", "everyone starts in 'S'"),
        *((f"{SI}\nI -> {name}: 0.1", "line 2.* a column") for name in ("run", "Step", "Immunized", "new_cases")),
        *((f"{SI}\nI -> {name}: 0.1", "line 2.* expected") for name in ("<b>R</b>", "=1+1", "$R$", "R%{y}", "R\u202e")),
        (f"{SI}\nI -> {'R' * 21}: 0.1", "at most 20 characters"),
        ("\n".join([SI, *(f"I -> R{n}: 0.1" for n in range(7))]), "line 8.* at most 8 states"),
        ("\n".join([SI] * 25), "line 25.* at most 24 transitions"),
        (";".join([f"{'S' * 20} -> {'I' * 20} by {'I' * 20}: 1"] * 20), "1,000 characters besides comments"),
        pytest.param(SI + " " * 10**6, "at most 4,000 characters", id="a megabyte"),
    ],
)
def test_a_mistake_names_its_line_and_what_was_expected(typed, cause):
    with pytest.raises(InputError, match=cause):
        Contagion(rule=typed)


def test_a_rule_at_the_limits_is_accepted():
    states = ["S", "I", *(f"R{n}" for n in range(5)), "R" * 20]
    rule = parse_rule("\n".join([SI, *(f"I -> {states[2 + n % 6]}: 0.01" for n in range(23))]))
    assert (rule.states, len(rule.transitions)) == (tuple(states), 24)


PIECES = [*"SIRé→:,;#%*/θ01.-e \n\x00\u2028", "->", "by", "if", "after", "from", "to", "beta", "2.5", "1e400"]


def assert_parsed_or_refused_in_one_line(text):
    try:
        rule = parse_rule(text)
    except InputError as error:
        assert str(error).startswith("rule") and str(error).isprintable() and len(str(error)) < 400
    else:
        assert parse_rule(str(rule)) == rule == parse_rule(rule.as_lines)


@settings(max_examples=200)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map(" ".join) | st.text().map(f"{SI}; I -> {{}}: 1".format))
def test_any_text_is_parsed_or_refused_in_one_line(text):
    assert_parsed_or_refused_in_one_line(text)


@settings(max_examples=300)
@given(rule_texts, st.integers(0, 300), st.integers(0, 3), st.sampled_from(["", *PIECES]) | st.characters())
def test_so_is_a_rule_with_a_slip_in_it(text, place, lost, typed):
    place %= len(text)
    assert_parsed_or_refused_in_one_line(text[:place] + typed + text[place + lost :])


@given(rule_texts, st.sampled_from(["I", "Ärger", "感染者", "a_b", "beta"]), st.text(max_size=20))
def test_a_rule_survives_a_url_a_pin_a_command_and_python(text, name, comment):
    comment = "".join(comment.splitlines()) + ";gamma:0.9"
    scenario, declared = Contagion(rule=f"{text.replace('I', name)} # {comment}", beta=0.7), Contagion.parameters()
    assert declared["rule"].parse("rule", parse_qs(urlencode({"rule": scenario.rule}))["rule"][0]) == scenario.rule
    assert Contagion(**read_changes("pin", write_changes(scenario.non_defaults(), declared), declared)) == scenario
    command = shlex.split(Recipe(scenario, 1, 1).command())
    assert command[2:6] == ["--rule", scenario.rule, "--beta", "0.7"]
    assert eval(repr(scenario)) == scenario
