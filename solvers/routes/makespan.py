"""Moving whole trips between vehicle routes, for a shorter makespan at no extra cost."""

from collections.abc import Iterator

from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute
from byway.solvers.rules.rule import STRANDED
from byway.solvers.rules.tolerances import ROUNDING, SOONER


def reduce_makespan(evaluator: RouteEvaluator, routes: list[VehicleRoute]) -> list[VehicleRoute]:
    routes = list(routes)
    # Where moves have a price, the solver has already weighed them.
    while not evaluator.instance.move_price and _shorten_longest(evaluator, routes):
        pass
    return routes


def _shorten_longest(evaluator: RouteEvaluator, routes: list[VehicleRoute]) -> bool:
    results = evaluator.evaluate_all(enumerate(routes))
    busy = [vehicle for vehicle, route in enumerate(routes) if any(route)]
    if not busy:
        return False
    last = max(busy, key=lambda vehicle: results[vehicle].finish)
    earliest, best = results[last].finish * (1 - SOONER), None
    for other, shorter, longer in _handovers(evaluator, routes, last):
        given, taken = evaluator.evaluate(last, shorter), evaluator.evaluate(other, longer)
        before = results[last].objective + results[other].objective
        is_free = given.objective + taken.objective <= before * (1 + ROUNDING)
        finish = max(given.finish, taken.finish)
        if is_free and finish < earliest and max(given.violation, taken.violation) < STRANDED:
            earliest, best = finish, (other, shorter, longer)
    if best:
        other, routes[last], routes[other] = best
    return best is not None


def _handovers(
    evaluator: RouteEvaluator, routes: list[VehicleRoute], last: int
) -> Iterator[tuple[int, VehicleRoute, VehicleRoute]]:
    """Yield each other vehicle, and both routes once it has taken a trip that is not begun."""
    for given in range(evaluator.is_under_way(last), len(routes[last])):
        shorter = routes[last][:given] + routes[last][given + 1 :]
        for other, route in enumerate(routes):
            positions = range(evaluator.is_under_way(other), len(route) + 1)
            for pos in positions if other != last else ():
                yield other, shorter, [*route[:pos], routes[last][given], *route[pos:]]
