"""Hashemi et al.: the front of cost and robust time, against brute force."""

import json
from itertools import pairwise, permutations, product
from math import dist, inf

import numpy as np
import pytest

import byway
from byway.sim.published.location.problem import build_location_problem
from byway.solvers.published.location.encoding import decode
from byway.solvers.published.location.nsga2 import crossed
from byway.solvers.published.location.solution import new_solution
from helpers.command import command
from helpers.random_crews import random_crew
from helpers.random_terms import random_terms
from helpers.tiny import run, scenario, task

METHODS = ["nsga2", "mopso", "milp"]


def figures(front):
    return [(design["cost"], design["robust_time"]) for design in front.summary["designs"]]


def trip_by_hand(given, vehicle, depot, stops):
    """Its cost and each scenario's sum of starts, from a generated scenario's own keys."""
    points = [(place["x"], place["y"]) for place in (depot, *stops, depot)]
    lengths = [dist(*pair) for pair in pairwise(points)]
    load, fuel = sum(stop["demand"] for stop in stops), vehicle["fuel_range"]
    for stop, length in zip(
        [*stops, {"demand": 0, "pickup": 0, "refuel": False}], lengths, strict=True
    ):
        if load > vehicle["capacity"] or fuel - length < vehicle["fuel_reserve"]:
            return None
        load += stop["pickup"] - stop["demand"]
        fuel = vehicle["fuel_range"] if stop["refuel"] else fuel - length
    cost, sums = vehicle["fixed_cost"] + vehicle["cost_per_km"] * sum(lengths), []
    for traffic in given["hazards"][0]["scenarios"]:
        pace, time, total = 60 / 50 * traffic["factor"] / vehicle["speed_factor"], 0, 0
        for stop, length in zip(stops, lengths, strict=False):
            time = max(time + length * pace, stop["hard_window"][0])
            if time > stop["hard_window"][1]:
                return None
            early, late = max(0, stop["window"][0] - time), max(0, time - stop["window"][1])
            cost += (traffic["factor"] == 1) * (
                early * stop["early_price"] + late * stop["late_price"]
            )
            total, time = total + time, time + stop["service_time"]
        if time + lengths[-1] * pace > vehicle["shift"][1]:
            return None
        sums.append(total)
    return cost, np.array(sums)


def designs_by_hand(given, risk_weight):
    fleet = [kind for kind in given["fleet"] for _ in range(kind["count"])]
    chances = np.array([traffic["probability"] for traffic in given["hazards"][0]["scenarios"]])
    for owners in product(range(len(fleet)), repeat=len(given["tasks"])):
        options = []
        for number in set(owners):
            own = [t for t, owner in zip(given["tasks"], owners, strict=True) if owner == number]
            load, choices = (
                sum(stop["demand"] for stop in own),
                product(enumerate(given["depots"]), permutations(own)),
            )
            trips = (
                (at, trip_by_hand(given, fleet[number], depot, stops))
                for (at, depot), stops in choices
            )
            options.append([(at, load, *trip) for at, trip in trips if trip])
        for trips in product(*options):
            drawn = {at: sum(trip[1] for trip in trips if trip[0] == at) for at, *_ in trips}
            cost = sum(trip[2] for trip in trips) + supply_by_hand(given, drawn)
            sums = sum(trip[3] for trip in trips)
            if cost < inf:
                yield cost, chances @ sums + risk_weight * chances @ abs(sums - chances @ sums)


def supply_by_hand(given, drawn):
    if any(load > given["depots"][at]["capacity"] for at, load in drawn.items()):
        return inf
    costs = [
        sum(
            factory["unit_cost"] * load
            for factory, load in zip(chosen, drawn.values(), strict=True)
        )
        for chosen in product(given["factories"], repeat=len(drawn))
        if all(
            sum(
                load for other, load in zip(chosen, drawn.values(), strict=True) if other is factory
            )
            <= factory["capacity"]
            for factory in chosen
        )
    ]
    return min(costs, default=inf) + sum(given["depots"][at]["opening_cost"] for at in drawn)


@pytest.mark.parametrize(("seed", "risk_weight"), [(0, 1), (1, 0), (2, 4)])
def test_the_milp_gives_the_whole_front_of_brute_force(seed, risk_weight):
    given = byway.generate("depots", tasks=4, seed=seed)
    expected = []
    for cost, time in sorted(
        np.round(list(designs_by_hand(given.document, risk_weight)), 7).tolist()
    ):
        if not expected or time < expected[-1][1] - 1e-6:
            expected.append((cost, time))
    front = byway.locate(given, method="milp", designs=1000, risk_weight=risk_weight)
    assert front.summary["whole"]
    assert np.array(figures(front)) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("method", METHODS[:2])
def test_the_searches_reach_the_milps_ends(method):
    given = byway.generate("depots", tasks=6, seed=3)
    exact = figures(byway.locate(given, method="milp", designs=2))
    found = figures(byway.locate(given, method=method, iterations=15))
    assert (found[0][0], found[-1][1]) == pytest.approx((exact[0][0], exact[-1][1]), rel=0.007)
    assert found == figures(byway.locate(given, method=method, iterations=15))


def test_the_robust_measure_by_hand():
    # Starts of 10 and 20 add up to 30, or 60 in heavy traffic: a mean of 37.5, off by 11.25.
    chances = [{"probability": 0.75, "factor": 1}, {"probability": 0.25, "factor": 2}]
    given = scenario(
        [task("P"), task("Q")], hazards=[{"type": "travel_time", "scenarios": chances}]
    )
    given["depots"] = [{"id": "only", "node": "H", "opening_cost": 7}]
    assert figures(byway.locate(given, iterations=2, risk_weight=2)) == [(47, 37.5 + 2 * 11.25)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_vehicles_own_end_stays_whichever_depot_is_first(order):
    # From H it drives to R and back; from R only to H.
    given = scenario([task("R")], depots=[{"id": node, "node": node} for node in "HR"[::order]])
    given["fleet"] = [{"capacity": 1, "end": "H"}]
    front = byway.locate(given, method="milp")
    assert figures(front) == [(30, 0)]
    assert run(front.scenario(1)).summary["cost"] == 30


def test_the_papers_example_of_the_encoding():
    given = byway.generate("depots", tasks=8).document
    given["fleet"] = [given["fleet"][0] | {"count": 3}]
    siting = build_location_problem(byway.load(given).model, 1)
    design, genes = (
        new_solution(siting.supply),
        [4, 6, 8, 9, 1, 3, 10, 7, 2, 5, 1, 2, 4, 3, 5, 4, 1, 2, 3],
    )
    decode(siting.evaluator.data, siting.supply, np.array(genes) - 1, design)
    routes = [
        (row[:n] // 2 + 1).tolist() for row, n in zip(design.visits, design.length, strict=True)
    ]
    assert routes == [[4, 6, 8], [1, 3], [7, 2, 5]]
    assert (design.depot.tolist(), design.factory.tolist()) == ([0, 0, 1], [1, 1, 1])


def test_two_point_crossover():
    assert crossed(np.arange(6), np.array([5, 3, 1, 4, 2, 0]), 2, 4).tolist() == [5, 1, 2, 3, 4, 0]


@pytest.mark.parametrize("method", METHODS)
def test_each_design_costs_what_its_undisturbed_day_does(method):
    checked = 0
    for seed in range(60):
        given = random_terms(seed, ["start", "depots"])
        nodes = sorted({road[end] for road in given["network"]["roads"] for end in ("from", "to")})
        given |= {"tasks": given["tasks"][:4], "events": [], "hazards": []}
        given["depots"] = [{"id": f"at {n}", "node": n, "opening_cost": 3} for n in nodes[:3]]
        given["factories"] = [
            {"id": "a", "unit_cost": 0.5, "capacity": 6},
            {"id": "b", "unit_cost": 1},
        ]
        given["rules"]["chance"] = False
        try:
            front = byway.locate(given, method=method, iterations=1, designs=3)
        except byway.InputError as error:
            assert "rules out" in str(error) or "needs [[tasks]]" in str(error)  # noqa: PT017
            continue
        for number, (cost, _) in enumerate(figures(front), 1):
            summary = run(front.scenario(number)).summary
            assert (summary["cost"], summary["unserved"]) == (pytest.approx(cost), {})
            checked += 1
    assert checked > 20


@pytest.mark.parametrize("method", ["mopso", "milp"])
def test_designs_keep_facilities_and_breaks(method):
    checked = 0
    for seed in range(40):
        given = random_crew(seed)
        nodes = sorted({road[end] for road in given["network"]["roads"] for end in ("from", "to")})
        whole = [each | {"split": False} for each in given["tasks"][:4]]
        given |= {"tasks": whole, "events": [], "hazards": []}
        given["depots"] = [{"id": f"at {n}", "node": n, "opening_cost": 3} for n in nodes[:2]]
        given["rules"]["chance"] = False
        for vehicle in given["fleet"]:
            vehicle.pop("start", None)
        try:
            front = byway.locate(given, method=method, iterations=1, designs=2)
        except byway.InputError as error:
            assert "rules out" in str(error) or "needs [[tasks]]" in str(error)  # noqa: PT017
            continue
        for number, (cost, _) in enumerate(figures(front), 1):
            summary = run(front.scenario(number), "stick").summary
            assert (summary["cost"], summary["unserved"]) == (pytest.approx(cost), {})
            checked += 1
    assert checked > 20


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("listed", ["depot", "home", "H"])
def test_a_depot_that_is_a_facility_moves_with_its_vehicle(method, listed):
    given = scenario([task("R")], depots=[{"id": "home", "node": "H"}, {"id": "far", "node": "Q"}])
    given["fleet"][0]["facilities"] = [listed]
    front = byway.locate(given, method=method, iterations=1)
    assert figures(front) == [(10 + 10, 10)]
    assert run(front.scenario(1)).summary["cost"] == 10 + 10


def test_the_command_saves_designs_that_other_commands_take(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for designs in (5, 3):
        done = command(
            "locate", "depots", "--iterations", 5, "--designs", designs, "--out", tmp_path, "--json"
        )
    found = json.loads(done.stdout)["designs"]
    assert sorted(path.name for path in tmp_path.glob("*.t*")) == [
        *(f"design-{n}.toml" for n in "123"),
        "notes.txt",
    ]
    for design in found:
        calm = byway.load(
            tmp_path / f"design-{design['design']}.toml", overrides={"rules.chance": False}
        )
        assert run(calm).summary["cost"] == pytest.approx(design["cost"])
    losses = byway.stress(calm, "each-vehicle", policy="rr1", jobs=1)
    assert losses.summary["calm"] == {"cost": pytest.approx(found[-1]["cost"]), "unserved": 0}
    assert losses.findings["vehicle"].value_counts().to_dict() == dict.fromkeys(calm.model.fleet, 4)
    page = (tmp_path / "report.html").read_text()
    assert byway.report(tmp_path).read_text() == page


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tasks.q.demand": 11}, "the vehicles' capacity rules out .*'q'"),
        ({"tasks.q.window": [0, 19]}, "the hard window rules out task 'q'"),
        ({"tasks.q.window": [0, 39]}, "the hard window with traffic x2 rules out task 'q'"),
        ({"fleet.shift": [0, 30]}, "the working day rules out task 'q'"),
        ({"fleet.fuel_range": 39}, "the fuel range rules out task 'q'"),
        ({"depots.capacity": 7}, "the capacity of the depots, 7 in all, .* tasks 'p', 'q'"),
        ({"factories.capacity": 4}, "the capacity of the factories is too small for task 'q'"),
        ({"fleet.capacity": 6}, "the vehicles' capacity rules out task '[pq]', once the others"),
    ],
)
def test_with_no_design_it_names_the_constraint_and_the_stops(method, change, message):
    chances = [{"probability": 0.5, "factor": 1}, {"probability": 0.5, "factor": 2}]
    given = scenario(
        [task("P", 3), task("Q", 5)], hazards=[{"type": "travel_time", "scenarios": chances}]
    )
    given |= {"depots": [{"id": "only", "node": "H"}], "factories": [{"id": "works"}]}
    with pytest.raises(byway.InputError, match=f"no design .*{message}"):
        byway.locate(byway.load(given, overrides=change), method=method, iterations=1)
