"""Why no solution is feasible: the constraint that fails, and the tasks concerned."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from byway.solvers.plan import Route, Visit
from byway.solvers.published.location.problem import DepotTrip, LocationProblem, ParetoPoint
from byway.solvers.rules.records import VIOLATIONS
from byway.solvers.rules.rule import NO_FUEL, NO_ROAD

MOST_NAMED = 8
_IN_TRAFFIC = " with traffic x"


def certain_violations(problem: LocationProblem) -> Iterator[str]:
    """Yield a message for each violation that no search could avoid."""
    supply, total = problem.supply, float(problem.supply.size.sum())
    limits = {"depots": supply.depot_capacity, "factories": supply.factory_capacity}
    for what, capacities in limits.items():
        if (too_large := np.flatnonzero(supply.size > capacities.max())).size:
            yield f"the capacity of the {what} is too small for {_named(problem, too_large)}"
        elif total > capacities.sum() * (1 + 1e-9):
            everyone = _named(problem, np.flatnonzero(supply.size))
            short = f"{capacities.sum():g} in all, is under the demand of {total:g}"
            yield f"the capacity of the {what}, {short} at {everyone}"
    bases = product(np.unique(supply.kind).tolist(), range(len(problem.depot_ids)))
    empty_trips, reasons = [DepotTrip(kind, depot, ()) for kind, depot in bases], {}
    for task in range(problem.instance.size):
        found = [_insertion_violation(problem, trip, task) for trip in empty_trips]
        # Other tasks on the way may bring a pump, or a road.
        avoidable = VIOLATIONS[NO_FUEL].name, VIOLATIONS[NO_ROAD].name
        if all(found) and not any(reason.startswith(avoidable) for reason in found):
            reasons[task] = found
    yield from _grouped(problem, reasons, "even on a trip of its own")


def violations_in(problem: LocationProblem, nearest: ParetoPoint) -> Iterator[str]:
    """Yield messages that say why the best attempt leaves its tasks out."""
    supply, served = problem.supply, {task for trip in nearest.trips for task, _ in trip.route}
    drawn, made = problem.throughputs(nearest)
    idle = set(range(len(problem.vehicle_ids))) - {trip.vehicle for trip in nearest.trips}
    trips = [*nearest.trips, *(DepotTrip(*base, ()) for base in product(idle, range(len(drawn))))]

    def reason(trip: DepotTrip, task: int) -> str:
        factory = nearest.factories[trip.depot]
        if violation := _insertion_violation(problem, trip, task):
            return violation
        if made[factory] + supply.size[task] > supply.factory_capacity[factory]:
            return "the capacity of the factories"
        return "the capacity of the depots"

    left_out = (task for task in range(problem.instance.size) if task not in served)
    reasons = {task: [reason(trip, task) for trip in trips] for task in left_out}
    when = "once the others are served" if served else "on every route tried"
    yield from _grouped(problem, reasons, when)


def _insertion_violation(problem: LocationProblem, trip: DepotTrip, task: int) -> str:
    """Return the commonest violation over the task's positions; empty if any is feasible."""
    route, directions = trip.route, (False, True)[: 1 + problem.instance.reversible[task]]
    violations = [
        _violation(problem, trip, (*route[:pos], Visit(task, reverse), *route[pos:]))
        for pos, reverse in product(range(len(route) + 1), directions)
    ]
    return Counter(violations).most_common(1)[0][0] if all(violations) else ""


def _violation(problem: LocationProblem, trip: DepotTrip, route: Route) -> str:
    for scenario, factor in enumerate(problem.traffic):
        vehicle = problem.vehicle_index(scenario, trip.vehicle, trip.depot)
        if violation := problem.evaluator.evaluate(vehicle, [route]).violation:
            return VIOLATIONS[violation].name + (f"{_IN_TRAFFIC}{factor:g}" if scenario else "")
    return ""


def _grouped(problem: LocationProblem, reasons: dict[int, list[str]], when: str) -> Iterator[str]:
    groups = defaultdict(list)
    for task, found in reasons.items():
        # One that fails only in some traffic is nearer to holding, and says more.
        worded = {reason.partition(_IN_TRAFFIC)[0]: reason for reason in sorted(found, key=len)}
        commonest = Counter(reason.partition(_IN_TRAFFIC)[0] for reason in found).most_common(2)
        groups[" or ".join(worded[constraint] for constraint, _ in commonest)].append(task)
    for reason, tasks in groups.items():
        yield f"{reason} rules out {_named(problem, tasks)}, {when}"


def _named(problem: LocationProblem, tasks: Iterable[int]) -> str:
    names = [repr(problem.instance.task_ids[task]) for task in tasks]
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return f"task{'s' * (len(names) > 1)} {', '.join(names[:MOST_NAMED])}{more}"
