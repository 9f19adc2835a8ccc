"""The filters of the multi-trip insertion only reject what the evaluator would."""

from collections import Counter
from itertools import product

import numba
import numpy as np
import pytest

from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.rules import max_trips, parcels
from byway.solvers.sisr.multi_trip import filters
from helpers.random_deliveries import random_delivery
from helpers.random_terms import random_terms
from helpers.tiny import run


@numba.njit
def apply_filters(data, vehicle, route, labels, first, pos, visit, before, after):
    """Steps can be called only from compiled code."""
    filters.label_latest_arrivals(data, vehicle, route, labels[filters.LATEST])
    filters.label_trip_loads(data, route, labels)
    stop = first + int(labels[filters.TRIP_LENGTH, first])
    low, high = filters.window_span(data, labels, visit >> 1, first, stop)
    return (
        not parcels.serve(data.vehicles[vehicle], data.tasks[visit >> 1]),
        filters.has_room(data, vehicle, labels, first, visit >> 1),
        filters.is_in_time(data, vehicle, labels, pos, visit, before, after),
        pos == stop or low <= pos < high,
    )


def verdicts(evaluator, vehicle, trips, task):
    """Yield, for every insertion of a task, whether it is feasible, and what the filters say."""
    data, route = evaluator.data, evaluator.to_visits(trips)
    record, labels = data.vehicles[vehicle], np.zeros((filters.LABELS, len(route) + 1))
    labels[filters.DEPARTURE, :-1] = evaluator._run([(vehicle, trips)])[1]
    is_depot = route >> 1 == data.problem.tasks
    left = [record["start"], *np.where(is_depot, record["depot"], data.problem.end[route])]
    entered = [*np.where(is_depot, record["depot"], data.problem.start[route]), record["end"]]
    for pos, visit in product(range(len(route) + 1), (2 * task, 2 * task + 1)):
        first = max(np.flatnonzero(is_depot[:pos]) + 1, default=0)
        passes = apply_filters(
            data, vehicle, route, labels, first, pos, visit, left[pos], entered[pos]
        )
        longer = evaluator.to_vehicle_route(vehicle, np.insert(route, pos, visit))
        names = ("parcels", "has_room", "is_in_time", "window_span")
        yield evaluator.is_feasible(vehicle, longer), dict(zip(names, passes, strict=True))
    if trips:
        passes = max_trips.may_insert_trip(data.vehicles.view(np.recarray)[vehicle], len(route) > 0)
        yield evaluator.is_feasible(vehicle, [*trips, ((task, False),)]), {"trips": passes}


def all_verdicts(instance, plan):
    """Take each task out of a plan, and try it on every vehicle."""
    evaluator = route_evaluator(instance)
    tasks = range(instance.virtual_tasks, instance.size)
    for (vehicle, trips), task in product(enumerate(evaluator.to_vehicle_routes(plan)), tasks):
        others = [tuple(visit for visit in trip if visit.task != task) for trip in trips]
        yield from verdicts(evaluator, vehicle, evaluator.repaired(vehicle, others), task)


@pytest.mark.parametrize("random_scenario", [random_delivery, random_terms])
def test_no_filter_rejects_a_feasible_insertion(random_scenario):
    rejections = Counter()
    for seed in range(60):
        calls = []
        policy = "reoptimize:iterations=10"
        run(random_scenario(seed), policy, on_instance=lambda *call, to=calls: to.append(call))
        for _, instance, plan in calls:
            for is_feasible, passes in all_verdicts(instance, plan) if instance.details else ():
                rejected_by = [name for name in passes if not passes[name]]
                assert not (is_feasible and rejected_by), (seed, rejected_by)
                rejections.update(rejected_by)
    assert len(rejections) == 5
