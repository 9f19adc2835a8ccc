"""Single values as they are taken from a file: names and numbers."""

import re
from unicodedata import normalize

from byway.support.errors import InputError
from byway.support.limits import LARGEST

_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]+")


def one_line(text: str) -> str:
    """Return `text` trimmed, with one space for each run of spaces and unprintable characters.

    An accent is joined to its letter, which some systems save apart.
    """
    return normalize("NFC", _GAPS.sub(" ", text).strip())


def finite_number(text: str, what: str) -> float:
    """Return the number in `text`. `what` names it in an error, here and below."""
    try:
        value = float(text)
    except ValueError:
        raise InputError(f"{what} must be a number, not {text[:40]!r}") from None
    if not abs(value) <= LARGEST:
        raise InputError(f"{what} must be a finite number of at most {LARGEST:g}, not {text[:40]}")
    return value


def amount(text: str, what: str) -> float:
    if (value := finite_number(text, what)) < 0:
        raise InputError(f"{what} must not be negative, but is {text}")
    return value


def positive_amount(text: str, what: str) -> float:
    if (value := amount(text, what)) == 0:
        raise InputError(f"{what} must be more than 0")
    return value


def whole_number(text: str, what: str) -> int:
    if not (value := amount(text, what)).is_integer():
        raise InputError(f"{what} must be a whole number, not {text}")
    return int(value)
