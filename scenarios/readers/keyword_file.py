"""What benchmark files have in common: a header of keywords, then lists of roads and tasks."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isfinite

from byway.support.errors import InputError, located
from byway.support.limits import LARGEST, MOST_LINES, check_count


@dataclass(frozen=True)
class BenchmarkRow:
    """A road, which is a task too if it has a demand; or, with no `end`, a task at a node."""

    line: int
    start: int
    end: int | None
    cost: float = 0.0
    demand: float | None = None
    oneway: bool = False


@dataclass(frozen=True)
class Listing:
    nodes: int
    depot: int
    capacity: float
    vehicles: int | None  # None for no limit
    entries: list[BenchmarkRow]


@dataclass
class Header:
    """The keywords that a dialect knows, under whichever of their spellings."""

    spellings: Mapping[str, tuple[str, ...]]
    values: dict[str, tuple[int, str]] = field(default_factory=dict)

    def read(self, number: int, line: str) -> None:
        word, value = line.split(":", 1)
        for name, spellings in self.spellings.items():
            if keyword(word) in spellings:
                if name in self.values:
                    raise InputError(f"duplicate keyword {word.strip()}")
                self.values[name] = number, value.strip()

    def whole(self, name: str) -> int:
        line, text = self._value(name)
        with located(f"line {line}"):
            return whole_number(text, name)

    def capacity(self) -> float:
        line, text = self._value("capacity")
        with located(f"line {line}"):
            if (capacity := amount(text, "capacity")) == 0:
                raise InputError("capacity must be more than 0")
            return capacity

    def vehicles(self) -> int | None:
        unlimited = self.values.get("vehicles", (0, "-1"))[1] == "-1"
        return None if unlimited else self.whole("vehicles") or None

    def expect(self, what: str, promised: int, found: int, last_line: int) -> None:
        if found != promised:
            hint = "; is the file cut short?" if found < promised else ""
            raise InputError(
                f"line {last_line}: the header promises {promised} {what}, "
                f"but {found} are listed{hint}"
            )

    def _value(self, name: str) -> tuple[int, str]:
        if name not in self.values:
            words = " or ".join(self.spellings[name])
            raise InputError(f"no line gives the {name} ({words}); is the file cut short?")
        return self.values[name]


def keyword(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.upper()).strip("_")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank or a rule of dashes."""
    check_count(text.count("\n"), MOST_LINES, "lines")
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip().strip("-="):
            yield number, line.strip()


def whole_number(text: str, what: str) -> int:
    value = amount(text, what)
    if not value.is_integer():
        raise InputError(f"{what} must be a whole number, not {text}")
    return int(value)


def amount(text: str, what: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise InputError(f"{what} must be a number, not {text[:40]!r}") from None
    if not isfinite(value) or value > LARGEST:
        raise InputError(f"{what} must be a finite number of at most {LARGEST:g}, not {text[:40]}")
    if value < 0:
        raise InputError(f"{what} must not be negative, but is {text}")
    return value
