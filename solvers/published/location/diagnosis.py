"""Why there is no design: the constraint that fails, and the tasks concerned."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from byway.solvers.plan import Route, Visit
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint, Trip
from byway.solvers.rules.records import VIOLATIONS
from byway.solvers.rules.rule import NO_FUEL, NO_ROAD

MOST_NAMED = 8
_FUEL, _IN_TRAFFIC = "the fuel range", " with traffic x"


def plain_obstacles(siting: LocationProblem) -> Iterator[str]:
    """Those that no search could get round."""
    supply, total = siting.supply, float(siting.supply.size.sum())
    for what, capacities in (
        ("depots", supply.depot_capacity),
        ("factories", supply.factory_capacity),
    ):
        if (too_large := np.flatnonzero(supply.size > capacities.max())).size:
            yield f"the capacity of the {what} is too small for {_named(siting, too_large)}"
        elif total > capacities.sum() * (1 + 1e-9):
            everyone = _named(siting, np.flatnonzero(supply.size))
            short = f"{capacities.sum():g} in all, is under the demand of {total:g}"
            yield f"the capacity of the {what}, {short} at {everyone}"
    bases = list(product(np.unique(supply.kind).tolist(), range(len(siting.depot_ids))))
    reasons = {}
    for task in range(siting.instance.size):
        found = [_route_fault(siting, Trip(kind, depot, ()), task) for kind, depot in bases]
        # Other tasks on the way may bring a pump, or a road.
        if all(found) and not any(
            f.startswith((VIOLATIONS[NO_FUEL].name, VIOLATIONS[NO_ROAD].name)) for f in found
        ):
            reasons[task] = found
    yield from _grouped(siting, reasons, "even on a trip of its own")


def obstacles_in(siting: LocationProblem, nearest: ParetoPoint) -> Iterator[str]:
    """For the tasks that the best attempt leaves out."""
    supply, served = siting.supply, {task for trip in nearest.trips for task, _ in trip.route}
    drawn = np.zeros(len(siting.depot_ids))
    for trip in nearest.trips:
        drawn[trip.depot] += supply.size[[task for task, _ in trip.route]].sum()
    made = np.bincount(nearest.factories, drawn, len(supply.unit_cost))
    idle = set(range(len(siting.vehicle_ids))) - {trip.vehicle for trip in nearest.trips}
    trips = [*nearest.trips, *(Trip(*base, ()) for base in product(idle, range(len(drawn))))]

    def reason(trip: Trip, task: int) -> str:
        factory = nearest.factories[trip.depot]
        if violation := _route_fault(siting, trip, task):
            return violation
        if made[factory] + supply.size[task] > supply.factory_capacity[factory]:
            return "the capacity of the factories"
        return "the capacity of the depots"

    left_out = (task for task in range(siting.instance.size) if task not in served)
    reasons = {task: [reason(trip, task) for trip in trips] for task in left_out}
    yield from _grouped(
        siting, reasons, "once the others are served" if served else "on every route tried"
    )


def _route_fault(siting: LocationProblem, trip: Trip, task: int) -> str:
    """The commonest one over the task's places in the trip; empty if any place is legal."""
    route, directions = trip.route, (False, True)[: 1 + siting.instance.reversible[task]]
    faults = [
        _fault(siting, trip, (*route[:at], Visit(task, reverse), *route[at:]))
        for at, reverse in product(range(len(route) + 1), directions)
    ]
    return Counter(faults).most_common(1)[0][0] if all(faults) else ""


def _fault(siting: LocationProblem, trip: Trip, route: Route) -> str:
    for scenario in range(len(siting.supply.probability)):
        if violation := siting.days.evaluate(
            siting.stand_in(scenario, *trip[:2]), [route]
        ).violation:
            return VIOLATIONS[violation].name + f"{_IN_TRAFFIC}{siting.traffic[scenario]:g}" * bool(
                scenario
            )
    return ""


def _grouped(siting: LocationProblem, reasons: dict[int, list[str]], when: str) -> Iterator[str]:
    groups = defaultdict(list)
    for task, found in reasons.items():
        # One that fails only in some traffic is nearer to holding, and says more.
        worded = {reason.partition(_IN_TRAFFIC)[0]: reason for reason in sorted(found, key=len)}
        commonest = Counter(reason.partition(_IN_TRAFFIC)[0] for reason in found).most_common(2)
        groups[" or ".join(worded[constraint] for constraint, _ in commonest)].append(task)
    for reason, tasks in groups.items():
        yield f"{reason} rules out {_named(siting, tasks)}, {when}"


def _named(siting: LocationProblem, tasks: Iterable[int]) -> str:
    names = [repr(siting.instance.task_ids[task]) for task in tasks]
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return f"task{'s' * (len(names) > 1)} {', '.join(names[:MOST_NAMED])}{more}"
