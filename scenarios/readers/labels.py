"""Names and ids as they are taken from a file."""

import re
from unicodedata import normalize

_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]+")


def one_line(text: str) -> str:
    """Trimmed, with one plain space for each run of spaces, breaks and unprintable characters.

    An accent is joined to its letter, which some systems save apart.
    """
    return normalize("NFC", _GAPS.sub(" ", text).strip())
