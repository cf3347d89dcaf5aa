"""Keeping users' text from being read as Markdown."""

import re

_HARMLESS = re.compile(r"""[('"“]*(?!www\.)[^\W_]+(?:[_.,'+/·-][^\W_]+)*[%)'"”.,;:?…]*|[−+=×]""", re.IGNORECASE)
_FLAG = re.compile(r"(?<= )--([a-z][a-z-]+)")
"""Where a message names a flag, a page has a control of that name."""


def plain(text: str) -> str:
    """Markdown that shows the text as it is.

    Backslashes would not do: Streamlit still makes links and emoji of escaped text. So any word that
    is not plainly harmless is set as code.
    """
    text = _FLAG.sub(lambda found: f"“{found[1].replace('-', ' ').capitalize()}”", text)
    return " ".join(word if _HARMLESS.fullmatch(word) else _as_code(word) for word in text.split())


def _as_code(word: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    return f"{fence} {word} {fence}"
