"""Vidal's benchmarks with tasks on a mixed graph, and a cost for each turn (MCGRP-TP)."""

from collections import defaultdict
from dataclasses import replace

from byway.scenarios.readers.arc_routing.nearp import NEARP_KEYWORDS
from byway.scenarios.readers.keyword_file import (
    ArcBenchmark,
    BenchmarkRow,
    BenchmarkTurn,
    Fields,
    KeywordHeader,
    check_width,
    keyword,
    node_numbers,
    numbered_lines,
)
from byway.scenarios.readers.values import amount, finite_number, whole_number
from byway.support.errors import InputError, located
from byway.support.limits import MOST_TURNS, check_count

_KEYWORDS = NEARP_KEYWORDS | {"depot": ("DEPOT", "DEPOT_NODE"), "turns": ("NB_TURNS",)}
_SECTIONS = ("NODES", "EDGES", "ARCS", "TURNS")
_WIDTH = 5  # of the rows of every section


def read_turn_penalties(text: str) -> ArcBenchmark:
    header, sections, last_line = _sections(text)
    check_count(len(sections["TURNS"]), MOST_TURNS, "turns")
    numbers = node_numbers(sections["NODES"])
    points, at_nodes = {}, []
    for node, (line, words) in zip(numbers, sections["NODES"], strict=True):
        with located(f"line {line}"):
            points[str(node)] = finite_number(words[3], "x"), finite_number(words[4], "y")
            if (demand := _demand(words[1], words[2])) is not None:
                at_nodes.append(BenchmarkRow(line, node, None, demand=demand))
    edges = [_road(fields, oneway=False) for fields in sections["EDGES"]]
    arcs = [_road(fields, oneway=True) for fields in sections["ARCS"]]
    for what, count in (
        ("number of nodes", len(numbers)),
        ("edges", len(edges)),
        ("arcs", len(arcs)),
        ("turns", len(sections["TURNS"])),
        ("required nodes", len(at_nodes)),
        ("required edges", sum(row.demand is not None for row in edges)),
        ("required arcs", sum(row.demand is not None for row in arcs)),
    ):
        header.check_listed(what, count, last_line)
    benchmark = header.benchmark(at_nodes + edges + arcs)
    ends = [(f"line {row.line}", node) for row in edges + arcs for node in (row.start, row.end)]
    for where, end in (("the depot", benchmark.depot), *ends):
        if str(end) not in points:
            raise InputError(f"{where}: unknown node {end}")
    return replace(
        benchmark,
        node_numbers=tuple(numbers),
        coordinates=points,
        turns=[*map(_turn, sections["TURNS"])],
        max_trips=1 if benchmark.vehicles else benchmark.max_trips,
    )


def _sections(text: str) -> tuple[KeywordHeader, dict[str, list[Fields]], int]:
    """Return the header, the rows of each section, and the number of the last line."""
    header, section, number = KeywordHeader(_KEYWORDS), None, 0
    sections: dict[str, list[Fields]] = defaultdict(list)
    for number, line in numbered_lines(text):
        with located(f"line {number}"):
            if keyword(line) in _SECTIONS:
                section = keyword(line)
            elif section is None and ":" in line:
                header.read(number, line)
            # Anything else is a column heading or a remark; the counts show up a mangled row.
            elif section and line[0].isdigit():
                check_width(words := line.split(), _WIDTH)
                sections[section].append((number, words))
    return header, sections, number


def _demand(quantity: str, required: str) -> float | None:
    if (flag := whole_number(required, "IS-REQUIRED")) > 1:
        raise InputError(f"IS-REQUIRED must be 0 or 1, not {required}")
    demand = amount(quantity, "demand")
    return demand if flag else None


def _road(fields: Fields, *, oneway: bool) -> BenchmarkRow:
    line, words = fields
    with located(f"line {line}"):
        start, end = (whole_number(node, "a node") for node in words[:2])
        cost, demand = amount(words[4], "cost"), _demand(words[2], words[3])
        return BenchmarkRow(line, start, end, cost, demand, oneway)


def _turn(fields: Fields) -> BenchmarkTurn:
    line, words = fields
    with located(f"line {line}"):
        before, at, after = (whole_number(node, "a node") for node in words[:3])
        return BenchmarkTurn(line, (str(before), str(at), str(after)), amount(words[3], "cost"))
