"""The built-in rules, and the parameter that takes one's name or the text of any other."""

from functools import lru_cache
from typing import NamedTuple

from epiexp.core.errors import invalid_value
from epiexp.core.parameters import Choice, match_option
from epiexp.models.contagion.parsed_rule import Rule
from epiexp.models.contagion.parser import EXAMPLE, parse_rule


class BuiltInRule(NamedTuple):
    """A rule that has a name: its label in plain words, and its text in the standard spelling."""

    label: str
    text: str


_SI = "S -> I by I: beta"
_SIR = f"{_SI}; I -> R: gamma"
_SEIR = "S -> E by I: beta; E -> I: sigma; I -> R: gamma"
BUILT_IN = {
    "si": BuiltInRule("No recovery (SI)", _SI),
    "sis": BuiltInRule("No immunity (SIS)", f"{_SI}; I -> S: gamma"),
    "sir": BuiltInRule("Lasting immunity (SIR)", _SIR),
    "sirs": BuiltInRule("Waning immunity (SIRS)", f"{_SIR}; R -> S: omega"),
    "seir": BuiltInRule("Incubation (SEIR)", _SEIR),
    "seirs": BuiltInRule("Incubation, waning immunity (SEIRS)", f"{_SEIR}; R -> S: omega"),
    "rumour": BuiltInRule("A rumour", f"{_SI}; I -> R by I, R: gamma"),
    "threshold": BuiltInRule("A behaviour (threshold)", "S -> I if threshold I"),
}
_NAMES_BY_TEXT = {each.text: name for name, each in BUILT_IN.items()}


@lru_cache(maxsize=256)
def rule_of(name_or_text: str) -> Rule:
    """Look up a built-in rule, or parse any other."""
    return parse_rule(BUILT_IN[name_or_text].text if name_or_text in BUILT_IN else name_or_text)


class _RuleLabels(dict[str, str]):
    """The built-in rules' labels by name. Any other rule is labelled with its text."""

    def __missing__(self, text: str) -> str:
        return text


LABELS = _RuleLabels({name: each.label for name, each in BUILT_IN.items()})


class RuleChoice(Choice[str]):
    """A parameter that takes a built-in rule's name, or a rule's text, which it stores in the standard spelling."""

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, or transitions such as {EXAMPLE!r}"

    def canonical(self, name: str, value: object) -> object:
        if not isinstance(value, str):
            raise invalid_value(name, value, self.allowed)
        if built_in := match_option(value.strip(), BUILT_IN):
            return built_in
        if value.strip().isalnum():
            raise invalid_value(name, value, self.allowed)
        text = str(rule_of(value))
        return _NAMES_BY_TEXT.get(text, text)
