"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from itertools import islice

from byway.scenarios.readers.tables.cells import check_table_size
from byway.scenarios.readers.tables.header import SEARCHED_ROWS, HeaderScore, KnownHeadings, RawRow
from byway.scenarios.readers.values import one_line
from byway.support.errors import InputError

SEPARATORS = ",;\t|"


def read_delimited(text: str, known: KnownHeadings) -> tuple[list[RawRow], str]:
    """Return the rows and their separator: the declared one, or that with the best header."""
    check_table_size(text.count("\n"), max(map(text.count, SEPARATORS)))
    if declared := re.match(r'(?i)\s*"?sep=([^\n"\w])"?[,;\t ]*(?=\n)', text):
        separator = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _header_score(text, each, known))
    is_blank = not text.strip(SEPARATORS + " \n")
    return [] if is_blank else list(_records(text, separator)), separator


def _header_score(text: str, separator: str, known: KnownHeadings) -> HeaderScore:
    first: list[RawRow] = []
    with suppress(InputError):  # if the separator wins all the same, the error is met again
        first.extend(islice(_records(text, separator), SEARCHED_ROWS))
    return known.best_header(first)[0]


def _records(text: str, separator: str) -> Iterator[RawRow]:
    # A lax reader lets an unclosed quote swallow the rows below it, and a strict one refuses
    # padding after a closing quote. So that padding goes first.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := [_cell(cell) for cell in cells]):
                yield RawRow(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'row {line}: a cell opens with a quote (") but does not end with one, or is too long'
        ) from None


def _cell(text: str) -> str:
    """Return a cell's text. Exports write ="007" so that it is not taken for a number."""
    text = one_line(text)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
