import numpy as np
import pytest
import vrplib

import byway
from byway.scenarios.readers.benchmark_formats import benchmark_format, parse_benchmark
from byway.scenarios.readers.vrp.solomon import read_solomon
from byway.scenarios.readers.vrp.tsplib import read_tsplib
from byway.support.errors import InputError
from byway.support.files import read_text

CVRP = """NAME : GEOFF
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 0 2.5
5 3 4
DEMAND_SECTION
5 7
1 4
2 0
DEPOT_SECTION
2
-1
EOF
"""
SOLOMON = """T1

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME
    0      0    0     0      0     100     0
    1      2    2     5.5   10      20     9
"""


def tsp(metric, rest, points=2):
    return parse_benchmark(f"TYPE: TSP\nDIMENSION: {points}\nEDGE_WEIGHT_TYPE: {metric}\n{rest}")


def test_cvrplib():
    found = parse_benchmark(CVRP)
    assert (found.node_ids, found.depot) == (("1", "2", "5"), 1)
    assert found.distance.tolist() == [[0, 3, 5], [3, 0, 3], [5, 3, 0]]
    assert found.demand.tolist() == [4, 0, 7]
    assert (found.capacity, found.vehicles, found.windows) == (10, None, None)


def test_solomon():
    found = parse_benchmark(SOLOMON)
    assert (found.node_ids, found.capacity, found.vehicles) == (("0", "1"), 50, 2)
    assert found.distance[0, 1] == 2.8
    assert found.windows.tolist() == [[0, 100], [10, 20]]
    assert (found.demand.tolist(), found.service_time.tolist()) == ([0, 5.5], [0, 9])


@pytest.mark.parametrize(
    ("metric", "distance"),
    [("EUC_2D", 10), ("CEIL_2D", 11), ("MAN_2D", 12), ("MAX_2D", 10), ("ATT", 4)],
)
def test_metrics(metric, distance):
    found = tsp(metric, "NODE_COORD_SECTION\n1 0 0\n2 10 2")
    assert found.distance.tolist() == [[0, distance], [distance, 0]]
    assert (found.capacity, found.vehicles, found.demand.tolist()) == (None, 1, [0, 0])


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "99 1 2 3 1 99\n4 5 2 4 99 6 3 5 6 99"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_matrices(layout, values):
    found = tsp("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}", 4)
    assert found.distance.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert found.coordinates is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CVRP[: CVRP.index("5 3 4")], "line 8: DIMENSION promises 3 nodes.*cut short"),
        (CVRP[: CVRP.index("DEMAND")], "no DEMAND_SECTION"),
        (CVRP.replace("2.5", "1+1"), "line 8: y must be a number"),
        (CVRP.replace("5 7", "4 7"), "line 11: unknown node 4"),
        (CVRP.replace("5 3 4", "2 3 4"), "line 9: duplicate node 2"),
        (CVRP.replace("-1", "1"), "2 depots"),
        (CVRP.replace("EUC_2D", "XRAY1"), "line 4: unknown EDGE_WEIGHT_TYPE"),
        (CVRP.replace(": 3", ": 999999999"), "line 3: must have from 2 to"),
        ("DISTANCE : 9\n" + CVRP, "line 1: DISTANCE"),
        (CVRP.replace("DEPOT_", "BACKHAUL_"), "line 14: BACKHAUL_SECTION is not supported"),
        (SOLOMON[:-8], "line 10: the row has 6 values, not 7"),
        (SOLOMON.replace(" 20", " 2"), "line 10: the window closes"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        parse_benchmark(text)


def test_only_point_benchmarks_are_claimed(data):
    for folder in ("vrp", "tsp", "carp", "nearp"):
        for path in (data / folder).iterdir():
            text = read_text(path, lossy=True)
            is_points = benchmark_format(text).read in (read_solomon, read_tsplib)
            assert is_points == (folder in ("vrp", "tsp")), path
            if folder in ("vrp", "tsp"):
                distance = parse_benchmark(text).distance
                assert np.array_equal(distance, distance.T), path


def test_public_files_agree_with_vrplib(data):
    for path in (data / "vrp").iterdir():
        is_solomon = path.suffix == ".txt"
        theirs = vrplib.read_instance(path, "solomon" if is_solomon else "vrplib")
        exact = theirs["edge_weight"]
        ours = parse_benchmark(read_text(path))
        assert np.array_equal(
            ours.distance, np.floor(10 * exact) / 10 if is_solomon else exact.round()
        )
        assert np.array_equal(ours.demand, theirs["demand"])


@pytest.mark.parametrize(("name", "optimum"), [("ulysses16", 6859), ("gr17", 2085)])
def test_shortest_tours_are_the_known_optima(data, name, optimum):
    """Held and Karp's recursion over the sets of points visited."""
    distance = parse_benchmark(read_text(data / "tsp" / f"{name}.tsp")).distance
    bits = 1 << np.arange(len(distance) - 1)
    best = np.full((2 * bits[-1], len(bits)), np.inf)
    best[bits, np.arange(len(bits))] = distance[0, 1:]
    for visited in range(1, len(best)):
        rest = np.flatnonzero(visited & bits == 0)
        best[visited | bits[rest], rest] = (best[visited][:, None] + distance[1:, 1:]).min(0)[rest]
    assert (best[-1] + distance[1:, 0]).min() == optimum


def test_scale_keeps_decimals_of_the_files_own_unit():
    found = parse_benchmark(CVRP.replace("CAPACITY", "SCALE : 100\nCAPACITY"))
    assert found.distance[1].tolist() == [2.5, 0, 3.35]  # the root of 11.25 is 3.354


def test_keywords_that_are_not_known_do_not_pass_in_silence(caplog):
    parse_benchmark(CVRP.replace("CAPACITY", "STATIONS : 2\nCAPACITY"))
    assert "STATIONS" in caplog.text
    with pytest.raises(InputError, match=r"line 5: VEHICLES_FIXED_COST, .* not supported"):
        parse_benchmark(CVRP.replace("CAPACITY", "VEHICLES_FIXED_COST : 2\nCAPACITY"))


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("a.txt", "2 10 1\n0 4 5 0 0 99 0 0 0\n", "Li and Lim"),
        ("p01", "2 4 50 4\n0 80\n", "Cordeau"),
        ("a.sol", "Route #1: 2 1\nCost 9\n", "a solution"),
        ("a.json", '{"vehicles": [], "jobs": []}', "VROOM"),
        ("a.vrp", CVRP.replace(": CVRP", ": VRPB").replace("DEMAND", "BACKHAUL"), "'VRPB'"),
        ("a.txt", "Dear Sir,\n", "not a scenario"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, text, says):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=says) as refusal:
        byway.load(tmp_path / name)
    assert "cut short" not in str(refusal.value)
