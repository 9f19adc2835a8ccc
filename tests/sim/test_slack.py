"""Plans that keep slack, and the recourse by which they are scored."""

import pytest

import byway
from byway.events.types import Breakdown, DemandChanged, RoadClosed
from byway.sim.planning.recourse_costs import RecourseCosts
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule, Stop
from byway.sim.snapshot import Snapshot
from helpers.tiny import LOOP, run, scenario, served, task


def scores(given, futures):
    """For v1 serving p, q and r in one trip, which costs 60."""
    subproblem = Subproblem(Snapshot.initial(byway.load(given).model))
    trips = {name: [[]] for name in subproblem.vehicles} | {"v1": [[*map(Stop, "pqr")]]}
    found = RecourseCosts(subproblem, futures).of_plan(
        subproblem.to_vehicle_routes(Schedule(trips))
    )
    return found.unserved.tolist(), found.cost.tolist()


THREE = [task("P", 3), task("Q", 3), task("R", 3)]


def test_a_demand_at_the_door_costs_the_way_to_the_depot_and_back():
    futures = [[DemandChanged(at=0, task=name, demand=(5,), notice="door")] for name in "rp"]
    # From R and back is 60. After p, the overload is foreseen, and a call from P adds 20.
    assert scores(scenario(THREE), [[], *futures]) == ([0, 0, 0], [60, 120, 80])


def test_a_closure_costs_its_detour_or_the_tasks_beyond():
    futures = [[RoadClosed(at=at, road=road)] for at, road in ((5, 1), (5, 2), (35, 2))]
    assert scores(scenario(THREE, roads=LOOP), futures) == ([0, 1, 0], [75, 60, 60])


@pytest.mark.parametrize(("vehicles", "unserved"), [(1, 2), (2, 0)])
def test_a_lost_vehicles_tasks_need_another(vehicles, unserved):
    lost = [[Breakdown(at=15, vehicle="v1")]]
    assert scores(scenario(THREE, vehicles=vehicles), lost)[0] == [unserved]


def test_lookahead_fills_up_near_the_depot():
    grows = {"type": "demand_changed", "probability": 1, "factor": 1.2, "notice": "door"}
    given = scenario([task("P", 5), task("R", 4)], hazards=[grows], plan={"v1": ["p", "r"]})
    # Out to R first, the load that does not fit is found at P, 10 from the depot.
    day = run(given, "lookahead")
    assert (served(day), day.summary["cost"]) == ([("v1", "r"), ("v1", "p")], 80)


def test_lookahead_first_serves_a_road_that_may_close():
    roads = [{"id": e, "from": "H", "to": e[1], "cost": 10} for e in ("HP", "HQ")]
    floods = {"type": "road_closed", "road": "HQ", "probability": 1, "between": [15, 19]}
    given = scenario([task("HP"), task("HQ")], roads=[*roads, {"from": "Q", "to": "P", "cost": 20}])
    given |= {"hazards": [floods], "plan": {"v1": ["hp", "hq"]}}
    assert list(run(given).summary["unserved"]) == ["hq"]
    assert run(given, "lookahead").summary["unserved"] == {}
