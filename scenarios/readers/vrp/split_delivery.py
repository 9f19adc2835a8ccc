"""The split delivery format of the DIMACS challenge, which is bare numbers.

They are the count of customers and the capacity, the demands, and the points, depot first.
"""

import re

import numpy as np

from byway.scenarios.readers.keyword_file import numbered_lines
from byway.scenarios.readers.values import amount, finite_number, positive_amount, whole_number
from byway.scenarios.readers.vrp import distances
from byway.scenarios.readers.vrp.benchmark import PointBenchmark, check_size
from byway.support.errors import InputError, located

_START = re.compile(r"\s*(\d+)[^\S\n]+\d[\d.]*[^\S\n]*\n\s*[-+.\d]")


def is_split_delivery(text: str) -> bool:
    return bool(_START.match(text))


def read_split_delivery(text: str) -> PointBenchmark:
    words = [(number, word) for number, line in numbered_lines(text) for word in line.split()]
    with located(f"line {words[0][0]}"):
        customers = whole_number(words[0][1], "the number of customers")
        capacity = positive_amount(words[1][1], "the capacity")
    check_size(customers + 1)
    values = []
    for position, (line, word) in enumerate(words[2:]):
        with located(f"line {line}"):
            is_demand = position < customers
            values.append(amount(word, "a demand") if is_demand else finite_number(word, "x or y"))
    if len(values) != (needed := 3 * customers + 2):
        raise InputError(
            f"as a split delivery benchmark of {customers} customers it needs {needed} numbers "
            f"after its first line, but has {len(values)}"
            + "; is the file cut short?"
            * (len(values) < needed)
        )
    points = np.reshape(values[customers:], (-1, 2))
    return PointBenchmark(
        node_ids=tuple(map(str, range(customers + 1))),
        distance=distances.metric_matrix(points, distances.METRICS["EUC_2D"]),
        coordinates=points,
        depot=0,
        demand=np.array([0.0, *values[:customers]]),
        capacity=capacity,
        vehicles=None,
        service_time=np.zeros(customers + 1),
        windows=None,
        is_split=True,
    )
