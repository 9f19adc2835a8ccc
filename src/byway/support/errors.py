"""The errors that users see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice

_MOST_COMPARED = 50_000  # names, since finding the nearest is slow


class InputError(ValueError):
    """Something that the user supplied is wrong. The message names the place and the cause."""


class SolverError(RuntimeError):
    """A solver failed, or gave an illegal plan."""

    seconds = 0.0  # how long it took to fail


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` (a file, line or key) in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def unknown(kind: str, name: str, known: Iterable[str], most_listed: int = 12) -> InputError:
    """The error for a name that names nothing, with the nearest one that does."""
    by_folded = {candidate.casefold(): candidate for candidate in islice(known, _MOST_COMPARED)}
    few = len(by_folded) <= most_listed
    nearest = get_close_matches(name[:100].casefold(), by_folded, n=1, cutoff=0.5 if few else 0)
    message = f"unknown {kind} {name!r}"
    if nearest:
        message += f"; did you mean {by_folded[nearest[0]]!r}?"
    if few and by_folded:
        message += f" (known: {', '.join(map(repr, by_folded.values()))})"
    return InputError(message)
