"""Read a number as a student or a teacher types it."""

import re

from epiexp.core.errors import InputError, quoted

_NUMBER = re.compile(r"([-+]?)([0-9]{1,15}(?:[.,][0-9]{1,20})?|[.,][0-9]{1,20})([eE][-+]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([, ][0-9]{3}){1,4}(\.[0-9]+)?")


def read_number(text: str) -> float:
    """Read a number such as "0,5", "1,200", "31 %" or "day 12". Its unit is dropped, so 31% gives 31."""
    plain = " ".join(text[:100].replace("−", "-").split())
    around = re.fullmatch(r"[^0-9]*?([-+]?[.,]?[0-9](?:[0-9.,eE+\- ]*[0-9])?)[^0-9]*", plain)
    digits = around[1] if around else ""
    if _THOUSANDS.fullmatch(digits):
        return float(re.sub("[, ]", "", digits))
    if not _NUMBER.fullmatch(digits):
        raise InputError(f"Type one number, such as 12 or 0.5, and not {quoted(text)}.")
    return float(digits.replace(",", "."))
