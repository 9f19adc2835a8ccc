"""The exact front of a small problem, by epsilon constraints on a MILP for HiGHS.

The paper's model has a variable for each arc. This one has one for each route that is feasible
in all traffic, which leaves windows, loads and fuel to the evaluator, and solves far sooner.
"""

from collections.abc import Callable
from itertools import product
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from byway.solvers.budget import Budget
from byway.solvers.published.location.enumeration import NONE, best_routes
from byway.solvers.published.location.problem import (
    DepotTrip,
    LocationProblem,
    ParetoPoint,
    ParetoSet,
)
from byway.solvers.published.location.solution import COST, LOAD, TIMES
from byway.support.arrays import Floats, Indices, Ints
from byway.support.errors import InputError
from byway.support.quiet import stdout_to_stderr

MOST_TASKS = 12
MOST_TRIES, MOST_ROUTES = 20_000_000, 200_000  # for one kind of vehicle at one depot
TIE_BREAK = 1e-6  # the weight of the other objective
STEP = 1e-5  # of the quickest solution's measure: less than this is no gain


class RoutePool(NamedTuple):
    """The routes that the MILP chooses from."""

    kind: Ints  # (routes,) as are the next two
    depot: Ints
    sets: Ints  # the tasks, as bits
    visits: Indices  # (routes, tasks)
    figures: Floats


def search(
    problem: LocationProblem, points: int, budget: Budget, tick: Callable[[], None]
) -> tuple[ParetoSet, bool]:
    """Return the front, ends first and then the widest gaps, and whether no gap is left."""
    model, front = _LocationMilp(problem, _all_routes(problem)), ParetoSet()
    quickest = model.solve(model.time, model.cost)
    if quickest is None:
        return front, True
    step = STEP * max(quickest.robust_time, 1.0)
    ends = quickest, model.solve(model.cost, model.time) or quickest
    for end in ends:
        front.add(end)
        tick()
    gaps = [(ends[0].robust_time, ends[1].robust_time - step, True)]
    while (gaps := [gap for gap in gaps if gap[0] < gap[1]]) and len(front.points) < points:
        if budget.out_of_time():
            break
        low, high, halves = gaps.pop(int(np.argmax([high - low for low, high, _ in gaps])))
        limit = (low + high) / 2 if halves else high
        found = model.solve(model.cost, model.time, limit) or quickest
        if is_new := front.add(found):
            tick()
        gaps += [(low, found.robust_time - step, is_new), (limit, high, is_new)]
    return front, not gaps


def _all_routes(problem: LocationProblem) -> RoutePool:
    data, supply, tasks = problem.evaluator.data, problem.supply, len(problem.supply.size)
    too_large = InputError(
        f"method: {tasks} tasks have too many routes for milp; use nsga2 or mopso"
    )
    if tasks > MOST_TASKS:
        raise too_large
    visits = np.zeros((MOST_ROUTES, tasks), np.uint32)
    figures = np.zeros((MOST_ROUTES, TIMES + len(supply.probability)))
    found = []
    for kind, depot in product(np.unique(supply.kind).tolist(), range(len(problem.depot_ids))):
        sets = best_routes(data, supply, (kind, depot), visits, figures, MOST_TRIES)
        if NONE in sets:
            raise too_large
        rows = np.flatnonzero(sets)
        kinds, depots = np.full(len(rows), kind), np.full(len(rows), depot)
        found.append((kinds, depots, sets[rows], visits[rows], figures[rows]))
    return RoutePool._make(map(np.concatenate, zip(*found, strict=True)))


class _LocationMilp:
    """The MILP. Its variables: each route; each depot-factory link, and its flow; each theta."""

    def __init__(self, problem: LocationProblem, routes: RoutePool) -> None:
        self._problem, self._routes = problem, routes
        supply, figures = problem.supply, routes.figures
        depots, factories = len(supply.opening_cost), len(supply.unit_cost)
        scenarios = len(supply.probability)
        self._links = slice(len(figures), len(figures) + depots * factories)
        no_links, mean = np.zeros(2 * depots * factories), figures[:, TIMES:] @ supply.probability
        opening, making = supply.opening_cost.repeat(factories), np.tile(supply.unit_cost, depots)
        self.cost = np.concatenate([figures[:, COST], opening, making, np.zeros(scenarios)])
        self.time = np.concatenate([mean, no_links, 2 * supply.risk_weight * supply.probability])
        self._is_whole = np.arange(len(self.cost)) < self._links.stop

        serves = sparse.csr_array(routes.sets >> np.arange(len(supply.size))[:, None] & 1)
        at_depot = routes.depot == np.arange(depots)[:, None]
        kinds, counts = np.unique(supply.kind, return_counts=True)
        by_depot = sparse.kron(sparse.eye_array(depots), np.ones((1, factories)))
        by_factory = sparse.kron(np.ones((1, depots)), sparse.eye_array(factories))
        most_flow = supply.depot_capacity.clip(max=supply.size.sum()).repeat(factories)
        served_at = sparse.vstack([serves * own for own in at_depot])
        open_at = sparse.kron(by_depot, np.ones((len(supply.size), 1)))
        flow_limits, flows = sparse.diags_array(most_flow), sparse.eye_array(len(most_flow))
        # Rows of blocks for the four kinds of variable, then the least and the most of each.
        rows: list[tuple[list[Any], Any, Any]] = [
            ([serves, None, None, None], 1, 1),
            ([routes.kind == kinds[:, None], None, None, None], 0, counts),
            ([None, by_depot, None, None], 0, 1),
            ([served_at, -open_at, None, None], -inf, 0),
            ([at_depot * figures[:, LOAD], None, -by_depot, None], 0, 0),
            ([None, -flow_limits, flows, None], -inf, 0),
            ([None, None, by_factory, None], 0, supply.factory_capacity),
            ([figures[:, TIMES:].T - mean, None, None, sparse.eye_array(scenarios)], 0, inf),
        ]
        blocks = [
            [b if b is None else sparse.coo_array(b, dtype=np.float64) for b in row[0]]
            for row in rows
        ]
        heights = [next(block for block in row if block is not None).shape[0] for row in blocks]
        sized = list(zip(rows, heights, strict=True))
        least = np.concatenate([np.broadcast_to(row[1], height) for row, height in sized])
        most = np.concatenate([np.broadcast_to(row[2], height) for row, height in sized])
        self._rules = LinearConstraint(sparse.block_array(blocks, format="csr"), least, most)

    def solve(self, first: Floats, second: Floats, most_time: float = inf) -> ParetoPoint | None:
        """Minimise one objective, and break ties by the other."""
        objective = first / (TIE_BREAK * first.max() or 1) + second / (second.max() or 1)
        limits = LinearConstraint(self.time[None], ub=most_time)
        with stdout_to_stderr():
            result = milp(
                objective,
                integrality=self._is_whole.astype(np.int64),
                bounds=Bounds(0, np.where(self._is_whole, 1, inf)),
                constraints=[self._rules, limits],
                options={"mip_rel_gap": 0},
            )
        return None if result.x is None else self._point(result.x)

    def _point(self, values: Floats) -> ParetoPoint:
        problem, routes = self._problem, self._routes
        free = list(enumerate(problem.supply.kind.tolist()))
        trips = []
        for chosen in np.flatnonzero(values[: self._links.start] > 0.5):
            vehicle = next(each for each in free if each[1] == routes.kind[chosen])
            free.remove(vehicle)
            length = int(routes.sets[chosen]).bit_count()
            [route] = problem.evaluator.to_vehicle_route(0, routes.visits[chosen, :length])
            trips.append(DepotTrip(vehicle[0], int(routes.depot[chosen]), route))
        factories = values[self._links].reshape(len(problem.depot_ids), -1).argmax(axis=1)
        point = ParetoPoint(0.0, 0.0, tuple(sorted(trips)), tuple(factories.tolist()))
        checked = problem.checked(point)
        return point._replace(cost=checked.cost, robust_time=checked.robust_time)
