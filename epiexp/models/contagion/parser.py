"""Parse the text of a rule. Nothing in it is ever evaluated.

line       = transition | "infected" ":" states
transition = state "->" state how ["from" step] ["to" step]
how        = ":" rate | "by" states ":" rate | "if" threshold states [":" rate] | "after" steps
threshold  = count | number "%" | "threshold"
rate       = factor {["*"] factor | "/" number}
factor     = number ["%"] | "beta" | "gamma" | "sigma" | "omega"
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.models.contagion.parsed_rule import INFECTED, Rule
from epiexp.models.contagion.transitions import RATE_FIELDS, Product, Transition

MAX_STATES, MAX_TRANSITIONS, MAX_NAME_LENGTH = 8, 24, 20
MAX_TYPED_LENGTH, MAX_LENGTH = 4_000, 1_000
"""The most characters that a rule may have as it is typed, and in its standard spelling, which has no comments."""
MAX_WHOLE_NUMBER, MAX_FACTOR, MAX_FIELDS_IN_RATE = 10_000, 1_000, 4
OTHER_COLUMNS = ("run", "step", "immunized", "new_cases")
"""The table's columns besides the states."""
EXAMPLE = "S -> I by I: beta"

_KEYWORDS = ("by", "if", "after", "from", "to")
_FIELDS = {spelling: name for name, symbol in RATE_FIELDS.items() for spelling in (name, symbol)}
_ARROW = re.compile(r"[-–—−=]{1,3}\s?>|[→⟶⇒⟹]")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# `\w` alone would cut a word at the vowel signs of scripts such as Devanagari.
_WORD = re.compile(r"[^\W\d_](?:\w|[^\x00-\x7f\s→⟶⇒⟹–—−×·⋅])*")
_TOKEN = re.compile(rf"{_ARROW.pattern}|{_NUMBER.pattern}|{_WORD.pattern}|\S")


def parse_rule(text: str) -> Rule:
    """Parse transitions, one to a line or with semicolons between them, or raise an InputError that names the line."""
    if len(text) > MAX_TYPED_LENGTH:
        raise InputError(f"rule may have at most {MAX_TYPED_LENGTH:,} characters, not {len(text):,}")
    lines = [
        _LineParser(number, part)
        for number, line in enumerate(unicodedata.normalize("NFKC", text).splitlines(), 1)
        for part in line.partition("#")[0].split(";")
        if part.strip()
    ]
    declarations = [line for line in lines if line.is_declaration]
    lines = [line for line in lines if not line.is_declaration]
    if not lines:
        raise InputError(f"rule needs at least one transition, such as {EXAMPLE!r}")
    if len(lines) > MAX_TRANSITIONS:
        raise lines[MAX_TRANSITIONS].error(f"a rule may have at most {MAX_TRANSITIONS} transitions")
    rule = Rule(tuple(line.transition() for line in lines))
    _check_states(rule, lines)
    for line in declarations:
        rule = line.with_declaration(rule)
    if not rule.infectious_states:
        raise lines[0].error(
            f"everyone starts in the first state named, so expected a way out of {quoted(rule.starting_state)} with "
            f"'by' or 'if', as in {EXAMPLE!r}"
        )
    if len(str(rule)) > MAX_LENGTH:
        raise InputError(f"rule may have at most {MAX_LENGTH:,} characters besides comments: shorten the states' names")
    return rule


def with_infected(text: str, states: Sequence[str]) -> str:
    """Replace the line that lists the infected states, or with no states remove it. The rest stays as it was typed."""
    lines = []
    for line in text.splitlines():
        code, mark, comment = line.partition("#")
        kept = [part for part in code.split(";") if not _LineParser(0, part).is_declaration]
        if kept or mark:
            lines.append(";".join(kept) + mark + comment)
    return "\n".join([*lines, f"{INFECTED}: {', '.join(states)}"] if states else lines)


class _LineParser:
    """The tokens of one line, which are taken from left to right."""

    def __init__(self, number: int, text: str) -> None:
        self.number, self.text = number, " ".join(text.split())
        self.tokens: list[str] = _TOKEN.findall(self.text)

    def error(self, problem: str) -> InputError:
        return InputError(f"rule, line {self.number}, {quoted(self.text)}: {problem}")

    @property
    def is_declaration(self) -> bool:
        """Whether the line lists the infected states. A line with an arrow is about a state called "infected"."""
        return self._next.casefold() == INFECTED and not _ARROW.search(self.text)

    def with_declaration(self, rule: Rule) -> Rule:
        if rule.declared_infected:
            raise self.error("expected only one line that lists the infected states")
        if not (self._skip(INFECTED) and self._skip(":")):
            raise self._expected("an arrow, or a colon as in 'infected: E, I'")
        states = self._states()
        if self.tokens:
            raise self._expected("a comma or the end of the line")
        self.check_known(states, rule)
        if rule.starting_state in states:
            raise self.error(f"everyone starts in {quoted(rule.starting_state)}, so it cannot count as infected")
        return replace(rule, declared_infected=states)

    def check_known(self, states: tuple[str, ...], rule: Rule) -> None:
        for state in states:
            if state not in rule.states:
                raise self.error(f"expected one of the states {quoted_list(rule.states)}, but found {quoted(state)}")

    def transition(self) -> Transition:
        source = self._state()
        self._take_matching(_ARROW, "an arrow, as in 'S -> I by I: beta'" if self._next == "+" else "an arrow, ->")
        target = self._state()
        if target == source:
            raise self.error("expected another state after the arrow than before it")
        transition = self._with_window(self._how(source, target))
        if self.tokens:
            hint = " (a number takes a decimal point, and transitions a semicolon between them)"
            raise self._expected(f"the end of the line{hint}" if self._next == "," else "the end of the line")
        is_chance = transition.kind != "contact" and not transition.rate.fields
        if is_chance and transition.rate.factor > 1:
            raise self.error(f"expected a chance from 0 to 1, not {transition.rate}; for a fixed time, use 'after'")
        return transition

    def _how(self, source: str, target: str) -> Transition:
        if self._skip(":"):
            return Transition(source, target, "spontaneous", self._rate())
        if self._skip("by"):
            states = self._states()
            if not self._skip(":"):
                raise self._expected("a colon and a rate, as in ': beta'")
            return Transition(source, target, "contact", self._rate(), states)
        if self._skip("if"):
            count, share = self._threshold()
            states = self._states()
            rate = self._rate() if self._skip(":") else Product()
            return Transition(source, target, "threshold", rate, states, count, share)
        if self._skip("after"):
            steps = self._whole_number("a number of steps", 1)
            self._skip("day", "days", "step", "steps")
            return Transition(source, target, "timed", after=steps)
        raise self._expected("a colon and a rate, or 'by', 'if' or 'after'")

    def _with_window(self, transition: Transition) -> Transition:
        start, end = 0, None
        if self._skip("from"):
            self._skip("day", "step")
            start = self._whole_number("a step", 0)
        if self._skip("to"):
            self._skip("day", "step")
            end = self._whole_number("a step", start + 1)
        return replace(transition, start=start, end=end)

    def _state(self) -> str:
        if not (_WORD.fullmatch(self._next) and self._next.isidentifier()) or self._next.casefold() in _KEYWORDS:
            raise self._expected("a state's name, of a letter and then any letters, digits or _")
        name = self.tokens.pop(0)
        if len(name) > MAX_NAME_LENGTH:
            raise self.error(f"a state's name may have at most {MAX_NAME_LENGTH} characters, not {len(name):,}")
        if name.casefold() in OTHER_COLUMNS:
            raise self.error(f"the table has a column {name.casefold()!r} already, so give that state another name")
        return name

    def _states(self) -> tuple[str, ...]:
        states = [self._state()]
        while self._skip(","):
            states.append(self._state())
        return tuple(dict.fromkeys(states))

    def _threshold(self) -> tuple[int, Product | None]:
        """Parse a threshold into the least number of contacts, and their least share."""
        if self._skip("threshold", "θ"):
            return 1, Product(fields=("threshold",))
        if self.tokens[1:2] != ["%"]:
            return self._whole_number("'threshold', a share such as 25%, or a number of contacts", 1), None
        if not _NUMBER.fullmatch(self._next) or float(self._next) > 100:
            raise self._expected("a share from 0% to 100%")
        return 1, Product(_rounded(self._number()))

    def _rate(self) -> Product:
        factor, fields = 1.0, []
        while True:
            if self._next.casefold() in _FIELDS:
                fields.append(_FIELDS[self.tokens.pop(0).casefold()])
            elif _NUMBER.fullmatch(self._next):
                factor *= self._number()
            else:
                raise self._expected(f"a rate: a number from 0 up, {', '.join(RATE_FIELDS)}, or a product of them")
            while self._skip("/"):
                if not _NUMBER.fullmatch(self._next) or float(self._next) < 1e-100:
                    raise self._expected("a number above 0 to divide by")
                factor /= self._number()
            if not self._skip("*", "×", "·", "⋅") and self._next.casefold() not in _FIELDS:
                break
        if not factor <= MAX_FACTOR or len(fields) > MAX_FIELDS_IN_RATE:
            raise self.error(f"expected a rate of at most {MAX_FACTOR:,}, times at most {MAX_FIELDS_IN_RATE} fields")
        return Product(_rounded(factor), tuple(fields))

    def _number(self) -> float:
        number = float(self.tokens.pop(0))
        return number / 100 if self._skip("%") else number

    def _whole_number(self, meaning: str, lowest: int) -> int:
        if not re.fullmatch("[0-9]{1,9}", self._next) or not lowest <= int(self._next) <= MAX_WHOLE_NUMBER:
            raise self._expected(f"{meaning} (whole, from {lowest:,} to {MAX_WHOLE_NUMBER:,})")
        return int(self.tokens.pop(0))

    @property
    def _next(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def _skip(self, *spellings: str) -> bool:
        """Take the next token if it is one of these, in any letter case, and say whether it was."""
        found = self._next.casefold() in spellings
        if found:
            self.tokens.pop(0)
        return found

    def _take_matching(self, pattern: re.Pattern[str], meaning: str) -> None:
        if not pattern.fullmatch(self._next):
            raise self._expected(meaning)
        self.tokens.pop(0)

    def _expected(self, meaning: str) -> InputError:
        found = f"found {quoted(self._next)}" if self.tokens else "the line ends"
        return self.error(f"expected {meaning}, but {found}")


def _check_states(rule: Rule, lines: list[_LineParser]) -> None:
    """Refuse a rule whose lines are each sound, but do not make a contagion together."""
    start = rule.starting_state
    for line, transition in zip(lines, rule.transitions, strict=True):
        if {transition.source, transition.target} & set(rule.states[MAX_STATES:]):
            raise line.error(f"a rule may have at most {MAX_STATES} states")
        line.check_known(transition.contact_states, rule)
        if transition.source == start and start in transition.contact_states:
            raise line.error(f"everyone starts in {quoted(start)}, so expected another state to pass it on")


def _rounded(number: float) -> float:
    """Round to the digits of the standard spelling, so that parsing that again gives the same rule."""
    return float(f"{number:.12g}") if number > 1e-100 else 0.0
