"""What a VRPLIB file's TYPE and sections mean for how it is read."""

from itertools import pairwise

import pytest

from byway.scenarios.readers.benchmark_formats import parse_benchmark
from byway.support.errors import InputError
from helpers.samples import VRPLIB


@pytest.mark.parametrize(
    ("head", "distance"), [("VRPTW", 3.6), ("CVRPTW", 4), ("VRPTW\nSCALE : 100", 3.61)]
)
def test_vrptw_is_cut_to_one_decimal(head, distance):
    text = VRPLIB.replace("CVRPTW", head).replace("2 3 0\n", "2 3 2\n")  # the root of 13 is 3.606
    assert parse_benchmark(text).distance[0, 1] == pytest.approx(distance)


def test_a_best_known_plan_has_its_published_cost(data):
    path = data / "rich/vrptw/C1_10_1.vrp"
    distance = parse_benchmark(path.read_text()).distance
    lines = path.with_suffix(".sol").read_text().splitlines()
    routes = [[0, *map(int, line.split()[2:]), 0] for line in lines if line.startswith("Route")]
    assert sum(distance[leg] for r in routes for leg in pairwise(r)) == pytest.approx(42444.8)


@pytest.mark.parametrize("kind", ["HFVRP", "MDVRPTW", "MTVRPTWR", "PCVRPTW", "SDVRPTW", "VRPB"])
def test_a_type_with_other_rules_is_refused_by_name(kind):
    with pytest.raises(InputError, match=f"TYPE '{kind}' is not supported"):
        parse_benchmark(VRPLIB.replace("CVRPTW", kind))


@pytest.mark.parametrize("name", ["PRIZE", "BACKHAUL", "RELEASE_TIME", "VEHICLES_DEPOT"])
def test_a_section_with_other_rules_is_refused_under_any_type(name):
    with pytest.raises(InputError, match=f"{name}_SECTION is not supported"):
        parse_benchmark(VRPLIB.replace("EOF", f"{name}_SECTION\n1 1\nEOF"))
