"""Mixed capacitated arc routing (MCARP), and its form with intermediate facilities (MCARPTIF).

Belenguer, Benavent, Lacomme and Prins set the first format; Willemse and Joubert extended it.
"""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from byway.scenarios.readers.keyword_file import (
    ArcBenchmark,
    BenchmarkRow,
    KeywordHeader,
    keyword,
    numbered_lines,
)
from byway.scenarios.readers.values import amount, finite_number, positive_amount
from byway.support.errors import InputError, located


class _RoadList(NamedTuple):
    """One of a file's four lists of roads."""

    name: str
    is_required: bool
    oneway: bool


_LISTS = {
    "REQ_EDGES": _RoadList("required edges", is_required=True, oneway=False),
    "NOREQ_EDGES": _RoadList("other edges", is_required=False, oneway=False),
    "REQ_ARCS": _RoadList("required arcs", is_required=True, oneway=True),
    "NOREQ_ARCS": _RoadList("other arcs", is_required=False, oneway=True),
}
_KEYWORDS = {
    **{each.name: (word,) for word, each in _LISTS.items()},
    "number of nodes": ("NODES",),
    "vehicles": ("VEHICLES",),
    "capacity": ("CAPACITY",),
    "depot": ("DEPOT",),
    "dumping cost": ("DUMPING_COST",),
    "dumping sites": ("DUMPING_SITES",),
    "longest day": ("MAX_TRIP",),
}
_ENDS = r"\(\s*+([^\s,]++)\s*+,\s*+([^\s)]++)\s*+\)\s*+"
_REQUIRED_ROW = re.compile(rf"(?i){_ENDS}serv_cost\s+(\S+)\s+trav_cost\s+(\S+)\s+demand\s+(\S+)")
_OTHER_ROW = re.compile(rf"(?i){_ENDS}(?:trav_)?cost\s+(\S+)")


def read_mcarp(text: str) -> ArcBenchmark:
    """Parse an MCARP file. Where dumping costs anything, the depot is a dumping site."""
    benchmark, _ = _read(text)
    return replace(benchmark, dumping_sites=(benchmark.depot,) if benchmark.dumping_cost else ())


def read_mcarptif(text: str) -> ArcBenchmark:
    """Parse an MCARPTIF file, whose VEHICLES is no limit and whose MAX_TRIP is for a whole day."""
    benchmark, header = _read(text)
    sites = header.value("dumping sites", _node_list)
    for site in sites:
        _check_on_road(header, "dumping sites", site, benchmark)
    longest = header.value("longest day", positive_amount)
    return replace(benchmark, vehicles=None, dumping_sites=sites, max_duration=longest)


def _read(text: str) -> tuple[ArcBenchmark, KeywordHeader]:
    header, rows = KeywordHeader(_KEYWORDS), []
    found: Counter[_RoadList] = Counter()
    current, number = None, 0
    for number, line in numbered_lines(text):
        with located(f"line {number}"):
            word = keyword(line.split(":")[0])
            if word.startswith("LIST_") and word.removeprefix("LIST_") in _LISTS:
                current = _LISTS[word.removeprefix("LIST_")]
            elif ":" in line:
                header.read(number, line)
            elif word not in ("END", "EOF"):
                if current is None:
                    raise InputError(f"{line[:60]!r} is no keyword, and is in no list of roads")
                rows.append(_road(number, line, current))
                found[current] += 1
    for each in _LISTS.values():
        header.check_listed(each.name, found[each], number)
    benchmark = header.benchmark(rows, _node)
    # Files made from real maps keep the map's node numbers, which have gaps and may be negative.
    nodes = sorted({node for row in rows for node in (row.start, row.end) if node is not None})
    if len(nodes) > benchmark.nodes:
        line_of_count = header.values["number of nodes"][0]
        raise InputError(
            f"line {line_of_count}: the header promises {benchmark.nodes} nodes, "
            f"but the roads join {len(nodes)}"
        )
    dumping_cost = header.value("dumping cost", amount)
    benchmark = replace(benchmark, node_numbers=tuple(nodes), dumping_cost=dumping_cost)
    _check_on_road(header, "depot", benchmark.depot, benchmark)
    return benchmark, header


def _road(number: int, line: str, listed: _RoadList) -> BenchmarkRow:
    match = (_REQUIRED_ROW if listed.is_required else _OTHER_ROW).fullmatch(line)
    if not match:
        form = "serv_cost 5 trav_cost 3 demand 4" if listed.is_required else "cost 3"
        raise InputError(f"{line[:60]!r} is not one of the {listed.name}, such as '(1,2) {form}'")
    row = BenchmarkRow(number, _node(match[1]), _node(match[2]), oneway=listed.oneway)
    if not listed.is_required:
        return replace(row, cost=amount(match[3], "cost"))
    serving, driving, demand = map(amount, match.groups()[2:], ("serv_cost", "trav_cost", "demand"))
    return replace(row, cost=driving, demand=demand, service_cost=serving)


def _node(text: str, what: str = "a node") -> int:
    if not (value := finite_number(text, what)).is_integer():
        raise InputError(f"{what} must be a whole number, not {text}")
    return int(value)


def _node_list(text: str, what: str) -> tuple[int, ...]:
    nodes = [_node(word, f"each of the {what}") for word in re.findall(r"[^\s,;]+", text)]
    if not nodes:
        raise InputError(f"no {what} are listed; is the file cut short?")
    return tuple(dict.fromkeys(nodes))


def _check_on_road(header: KeywordHeader, name: str, node: int, benchmark: ArcBenchmark) -> None:
    if node not in (benchmark.node_numbers or ()):
        raise InputError(f"line {header.values[name][0]}: {name}: no road meets node {node}")
