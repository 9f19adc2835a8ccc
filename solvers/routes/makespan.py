"""Passing whole trips between vehicles' days, so that the last ends earlier at no extra cost."""

from collections.abc import Iterator

from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute
from byway.solvers.rules.rule import STRANDED

ROUNDING = 1e-9


def reduce_makespan(fleet: RouteEvaluator, days: list[VehicleRoute]) -> list[VehicleRoute]:
    days = list(days)
    # Where moves have a price, the solver has already weighed them.
    while not fleet.instance.move_price and _relieve_last(fleet, days):
        pass
    return days


def _relieve_last(fleet: RouteEvaluator, days: list[VehicleRoute]) -> bool:
    results = fleet.evaluate_all(enumerate(days))
    busy = [vehicle for vehicle, day in enumerate(days) if any(day)]
    if not busy:
        return False
    last = max(busy, key=lambda vehicle: results[vehicle].finish)
    earliest, best = results[last].finish * (1 - ROUNDING), None
    for other, shorter, longer in _handovers(fleet, days, last):
        given, taken = fleet.evaluate(last, shorter), fleet.evaluate(other, longer)
        before = results[last].objective + results[other].objective
        is_free = given.objective + taken.objective <= before * (1 + 1e-12)
        finish = max(given.finish, taken.finish)
        if is_free and finish < earliest and max(given.violation, taken.violation) < STRANDED:
            earliest, best = finish, (other, shorter, longer)
    if best:
        other, days[last], days[other] = best
    return best is not None


def _handovers(
    fleet: RouteEvaluator, days: list[VehicleRoute], last: int
) -> Iterator[tuple[int, VehicleRoute, VehicleRoute]]:
    """Each other vehicle, with the two days once it has taken over a trip that is not begun."""
    for given in range(fleet.is_under_way(last), len(days[last])):
        shorter = days[last][:given] + days[last][given + 1 :]
        for other, day in enumerate(days):
            for at in range(fleet.is_under_way(other), len(day) + 1) if other != last else ():
                yield other, shorter, [*day[:at], days[last][given], *day[at:]]
