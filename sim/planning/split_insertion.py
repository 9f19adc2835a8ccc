"""Inserting the split tasks that no trip can take whole."""

from dataclasses import replace

import numpy as np

from byway.sim.planning.insertion import Inserter, Insertion
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.solvers.details import NO_INDEX
from byway.solvers.instance import Splitting
from byway.solvers.sisr.split.search import SplitSearch
from byway.support.threads import side_by_side


def with_split_tasks(subproblem: Subproblem, schedule: Schedule) -> Schedule:
    """Return the schedule, with the split tasks that it lacks shared among trips that have room.

    What is already there keeps its order and its goods.
    """
    instance = subproblem.instance
    if not (splitting := instance.splitting):
        return schedule
    planned = schedule.assignments()
    wanted = (splitting.group >= 0) & [name not in planned for name in instance.task_ids]
    if not wanted.any():
        return schedule
    group = np.where(wanted, splitting.group, NO_INDEX)
    instance = replace(instance, splitting=Splitting(group, splitting.unit_cost))
    start = subproblem.to_plan(schedule)
    with side_by_side(1) as spread:
        search = SplitSearch(instance, start, np.random.default_rng(0), 1, spread, wanted)
    plan = search.best_plan()
    before, after = ({task for trip in each.routes for task, _ in trip} for each in (start, plan))
    if not before < after:
        return schedule
    other, plan = subproblem.divided(plan, instance)
    inserter = Inserter(other, replace(schedule, divisions=other.snapshot.schedule.divisions))
    for vehicle, route in enumerate(other.evaluator.to_vehicle_routes(plan)):
        if any(name not in planned for trip in other.to_trips(route) for name, _ in trip):
            inserter.insert(Insertion(0.0, vehicle, route))
    return inserter.schedule.copy()
