"""The benchmark formats: how each is recognised, and its reader if there is one."""

import re
from collections.abc import Callable
from typing import NamedTuple

from byway.scenarios.readers.arc_routing.carp import is_carp, read_carp
from byway.scenarios.readers.arc_routing.mcarp import read_mcarp, read_mcarptif
from byway.scenarios.readers.arc_routing.nearp import is_nearp, read_nearp
from byway.scenarios.readers.arc_routing.turn_penalties import read_turn_penalties
from byway.scenarios.readers.keyword_file import ArcBenchmark
from byway.scenarios.readers.vrp.benchmark import PointBenchmark
from byway.scenarios.readers.vrp.solomon import is_solomon, read_solomon
from byway.scenarios.readers.vrp.split_delivery import is_split_delivery, read_split_delivery
from byway.scenarios.readers.vrp.tsplib import is_tsplib, read_tsplib
from byway.scenarios.readers.vrp.waste_collection import is_waste_collection, read_waste_collection
from byway.support.errors import InputError

_HEAD = 100_000  # characters, within which a format shows itself
_NUMBER = r"-?\d++(?:\.\d*+)?+"


class BenchmarkFormat(NamedTuple):
    """A format, and what a file in it is called in a message."""

    name: str
    matches: Callable[[str], bool]
    read: Callable[[str], ArcBenchmark | PointBenchmark] | None = None


def _has_line(start: str) -> Callable[[str], bool]:
    return lambda text: bool(re.search(rf"(?im)^[ \t]*+(?:{start})", text[:_HEAD]))


def _begins_with_rows(*widths: str) -> Callable[[str], bool]:
    """Return a test for first lines of bare numbers. A width is as in a pattern: `3` or `3,`."""
    rows = "".join(rf"\s*+(?:{_NUMBER}[ \t]*+){{{width}}}\n" for width in widths)
    return lambda text: bool(re.match(rows, text[:_HEAD]))


# The first that matches is taken, so a format comes before any that it extends.
FORMATS = (
    BenchmarkFormat(
        "an MCGRP benchmark with turn penalties", _has_line("#Nb-Turns"), read_turn_penalties
    ),
    BenchmarkFormat("a NEARP benchmark", is_nearp, read_nearp),
    BenchmarkFormat(
        "an MCARPTIF benchmark (arc routing with intermediate facilities)",
        _has_line(r"(MAX_TRIP|DUMPING_SITES)\s*:"),
        read_mcarptif,
    ),
    BenchmarkFormat(
        "an MCARP benchmark (mixed capacitated arc routing)",
        _has_line(r"(NO)?REQ_ARCS\s*:"),
        read_mcarp,
    ),
    BenchmarkFormat("a CARP benchmark", is_carp, read_carp),
    BenchmarkFormat("a Solomon benchmark", is_solomon, read_solomon),
    BenchmarkFormat("a TSPLIB or VRPLIB benchmark", is_tsplib, read_tsplib),
    BenchmarkFormat("a Li and Lim pickup and delivery benchmark", _begins_with_rows("3", "9")),
    BenchmarkFormat("a benchmark in Cordeau's format", _begins_with_rows("4", "2")),
    BenchmarkFormat("a split delivery benchmark", is_split_delivery, read_split_delivery),
    BenchmarkFormat(
        "a waste collection benchmark of Kim, Kim and Sahoo",
        is_waste_collection,
        read_waste_collection,
    ),
    BenchmarkFormat(
        "a Sartori and Buriol pickup and delivery benchmark", _has_line(r"ROUTE-TIME\s*:")
    ),
    BenchmarkFormat("a solution to a benchmark", _has_line(r"Route\s*#?\d+\s*:")),
)


def benchmark_format(text: str) -> BenchmarkFormat | None:
    return next((each for each in FORMATS if each.matches(text)), None)


def parse_benchmark(text: str) -> ArcBenchmark | PointBenchmark:
    found = benchmark_format(text)
    if found and found.read:
        return found.read(text)
    known = "; ".join(each.name for each in FORMATS if each.read)
    if found:
        raise InputError(f"is {found.name}, which Byway does not read (it reads {known})")
    raise InputError(f"not a scenario (.toml or .json), a map, or any of these: {known}")


def check_not_json_benchmark(document: dict[str, object]) -> None:
    """Name another program's instance, whose keys would be reported as a scenario's mistakes."""
    for name, keys in (
        ("a MAMUT routing benchmark with fixed travel times", {"instance_name", "num_customers"}),
        ("a solution to a MAMUT routing benchmark", {"instance_name", "routes"}),
        ("a VROOM problem", {"vehicles", "jobs"}),
        ("a VROOM problem", {"vehicles", "shipments"}),
    ):
        if keys <= document.keys():
            raise InputError(f"is {name}, which Byway does not read")
