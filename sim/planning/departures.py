"""Keeping trips at the depot, where they can still take new orders, until they have to leave."""

from dataclasses import replace

import numpy as np

from byway.events.types import round_time
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import ROUNDING


def with_late_departures(subproblem: Subproblem, schedule: Schedule) -> Schedule:
    """Return a schedule in which no trip leaves only to wait for its windows.

    A vehicle's trips are held only if its route then costs no more, and ends no later.
    """
    subproblem = subproblem.following(schedule.divisions)
    evaluator, names = subproblem.evaluator, subproblem.instance.task_ids
    departures = dict(schedule.departures)
    for vehicle, route in enumerate(subproblem.to_vehicle_routes(schedule)):
        if not (times := _without_waiting(evaluator, vehicle, route)):
            continue
        before, after = evaluator.evaluate(vehicle, route), evaluator.held(vehicle, route, times)
        is_no_worse = after.objective <= before.objective * (1 + ROUNDING)
        if after.violation <= STRANDED and is_no_worse and after.finish <= before.finish + 1e-6:
            for task, time in times.items():
                departures[names[task]] = max(round_time(time), departures.get(names[task], 0.0))
    return replace(schedule, departures=departures)


def _without_waiting(
    evaluator: RouteEvaluator, vehicle: int, route: VehicleRoute
) -> dict[int, float]:
    """Return by task the departure from which its trip waits least, if that is not at once."""
    data, record = evaluator.data, evaluator.data.vehicles[vehicle]
    from_depot = route[: 1 if record["has_facilities"] else None][evaluator.is_under_way(vehicle) :]
    times: dict[int, float] = {}
    for trip in filter(None, from_depot):
        visits, tasks = evaluator.to_visits([trip]), [task for task, _ in trip]
        left = np.append(record["depot"], data.problem.end[visits[:-1]])
        legs = data.travel.time[record["profile"], left, data.problem.start[visits]]
        services, own = data.travel.service_time[record["profile"], tasks], data.tasks[tasks]
        reached = np.cumsum(legs + services) - services
        opens = np.maximum(
            own["not_before"], np.where(own["early_price"] < np.inf, 0, own["opens"])
        )
        time = float(min((opens - reached).max(), (own["closes"] - reached).min()))
        times |= dict.fromkeys(tasks if time > record["free_at"] else (), time)
    return times
