"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from itertools import islice

from byway.scenarios.readers.labels import one_line
from byway.scenarios.readers.tables.header import (
    SEARCHED_ROWS,
    Match,
    Record,
    Vocabulary,
    check_table_size,
)
from byway.support.errors import InputError

SEPARATORS = ",;\t|"


def read_delimited(text: str, vocabulary: Vocabulary) -> tuple[list[Record], str]:
    """The records and their separator: the one declared, or the one that gives the best header."""
    check_table_size(text.count("\n"), max(map(text.count, SEPARATORS)))
    if declared := re.match(r'(?i)\s*"?sep=([^\n"\w])"?[,;\t ]*(?=\n)', text):
        separator = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _match(text, each, vocabulary))
    is_blank = not text.strip(SEPARATORS + " \n")
    return [] if is_blank else list(_records(text, separator)), separator


def _match(text: str, separator: str, vocabulary: Vocabulary) -> Match:
    first: list[Record] = []
    with suppress(InputError):  # if the separator wins all the same, the fault is met again
        first.extend(islice(_records(text, separator), SEARCHED_ROWS))
    return vocabulary.best_header(first)[0]


def _records(text: str, separator: str) -> Iterator[Record]:
    # A lax reader lets an unclosed quote swallow the rows below it, and a strict one refuses
    # padding after a closing quote. So that padding goes first.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := [_cell(cell) for cell in cells]):
                yield Record(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'row {line}: a cell opens with a quote (") but does not end with one, or is too long'
        ) from None


def _cell(text: str) -> str:
    """Exports write ="007" to stop a spreadsheet from taking it for a number."""
    text = one_line(text)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
