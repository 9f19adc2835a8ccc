"""Keeping trips at the depot, where they can still take new orders, until they have to leave."""

from dataclasses import replace

from byway.events.types import round_time
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import ROUNDING


def with_late_departures(subproblem: Subproblem, schedule: Schedule) -> Schedule:
    """Return a schedule in which no trip leaves only to wait at its first window.

    A vehicle's trips are held only if its route then costs no more, and ends no later.
    """
    subproblem = subproblem.following(schedule.divisions)
    evaluator, names = subproblem.evaluator, subproblem.instance.task_ids
    departures = dict(schedule.departures)
    for vehicle, route in enumerate(subproblem.to_vehicle_routes(schedule)):
        if not (times := evaluator.departures_for_windows(vehicle, route)):
            continue
        before, after = evaluator.evaluate(vehicle, route), evaluator.held(vehicle, route, times)
        is_no_worse = after.objective <= before.objective * (1 + ROUNDING)
        if after.violation <= STRANDED and is_no_worse and after.finish <= before.finish + 1e-6:
            for task, time in times.items():
                departures[names[task]] = max(round_time(time), departures.get(names[task], 0.0))
    return replace(schedule, departures=departures)
