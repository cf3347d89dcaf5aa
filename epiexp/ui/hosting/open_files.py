"""Raise the limit of open files, which bounds how many browsers a server can hold."""

import logging
import sys
from contextlib import suppress
from functools import cache

WANTED = 10_240
"""The limit to ask for. macOS refuses more, even where it says that the hard limit is infinite."""
PER_BROWSER, FOR_THE_SERVER = 5, 60
LARGEST_CLASS = 300


@cache
def raise_limit() -> None:
    """Raise the soft limit, and log a warning if the hard limit leaves no room for a large class."""
    if sys.platform == "win32":  # Windows has no such limit on sockets.
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = WANTED if hard == resource.RLIM_INFINITY else min(WANTED, hard)
    if soft == resource.RLIM_INFINITY or soft >= WANTED:
        return
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
        soft = allowed
    if (browsers := max(soft - FOR_THE_SERVER, 0) // PER_BROWSER) < LARGEST_CLASS:
        logging.getLogger(__name__).warning(
            f"This system lets epiexp open only {soft:,} files, which is enough for about {browsers} visitors at "
            f"once. For more, raise the hard limit (ulimit -Hn) to {WANTED}, and start again."
        )
