from itertools import combinations
from math import dist

import numpy as np
import pandas as pd
import pytest

from byway.reports.formatting import share
from byway.reports.maps.layout import lay_out_points, lay_out_roads
from byway.reports.pages.charts import Axis
from byway.reports.pages.day.plans import PlanChange, plan_changes
from byway.reports.studies.aggregates import aggregate_days
from helpers.tiny import LOOP, event, run, scenario, task


def test_a_layout_finds_a_rectangle_from_its_distances():
    corners = np.array([[0, 0], [4, 0], [4, 3], [0, 3]])
    places = lay_out_points(4, lambda node: np.linalg.norm(corners - corners[node], axis=1))
    sides = sorted(dist(one, other) for one, other in combinations(places, 2))
    assert sides == pytest.approx([3, 3, 4, 4, 5, 5], rel=0.01)


def test_a_layout_keeps_twins_free_roads_and_loose_pieces_apart():
    ends, lengths = [(0, 1), (0, 2), (0, 3), (3, 4), (5, 6), (6, 6)], [1, 1, 1, 0, 1, 1]
    places = lay_out_roads(8, ends, lengths)
    assert min(dist(one, other) for one, other in combinations(places, 2)) > 0.1


def test_the_plan_before_a_decision_leaves_out_what_is_done_or_begun():
    # At 25, p is served and v1 is serving qr.
    given = scenario(
        [task("P"), task("QR"), task("L")],
        [event(25, "breakdown", vehicle="v1")],
        roads=LOOP,
        vehicles=2,
        plan={"v1": ["p", {"task": "qr", "from": "Q"}, "l"]},
    )
    assert list(plan_changes(run(given, "rr1").trace)) == [
        [PlanChange("v1", [["l"]], [], [[]]), PlanChange("v2", [[]], [], [[], ["l"]])]
    ]


def test_a_finished_trip_and_a_task_set_aside_are_not_in_the_plan_before():
    serve = {"type": "serve", "vehicle": "v1"}
    trace = [
        {"t": 0, "type": "day", "trips": {"v1": [["a"], ["b", "c"]]}},
        {"t": 2, **serve, "task": "a", "start": 1},
        {"t": 3, "type": "depot", "vehicle": "v1"},
        {"t": 3, "type": "set_aside", "vehicle": "v1", "tasks": ["b"]},
        {"t": 4, "type": "replan", "trips": {"v1": [["c", "b"]]}},
    ]
    assert list(plan_changes(trace)) == [[PlanChange("v1", [["c"]], ["b"], [["c", "b"]])]]


def aggregates_of(costs, unserved=0):
    columns = {"policy": "p", "seed": range(len(costs)), "cost": costs, "unserved": unserved}
    runs = pd.DataFrame(columns).assign(service_level=1, finish_time=1, error=None, command="c")
    return aggregate_days(runs, pd.Series(0, runs.index), [{}])["cases"][0]


def test_aggregates_bin_the_days_and_put_unserved_tasks_before_cost():
    found = aggregates_of([0, 1, 1, 2, 5, 10], unserved=[0, 0, 1, 0, 0, 0])
    assert found["spreads"] == {
        "cost": {
            "edges": list(range(11)),
            "policies": {"p": {"days": [1, 2, 1, 0, 0, 1, 0, 0, 0, 1], "tail": [0] * 9 + [1]}},
        }
    }
    assert [day["seed"] for day in found["worst"]["p"]] == [2, 5, 4, 3, 1]


def test_aggregates_do_not_grow_with_the_days():
    few, many = (len(str(aggregates_of(np.linspace(0, 40, days)))) for days in (1000, 50_000))
    assert many < 1.2 * few


@pytest.mark.parametrize(
    ("low", "high"), [(0, 0), (5, 5), (-3, -3), (0, 1e-7), (0.1, 0.3), (-2, 1e15), (1e9, 1e9 + 2)]
)
def test_an_axis_holds_its_values_and_tells_its_ticks_apart(low, high):
    axis = Axis("", low, high)
    ticks = axis.ticks()
    assert ticks[0] <= low <= high <= ticks[-1]
    assert len(set(axis.labels(ticks))) == len(ticks) > 1


def test_nearly_all_is_not_written_as_all():
    assert [share(0.99999), share(1.0), share(0.125)] == ["99.9%", "100%", "12.5%"]
