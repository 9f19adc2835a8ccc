"""Solomon's format for routing with time windows, which Gehring and Homberger share."""

import re

import numpy as np

from byway.scenarios.readers.keyword_file import Fields, check_width, node_numbers, numbered_lines
from byway.scenarios.readers.values import amount, finite_number, positive_amount, whole_number
from byway.scenarios.readers.vrp import distances
from byway.scenarios.readers.vrp.benchmark import PointBenchmark, check_size, require_ordered_window
from byway.support.errors import InputError, located

_FLEET = re.compile(r"(?im)^[ \t]*(VEHICLE[ \t]+)?NUMBER[ \t]+CAPACITY[ \t]*$")
_AMOUNTS = ("demand", "ready time", "due date", "service time")


def is_solomon(text: str) -> bool:
    return bool(_FLEET.search(_spaced(text)))


def read_solomon(text: str) -> PointBenchmark:
    """Parse a Solomon file. vrplib would silently read any value that is not an integer as -1."""
    lines = list(numbered_lines(_spaced(text)))
    heading = next(index for index, (_, line) in enumerate(lines) if _FLEET.match(line))
    rows = [
        (number, line.split())
        for number, line in lines[heading + 1 :]
        if not line.upper().startswith(("CUST", "EOF", "#"))
    ]
    if len(rows) < 3:
        raise InputError(f"line {lines[-1][0]}: no customer is listed; is the file cut short?")
    (line, fleet), *customers = rows
    with located(f"line {line}"):
        check_width(fleet, 2)
        vehicles, capacity = whole_number(fleet[0], "NUMBER"), positive_amount(fleet[1], "CAPACITY")
    check_size(len(customers))
    table = np.array([_customer(row) for row in customers])
    return PointBenchmark(
        node_ids=tuple(map(str, node_numbers(customers))),
        distance=distances.metric_matrix(table[:, :2], distances.solomon),
        coordinates=table[:, :2],
        depot=0,
        demand=table[:, 2],
        capacity=capacity,
        vehicles=vehicles or None,
        service_time=table[:, 5],
        windows=table[:, 3:5],
    )


def _spaced(text: str) -> str:
    return text.replace("\xa0", " ")


def _customer(row: Fields) -> list[float]:
    line, words = row
    with located(f"line {line}"):
        check_width(words, 7)
        demand, opens, closes, service = map(amount, words[3:], _AMOUNTS)
        require_ordered_window(opens, closes)
        return [*map(finite_number, words[1:3], "xy"), demand, opens, closes, service]
