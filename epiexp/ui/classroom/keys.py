"""A teacher's secret key, and the class's short code, which follows from it.

A server that has restarted remembers nothing. From the key alone it can tell whose class a code is, and when it began.
"""

import hashlib
import secrets
import threading
from time import time

CODE_LETTERS, CODE_LENGTH = "BCDFGHJKMNPQRSTVWXZ", 5
"""A class's code has no vowels, so that it spells no word, and no letter that looks like a digit."""
CODE_FORMAT, KEY_FORMAT = f"[{CODE_LETTERS}]{{{CODE_LENGTH}}}", "[0-9a-f]{40}"
HASH_COST = 2**14
"""There are only 2.5 million codes, so the hash is slow, lest someone try keys until one gives the code."""
_TIME_DIGITS = 8
_hashing = threading.Lock()
"""A hash takes 16 MB, so one is made at a time."""


def new_key() -> str:
    return f"{int(time()):0{_TIME_DIGITS}x}{secrets.token_hex(16)}"


def hours_since_made(key: str) -> float:
    return (time() - int(key[:_TIME_DIGITS], 16)) / 3600


def code_of(key: str) -> str:
    with _hashing:
        number = int.from_bytes(hashlib.scrypt(key.encode(), salt=b"epiexp class", n=HASH_COST, r=8, p=1))
    base = len(CODE_LETTERS)
    return "".join(CODE_LETTERS[number // base**place % base] for place in range(CODE_LENGTH))
