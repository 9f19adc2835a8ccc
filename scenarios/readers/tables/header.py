"""Finding a table's header, and the column that holds each meaning."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from byway.support.errors import InputError, unknown

SEARCHED_ROWS = 50


class RawRow(NamedTuple):
    """A row that is not blank, with its cells trimmed."""

    line: int
    cells: list[str]


class HeaderScore(NamedTuple):
    """How much a row looks like the header. The greater score is the better."""

    meanings: int = 0
    filled: int = 0


def normalise(heading: str) -> str:
    """Return a heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", heading).casefold()) or heading


class KnownHeadings:
    """The headings that a reader knows, and those that its user has named."""

    def __init__(self, columns: Mapping[str, Sequence[str]], overrides: Mapping[str, str]) -> None:
        for meaning in overrides:
            if meaning not in columns:
                raise unknown("column meaning", meaning, columns)
        self._overrides = overrides
        self._usual = [spellings[0] for spellings in columns.values() if spellings]
        self._meanings: dict[str, str] = {}  # by normalised heading, the preferred spellings first
        for meaning, spellings in columns.items():
            if meaning not in overrides:
                for spelling in spellings:
                    self._meanings.setdefault(normalise(spelling), meaning)
        named = {normalise(heading): meaning for meaning, heading in overrides.items()}
        self._known = self._meanings | named

    def knows(self, heading: str) -> bool:
        return normalise(heading) in self._known

    def best_header(self, records: Iterable[RawRow]) -> tuple[HeaderScore, int]:
        """Return the score and index of the likeliest header, as titles may stand above it."""
        best, best_index = HeaderScore(), 0
        for index, (_, cells) in enumerate(islice(records, SEARCHED_ROWS)):
            meanings = {self._known.get(normalise(cell)) for cell in cells} - {None}
            score = HeaderScore(len(meanings), sum(map(bool, cells)))
            if score > best:
                best, best_index = score, index
        return best, best_index

    def columns(self, header: RawRow, body: Sequence[RawRow]) -> dict[str, int]:
        """Return the column index of each meaning that the table has."""
        indices: dict[str, list[int]] = {}
        for index, heading in enumerate(header.cells):
            indices.setdefault(normalise(heading), []).append(index)
        chosen = {}
        for meaning, heading in self._overrides.items():
            if not heading or normalise(heading) not in indices:
                raise unknown("column", heading, filter(None, header.cells))
            chosen[meaning] = normalise(heading)
        for heading, meaning in self._meanings.items():
            if heading in indices and heading not in chosen.values():
                chosen.setdefault(meaning, heading)
        if not chosen:
            raise InputError(
                f"no column is recognised among {_listed(header.cells)}; "
                f"a header should name columns such as {_listed(self._usual)}"
            )
        return {meaning: _only(indices[name], header, body) for meaning, name in chosen.items()}


def _only(indices: list[int], header: RawRow, body: Sequence[RawRow]) -> int:
    """Return the first of the columns under one heading, which must all hold the same."""
    for line, cells in body if len(indices) > 1 else ():
        if len({cells[index] for index in indices}) > 1:
            raise InputError(
                f"two columns are headed {header.cells[indices[0]]!r}, and they differ in "
                f"row {line}; rename or remove one"
            )
    return indices[0]


def _listed(headings: Sequence[str]) -> str:
    return ", ".join(repr(heading[:40]) for heading in headings[:8] if heading)
