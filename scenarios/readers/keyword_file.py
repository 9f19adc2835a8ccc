"""What benchmark files have in common: a header of keywords, then rows of numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, TypeVar

from byway.scenarios.readers.values import positive_amount, whole_number
from byway.support.errors import InputError, located
from byway.support.limits import MOST_LINES, check_count

Value = TypeVar("Value")
Fields = tuple[int, list[str]]  # a line's number and its words


@dataclass(frozen=True)
class BenchmarkRow:
    """A road, which is a task too if it has a demand; or, with no `end`, a task at a node."""

    line: int
    start: int
    end: int | None
    cost: float = 0.0
    demand: float | None = None
    oneway: bool = False
    service_cost: float | None = None  # if it is not that of driving the road


class BenchmarkTurn(NamedTuple):
    """The cost of driving through three nodes in a row."""

    line: int
    nodes: tuple[str, str, str]
    cost: float


@dataclass(frozen=True)
class ArcBenchmark:
    """The contents of an arc routing file."""

    nodes: int
    depot: int
    capacity: float
    vehicles: int | None  # None for no limit
    rows: list[BenchmarkRow]
    node_numbers: tuple[int, ...] | None = None  # if they need not run from 0 or 1
    dumping_sites: tuple[int, ...] = ()  # with none, vehicles unload at the depot for nothing
    dumping_cost: float = 0.0  # a time too, as all costs are
    max_duration: float = inf
    max_trips: float = inf
    coordinates: Mapping[str, tuple[float, float]] | None = None
    turns: list[BenchmarkTurn] | None = None  # if there is a list, any other turn is banned


@dataclass
class KeywordHeader:
    """The `KEYWORD : value` lines of a file. `values` has the line and text of each, by name."""

    spellings: Mapping[str, tuple[str, ...]]
    values: dict[str, tuple[int, str]] = field(default_factory=dict)

    def read(self, number: int, line: str) -> None:
        word, value = line.split(":", 1)
        for name, spellings in self.spellings.items():
            if keyword(word) in spellings:
                if name in self.values:
                    raise InputError(f"duplicate keyword {word.strip()}")
                self.values[name] = number, value.strip()

    def value(self, name: str, parse: Callable[[str, str], Value]) -> Value:
        if name not in self.values:
            words = " or ".join(self.spellings[name])
            raise InputError(f"no line gives the {name} ({words}); is the file cut short?")
        line, text = self.values[name]
        with located(f"line {line}"):
            return parse(text, name)

    def check_listed(self, what: str, found: int, last_line: int) -> None:
        if found != (promised := self.value(what, whole_number)):
            hint = "; is the file cut short?" if found < promised else ""
            what = what.removeprefix("number of ")
            raise InputError(
                f"line {last_line}: the header promises {promised} {what}, "
                f"but {found} are listed{hint}"
            )

    def benchmark(
        self, rows: list[BenchmarkRow], node: Callable[[str, str], int] = whole_number
    ) -> ArcBenchmark:
        nodes, depot = self.value("number of nodes", whole_number), self.value("depot", node)
        capacity = self.value("capacity", positive_amount)
        unlimited = self.values.get("vehicles", (0, "-1"))[1] == "-1"
        vehicles = None if unlimited else self.value("vehicles", whole_number) or None
        return ArcBenchmark(nodes, depot, capacity, vehicles, rows)


def keyword(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.upper()).strip("_")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank or a rule of dashes, with its number."""
    check_count(text.count("\n"), MOST_LINES, "lines")
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip().strip("-="):
            yield number, line.strip()


def node_numbers(rows: Iterable[Fields]) -> list[int]:
    """Return the number that each row begins with."""
    lines: dict[int, int] = {}
    for line, words in rows:
        with located(f"line {line}"):
            node = whole_number(words[0], "a node's number")
            if lines.setdefault(node, line) != line:
                raise InputError(f"duplicate node {node}; line {lines[node]} has it too")
    return list(lines)


def check_width(words: list[str], width: int) -> None:
    if len(words) != width:
        hint = "; is the file cut short?" * (len(words) < width)
        raise InputError(f"the row has {len(words)} values, not {width}{hint}")
