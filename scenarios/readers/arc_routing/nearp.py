"""Benchmarks with tasks on the nodes, edges and arcs of a mixed graph (NEARP)."""

import re
from collections import Counter

from byway.scenarios.readers.keyword_file import (
    ArcBenchmark,
    BenchmarkRow,
    KeywordHeader,
    check_width,
    keyword,
    numbered_lines,
)
from byway.scenarios.readers.values import amount, whole_number
from byway.support.errors import InputError, located

NEARP_KEYWORDS = {
    "vehicles": ("VEHICLES",),
    "capacity": ("CAPACITY",),
    "depot": ("DEPOT_NODE", "DEPOT"),
    "number of nodes": ("NODES",),
    "edges": ("EDGES",),
    "arcs": ("ARCS",),
    "required nodes": ("REQUIRED_N",),
    "required edges": ("REQUIRED_E",),
    "required arcs": ("REQUIRED_A",),
}
_LABEL = re.compile(r"(N|E|A|NrE|NrA)(\d+)", re.IGNORECASE)
# After the label. The last of a required item is a service cost, which by convention is not paid.
_FIELD_COUNTS = {"N": 2, "E": 5, "A": 5, "NRE": 3, "NRA": 3}


def is_nearp(text: str) -> bool:
    return bool(re.search(r"^\s*#\s*(Nodes|Vehicles|Required \w)\s*:", text[:4000], re.I | re.M))


def read_nearp(text: str) -> ArcBenchmark:
    header = KeywordHeader(NEARP_KEYWORDS)
    rows = []
    labels: set[str] = set()
    found: Counter[str] = Counter()
    lines = _first_copy(list(numbered_lines(text)))
    for number, line in lines:
        label, *fields = line.split()
        with located(f"line {number}"):
            # Anything else is a column heading or a remark; the counts show up a mangled row.
            if match := _LABEL.fullmatch(label):
                if label.upper() in labels:
                    raise InputError(f"duplicate {label}")
                labels.add(label.upper())
                rows.append(_row(number, match[1].upper(), match[2], fields))
                found[match[1].upper()] += 1
            elif ":" in line and not rows:
                header.read(number, line)
    for what, count in (
        ("required nodes", found["N"]),
        ("required edges", found["E"]),
        ("required arcs", found["A"]),
        ("edges", found["E"] + found["NRE"]),
        ("arcs", found["A"] + found["NRA"]),
    ):
        header.check_listed(what, count, lines[-1][0])
    return header.benchmark(rows)


def _first_copy(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Return the lines of the first instance, as some published files hold theirs twice."""
    names = [at for at, (_, line) in enumerate(lines) if keyword(line.split(":")[0]) == "NAME"]
    if len(names) < 2:
        return lines
    first, again = lines[names[0] : names[1]], lines[names[1] :]
    if [line for _, line in again] != [line for _, line in first] * (len(names) - 1):
        raise InputError(f"line {again[0][0]}: a second instance begins; keep one to a file")
    return first


def _row(number: int, kind: str, index: str, fields: list[str]) -> BenchmarkRow:
    check_width(fields, _FIELD_COUNTS[kind])
    if kind == "N":
        node = whole_number(index, "a node")
        return BenchmarkRow(number, node, None, demand=amount(fields[0], "demand"))
    start, end = (whole_number(node, "a node") for node in fields[:2])
    demand = amount(fields[3], "demand") if kind in ("E", "A") else None
    cost = amount(fields[2], "cost")
    return BenchmarkRow(number, start, end, cost, demand, oneway=kind.endswith("A"))
