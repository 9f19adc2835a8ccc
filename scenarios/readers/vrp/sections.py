"""The layout of a TSPLIB file: keywords with values, then sections of numbers."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from byway.scenarios.readers.keyword_file import Fields, check_width, node_numbers, numbered_lines
from byway.support.arrays import Floats
from byway.support.errors import InputError, located

Value = TypeVar("Value")


class Sections:
    """A TSPLIB file's keywords and sections, with the node and line numbers that vrplib drops."""

    def __init__(self, text: str) -> None:
        self.keywords: dict[str, tuple[int, str]] = {}  # line and value
        self.rows: dict[str, list[Fields]] = {}
        self.first_lines: dict[str, int] = {}
        self.last_lines: dict[str, int] = {}
        section = None
        for number, line in numbered_lines(text):
            word, *rest = line.upper().replace(":", " ").split() or [":"]
            if word == "EOF":
                break
            with located(f"line {number}"):
                if word.endswith("_SECTION"):
                    section = self._open(word, number)
                    self.rows[section] += [(number, rest)] if rest else []
                elif word.startswith("#"):
                    continue
                elif ":" in line and word[0].isalpha():
                    self._read_keyword(number, line)
                    section = None
                elif section:
                    self.rows[section].append((number, line.split()))
                else:
                    raise InputError(f"expected KEYWORD : value or a section, not {line[:40]!r}")
            if section:
                self.last_lines[section] = number

    def value(self, keyword: str, read: Callable[[str, str], Value]) -> Value:
        if keyword not in self.keywords:
            raise InputError(f"no line gives the {keyword}")
        line, text = self.keywords[keyword]
        with located(f"line {line}"):
            return read(text, keyword)

    def required(self, section: str) -> list[Fields]:
        if section not in self.rows:
            raise InputError(f"has no {section}; is the file cut short?")
        return self.rows[section]

    def numbers(self, section: str, points: int) -> list[int]:
        """Return the nodes of a section that has a row for each."""
        rows = self.required(section)
        if len(rows) != points:
            hint = "; is the file cut short?" * (len(rows) < points)
            raise InputError(
                f"line {self.last_lines[section]}: DIMENSION promises {points} nodes, "
                f"but {section} lists {len(rows)}{hint}"
            )
        return node_numbers(rows)

    def table(
        self,
        section: str,
        nodes: Sequence[int],
        columns: Sequence[str],
        read: Callable[[str, str], float],
    ) -> Floats:
        """Return a section's values, with a row for each of `nodes` in that order."""
        known = set(nodes)
        values = {}
        listed = self.numbers(section, len(nodes))
        for node, (line, words) in zip(listed, self.rows[section], strict=True):
            with located(f"line {line}"):
                if node not in known:
                    raise InputError(f"unknown node {node}")
                check_width(words, len(columns) + 1)
                values[node] = list(map(read, words[1:], columns))
        return np.array([values[node] for node in nodes])

    def _open(self, section: str, line: int) -> str:
        if section in self.rows:
            raise InputError(f"duplicate {section[:40]}")
        self.rows[section], self.first_lines[section] = [], line
        return section

    def _read_keyword(self, number: int, line: str) -> None:
        word, _, value = line.partition(":")
        keyword = word.strip().upper()
        if keyword in self.keywords and keyword != "COMMENT":
            raise InputError(f"duplicate keyword {keyword}")
        self.keywords[keyword] = number, value.strip()
