"""Finding a table's header, and the column that holds each meaning."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from byway.support.errors import InputError, unknown
from byway.support.limits import MOST_CELLS, MOST_ROWS, check_tally

SEARCHED_ROWS = 50


class Record(NamedTuple):
    """A row that is not blank, with its cells trimmed."""

    line: int
    cells: list[str]


class Match(NamedTuple):
    """How much a row looks like the header. The greater match is the better."""

    meanings: int = 0
    filled: int = 0


def check_table_size(rows: int, cells: int) -> None:
    check_tally(rows, MOST_ROWS, "rows")
    check_tally(cells, MOST_CELLS, "cells")


def plain(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", heading).casefold()) or heading


class Vocabulary:
    """The headings that a reader knows, and those that its user has named."""

    def __init__(self, columns: Mapping[str, Sequence[str]], overrides: Mapping[str, str]) -> None:
        for meaning in overrides:
            if meaning not in columns:
                raise unknown("column meaning", meaning, columns)
        self._overrides = overrides
        self._usual = [spellings[0] for spellings in columns.values() if spellings]
        self._meanings: dict[str, str] = {}  # by plain heading, the preferred spellings first
        for meaning, spellings in columns.items():
            if meaning not in overrides:
                for spelling in spellings:
                    self._meanings.setdefault(plain(spelling), meaning)
        named = {plain(heading): meaning for meaning, heading in overrides.items()}
        self._known = self._meanings | named

    def best_header(self, records: Iterable[Record]) -> tuple[Match, int]:
        """The match and position of the likeliest header: titles and notes may stand above it."""
        best, position = Match(), 0
        for place, (_, cells) in enumerate(islice(records, SEARCHED_ROWS)):
            meanings = {self._known.get(plain(cell)) for cell in cells} - {None}
            match = Match(len(meanings), sum(map(bool, cells)))
            if match > best:
                best, position = match, place
        return best, position

    def columns(self, header: Record, body: Sequence[Record]) -> dict[str, int]:
        """The position of each meaning that the table has."""
        places: dict[str, list[int]] = {}
        for place, heading in enumerate(header.cells):
            places.setdefault(plain(heading), []).append(place)
        chosen = {}
        for meaning, heading in self._overrides.items():
            if not heading or plain(heading) not in places:
                raise unknown("column", heading, filter(None, header.cells))
            chosen[meaning] = plain(heading)
        for heading, meaning in self._meanings.items():
            if heading in places and heading not in chosen.values():
                chosen.setdefault(meaning, heading)
        if not chosen:
            raise InputError(
                f"no column is recognised among {_listed(header.cells)}; "
                f"a header should name columns such as {_listed(self._usual)}"
            )
        return {meaning: _only(places[name], header, body) for meaning, name in chosen.items()}


def _only(places: list[int], header: Record, body: Sequence[Record]) -> int:
    """A heading may be repeated only where it makes no difference which column is read."""
    for line, cells in body if len(places) > 1 else ():
        if len({cells[place] for place in places}) > 1:
            raise InputError(
                f"two columns are headed {header.cells[places[0]]!r}, and they differ in "
                f"row {line}; rename or remove one"
            )
    return places[0]


def _listed(headings: Sequence[str]) -> str:
    return ", ".join(repr(heading[:40]) for heading in headings[:8] if heading)
