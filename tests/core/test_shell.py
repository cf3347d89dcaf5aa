"""Quoting for a shell."""

import shlex

import pytest

from epiexp.core import shell


@pytest.mark.parametrize(
    "text", ["a b", "beta:0.2;gamma:0.1", "a,b", "José & Co", "it's", "$(x) `y` !z", 'say "x"', ""]
)
def test_a_word_of_a_command_stays_one_word(text):
    quoted = shell.quote(text)
    assert shlex.split(quoted) == [text] and quoted.startswith("'") == bool(set(text) & set('$"')), "cmd.exe keeps '"
