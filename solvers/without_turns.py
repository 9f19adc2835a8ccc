"""Running a solver that knows nothing of turns on an instance that has them.

It orders the tasks as if a vehicle could take any heading at each, at no cost. The modes of that
order are then chosen exactly, and what no longer fits is inserted again.
"""

from dataclasses import replace

import numpy as np

from byway.solvers.common.modes import with_cheapest_modes
from byway.solvers.details import MOVE_PRICE, NO_INDEX
from byway.solvers.instance import TURNS, Instance
from byway.solvers.plan import Plan, Route, Visit, cut_at_virtual_tasks, ends
from byway.solvers.routes.evaluator import RouteEvaluator, VehicleRoute, route_evaluator
from byway.solvers.routes.packed import PackedInstance, pack, to_route, to_visits
from byway.solvers.rules.rule import STRANDED
from byway.support.arrays import Floats


def relaxed(instance: Instance) -> Instance:
    """Return the instance with no modes, and each leg the least for any headings at its nodes."""
    node = np.unique(instance.place_ids, return_inverse=True)[1]
    order = np.argsort(node, kind="stable")
    firsts = np.flatnonzero(np.diff(node[order], prepend=-1))

    def least(matrices: Floats) -> Floats:
        for axis in (-1, -2):
            matrices = np.minimum.reduceat(matrices.take(order, axis), firsts, axis)
        return matrices.take(node, -1).take(node, -2)

    details = instance.details if instance.features - {TURNS, MOVE_PRICE} else None
    if details:
        travel = details.travel
        travel = travel._replace(cost=least(travel.cost), time=least(travel.time))
        details = replace(details, travel=travel)
    return replace(instance, cost=least(instance.cost), details=details, modes=None)


def as_relaxed(instance: Instance, simple: Instance, plan: Plan) -> Plan:
    """Return a plan of the instance as one of its relaxation, with each road in its direction."""
    names = instance.place_ids

    def is_reversed(visit: Visit) -> bool:
        return names[ends(instance, visit)[0]] != names[int(instance.start[visit.task])]

    routes = ([(visit.task, is_reversed(visit)) for visit in trip] for trip in plan.routes)
    return Plan(routes, vehicles=plan.vehicles if simple.details else None, amounts=plan.amounts)


def with_turns(instance: Instance, plan: Plan) -> Plan:
    """Return a feasible plan of the relaxation as one of the instance."""
    if instance.details is None:
        packed, depot = pack(instance), (instance.depot, instance.depot)
        trips = cut_at_virtual_tasks(instance, plan).routes
        return Plan(_with_modes(packed, packed.cost, trip, depot) for trip in trips)
    evaluator = route_evaluator(instance)
    if plan.amounts:  # a repair would have to share the goods out again
        own = zip(plan.vehicles or (), plan.routes, strict=True)
        trips = tuple(cheapest_modes(evaluator, vehicle, [trip])[0] for vehicle, trip in own)
        return Plan(trips, vehicles=plan.vehicles, amounts=plan.amounts)
    if plan.vehicles is None:
        plan = _shared_out(evaluator, cut_at_virtual_tasks(instance, plan))
    wanted = [task for trip in plan.routes for task, _ in trip if task >= instance.virtual_tasks]
    routes = [
        evaluator.repaired(vehicle, cheapest_modes(evaluator, vehicle, route))
        for vehicle, route in enumerate(evaluator.to_vehicle_routes(plan))
    ]
    served = {task for route in routes for trip in route for task, _ in trip}
    for task in (task for task in wanted if task not in served):
        _insert(evaluator, routes, task)
    return evaluator.to_plan(routes)


def cheapest_modes(
    evaluator: RouteEvaluator,
    vehicle: int,
    route: VehicleRoute,
    packed: PackedInstance | None = None,
) -> VehicleRoute:
    """Return a route with the cheapest modes for each trip. The way by a facility is not known."""
    record, packed = evaluator.data.vehicles[vehicle], packed or evaluator.data.problem
    cost = evaluator.data.travel.cost[record["profile"]]
    calls = [int(record["depot"])] * (len(route) - 1)
    starts, stops = (int(record["start"]), *calls), (*calls, int(record["end"]))
    if record["has_facilities"]:
        sites = evaluator.data.facilities["place"][evaluator.data.allowed[vehicle]]
        nearest = [_nearest(packed, cost, trip, sites.tolist()) for trip in route]
        starts, stops = (starts[0], *nearest[:-1]), tuple(nearest)
    legs = zip(route, zip(starts, stops, strict=False), strict=False)
    return [_with_modes(packed, cost, trip, between) for trip, between in legs]


def _with_modes(
    packed: PackedInstance, cost: Floats, trip: Route, between: tuple[int, int]
) -> Route:
    places = int(between[0]), int(between[1])
    return to_route(packed, with_cheapest_modes(packed, cost, to_visits(trip), places))


def _nearest(packed: PackedInstance, cost: Floats, trip: Route, sites: list[int]) -> int:
    if not trip:
        return sites[0]
    return min(sites, key=lambda site: cost[packed.end[2 * trip[-1].task], site])


def _shared_out(evaluator: RouteEvaluator, plan: Plan) -> Plan:
    """Return a plain plan with a vehicle for each trip: its virtual task's, or each in turn."""
    own = {task: v for v, task in enumerate(evaluator.details.vehicles.virtual) if task != NO_INDEX}
    trips = sorted(plan.routes, key=lambda trip: trip[0].task not in own)
    vehicles = [own.get(t[0].task, n % len(evaluator.vehicles)) for n, t in enumerate(trips)]
    return Plan(trips, vehicles=vehicles)


def _insert(evaluator: RouteEvaluator, routes: list[VehicleRoute], task: int) -> None:
    """Put a task where it adds least, in a trip or on one of its own, if that is feasible."""
    options = []
    for vehicle, route in enumerate(routes):
        longer = [evaluator.inserted(vehicle, route, trip, task) for trip in range(len(route))]
        modes = range(evaluator.data.problem.modes[task])
        longer += [[*route, (Visit(task, mode),)] for mode in modes]
        for option in filter(None, longer):
            result, before = (evaluator.evaluate(vehicle, each) for each in (option, route))
            if result.violation <= STRANDED:
                options.append((result.objective - before.objective, vehicle, option))
    if options:
        _, vehicle, option = min(options)
        routes[vehicle] = option
