"""Quote arguments and write flags, for commands that can be pasted into bash, zsh, PowerShell and cmd.exe alike."""

import re
import shlex
from collections.abc import Mapping

from epiexp.core.parameters import as_text


def quote(text: str) -> str:
    """Quote a command-line argument, if it needs quotes.

    cmd.exe knows only double quotes, so those are used unless another shell would expand something within them.
    """
    if re.fullmatch(r"[\w./:+-][\w./:=+-]*", text, re.ASCII):
        return text
    return shlex.quote(text) if re.search(r'[$`!"\\“”„\x00-\x1f]|%.*%', text) else f'"{text}"'


def flag(name: str, value: object = None) -> str:
    return f"--{name.replace('_', '-')}" + ("" if value is None else f" {quote(as_text(value))}")


def flags(values: Mapping[str, object]) -> list[str]:
    return [flag(name, value) for name, value in values.items()]
