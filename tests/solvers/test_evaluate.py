from dataclasses import replace

import pytest

from byway import InputError, Instance, Plan, evaluate
from byway.solvers.instance import MovePrice

# Places 0, 1 and 2 lie along a line, 10 apart. A vehicle carrying 4 stands at place 1.
LINE = Instance(
    cost=[[0, 10, 20], [10, 0, 10], [20, 10, 0]],
    depot=0,
    capacity=10,
    start=[0, 1, 2],
    end=[1, 2, 2],
    reversible=[False, True, False],
    demand=[4, 5, 3],
    service_cost=[0, 15, 1],
    task_ids=("@v1", "road", "node"),
    place_ids=("depot", "near", "far"),
    virtual_tasks=1,
)
VAN, ROAD, NODE = (0, False), (1, False), (2, False)


def test_the_cost_is_driving_and_serving():
    evaluation = evaluate(LINE, Plan([[VAN, ROAD], [NODE]]))
    assert (evaluation.cost, evaluation.feasible) == ((15 + 20) + (20 + 1 + 20), True)


def test_a_vehicle_with_no_tasks_still_drives_home():
    assert evaluate(LINE, Plan([[VAN], [NODE, (1, True)]])).cost == 10 + (20 + 1 + 15 + 10)


def test_a_route_is_cut_at_a_virtual_task_in_its_middle():
    assert evaluate(LINE, Plan([[NODE, VAN, ROAD]])) == evaluate(LINE, Plan([[NODE], [VAN, ROAD]]))


@pytest.mark.parametrize(
    ("routes", "problem"),
    [
        ([[VAN, ROAD, NODE]], "route 1 carries 12, over the capacity of 10"),
        ([[VAN, ROAD]], "task 'node' is served 0 times"),
        ([[VAN, ROAD], [NODE, NODE]], "task 'node' is served 2 times"),
        ([[(0, True), ROAD], [NODE]], "task '@v1' is served in the wrong direction"),
        ([[VAN, ROAD], [(-1, False)]], "there is no task -1"),
    ],
)
def test_an_infeasible_plan_gets_its_violation(routes, problem):
    assert evaluate(LINE, Plan(routes)).problems == (problem,)


def test_moves_are_priced_apart_from_the_cost():
    priced = replace(LINE, move_price=MovePrice(7, [0, 1, 1]))
    assert evaluate(priced, Plan([[VAN, ROAD], [NODE]])).price == 7
    assert evaluate(priced, Plan([[VAN], [ROAD, NODE]])).price == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"demand": [1, 2]},
        {"demand": [1, 2, 11]},
        {"end": [1, 2, 3]},
        {"cost": [[0, 1, 2], [1, 0, float("inf")], [2, 1, 0]]},
        {"service_cost": [0, float("nan"), 0]},
        {"virtual_tasks": 2},
    ],
)
def test_a_malformed_instance_is_refused_by_name(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        replace(LINE, **changes)
