"""Late departures, and the choice of which parcels to send and which to hold."""

from itertools import permutations, product

import numpy as np
import pytest

from byway.solvers.budget import Budget
from byway.solvers.sisr.waves.search import Orders, best_trips
from byway.solvers.sisr.waves.state import ORDER
from helpers.tiny import event, records, run, scenario, task

LOOKAHEAD = "lookahead:iterations=20,futures=3"


def day_of(first, later, **more):
    events = [event(50, "task_added", task=later)]
    return scenario([first], events, vehicles=2, cargo="parcels", **more)


def with_history(tmp_path, day, rows):
    (tmp_path / "past.csv").write_text("\n".join(["day,ordered,node,demand", *rows]))
    return day | {"forecast": {"history": str(tmp_path / "past.csv")}}


def departures(day):
    return [record["start"] for record in records(day, "drive") if record["from"] == "H"]


def test_a_trip_that_would_only_wait_stays_and_takes_a_new_order():
    day = day_of(task("R", window=[100, 200]), task("Q"))
    assert run(day, "reoptimize").summary["cost"] == 60 + 40
    late = run(day, "reoptimize:late_departures=true")
    assert late.summary["cost"] == 60
    assert departures(late)[0] >= 50


def test_a_late_departure_is_just_in_time_for_the_first_window():
    day = scenario([task("R", window=[100, 200])])
    assert departures(run(day, "reoptimize:late_departures=true")) == [70]


def test_a_late_departure_spares_a_wait_at_a_later_window_as_far_as_the_first_allows():
    day = scenario([task("P", window=[0, 45]), task("R", window=[100, 200])])
    assert departures(run(day, "reoptimize:late_departures=true")) == [35]


def test_an_order_is_held_for_the_neighbour_that_past_days_foretell(tmp_path):
    day = with_history(tmp_path, day_of(task("R"), task("Q")), ["1,50,Q,1", "2,50,R,1"])
    assert run(day, "reoptimize:late_departures=true").summary["cost"] == 60 + 40
    held = run(day, LOOKAHEAD)
    assert (held.summary["cost"], departures(held)) == (60, [50])


def test_an_order_that_cannot_wait_is_sent(tmp_path):
    day = day_of(task("R", window=[0, 70]), task("Q"))
    sent = run(with_history(tmp_path, day, ["1,50,Q,1"]), LOOKAHEAD)
    assert (sent.summary["served"], departures(sent)) == (2, [0, 50])


def test_a_held_order_leaves_though_no_other_comes(tmp_path):
    day = with_history(tmp_path, scenario([task("R")], cargo="parcels"), ["1,50,Q,1"])
    assert departures(run(day, LOOKAHEAD)) == [50]


def test_nothing_is_held_where_the_only_van_would_then_lack_the_time(tmp_path):
    day = scenario([task("R", 10)], [event(70, "task_added", task=task("Q", 10))], cargo="parcels")
    day["fleet"][0]["shift"] = [0, 140]
    assert run(with_history(tmp_path, day, ["1,70,Q,10"]), LOOKAHEAD).summary["served"] == 2


def cost_of_trip(orders, trip):
    rows, depot = orders.records, len(orders.records) - 1
    time, cost, here = max(rows["release"][list(trip)]), 0.0, depot
    for stop in (*trip, depot):
        time = max(time + orders.time[here, stop], rows["opens"][stop])
        if time > rows["closes"][stop] or sum(rows["demand"][list(trip)]) > orders.capacity:
            return np.inf
        time, cost, here = time + rows["service_time"][stop], cost + orders.cost[here, stop], stop
    return cost


@pytest.mark.parametrize("seed", range(6))
def test_trips_with_release_times_match_brute_force(seed):
    rng, size = np.random.default_rng(seed), 5
    points = rng.integers(20, size=(size + 1, 2))
    legs = np.abs(points[:, None] - points).sum(axis=2).astype(float)
    releases, opens = rng.choice([0, 30, 60], size), rng.integers(100, size=size)
    closes = np.maximum(opens, releases + legs[size, :size]) + rng.integers(1, 40, size)
    rows = zip(
        rng.integers(1, 5, size), [3] * size, opens, closes, releases, [0] * size, strict=True
    )
    places = np.arange(size + 1)
    orders = Orders(
        np.array([*rows, (0, 0, 0, 999, 0, 0)], ORDER), places, places, legs, legs, 8, 30
    )

    def cost_when_cut(order, cuts):
        return sum(cost_of_trip(orders, trip) for trip in np.split(order, np.flatnonzero(cuts) + 1))

    ways = product(permutations(range(size)), product((0, 1), repeat=size - 1))
    trips = best_trips(orders, places[:-1], Budget(500), rng)
    assert sorted(np.concatenate(trips)) == list(range(size))
    assert sum(cost_of_trip(orders, trip) for trip in trips) == min(cost_when_cut(*w) for w in ways)
