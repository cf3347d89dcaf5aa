"""Pack a lesson's text into a URL parameter, and unpack it. Teachers hand these links out, so the format is fixed.

The parameter is the format's version, 1, and then the text in UTF-8, compressed by zlib, in URL-safe Base64.
"""

import base64
import zlib
from functools import lru_cache

from epiexp.core.errors import InputError

MAX_BYTES = 100_000
"""The size of a visitor's lesson as a file."""
MAX_PACKED = 6_000
"""The characters that a lesson may take in a link. Common proxies refuse an address of over 8,000."""
_VERSION = "1"


@lru_cache(maxsize=16)
def pack(text: str) -> str | None:
    """Pack a lesson's text, or return None if it is too long for a link."""
    packed = _VERSION + base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")
    return packed if len(packed) <= MAX_PACKED else None


def unpack(packed: str) -> str:
    if len(packed) > MAX_PACKED:
        raise InputError(f"A lesson may take up to {MAX_PACKED:,} characters of a link. Ask its author for the file.")
    if packed[:1].isdigit() and packed[0] > _VERSION:
        raise InputError("The lesson in this link was written with a later version of epiexp than this server has.")
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(base64.urlsafe_b64decode(packed[1:] + "=="), MAX_BYTES + 1)
        refuse_if_long(len(content))
        if stream.eof:
            return content.decode()
    except InputError:
        raise
    except (ValueError, zlib.error):
        pass
    raise InputError("The lesson in this link is cut short or damaged. Copy the whole link, or ask for the file.")


def refuse_if_long(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"A visitor's lesson may have up to {MAX_BYTES // 1000} kB of text, and this one has more.")
