"""The driver of the multi-trip kernels, and its threads."""

from math import inf

import numpy as np

from byway.solvers.common.neighbours import NEIGHBOURS, nearest_tasks
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.routes.data import RouteData, with_own_scratch
from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.sisr.annealing import Batch, Temperatures
from byway.solvers.sisr.multi_trip.anneal import anneal, initialise
from byway.solvers.sisr.multi_trip.construction import initial_routes
from byway.solvers.sisr.multi_trip.state import MultiTripPlan, new_state, objective, rank, routes_of
from byway.solvers.sisr.sampling import LONGEST_STRING, SearchParams
from byway.support.threads import Spread

SHORT_ROUTE, CREW_ROUTE = 20, 50  # tasks, beyond which a search gets fewer iterations


class MultiTripSearch:
    """A SISR search on an instance with details. Each thread has a plan of its own."""

    partitions = 1
    temperatures = Temperatures(0.1, 1.5, 0.03, 300, 40)

    def __init__(
        self,
        instance: Instance,
        start: Plan | None,
        rng: np.random.Generator,
        threads: int,
        spread: Spread,
    ) -> None:
        self._instance, self._spread = instance, spread
        self._evaluator = evaluator = route_evaluator(instance)
        data, blanks = evaluator.data, map(evaluator.empty_route, evaluator.vehicles)
        routes = evaluator.to_vehicle_routes(start) if start else blanks
        visits = [evaluator.to_visits(route) for route in routes]
        neighbours = nearest_tasks(data.problem, NEIGHBOURS)
        if data.has_route_costs and start is None:
            visits = initial_routes(data, neighbours, rng)
        self._states = [new_state(data, visits, neighbours, rng) for _ in range(threads)]
        spread(lambda state: initialise(self._thread_data(), state), self._states)
        self._real_tasks = instance.size - instance.virtual_tasks
        self._longest = longest_string(data, self._best, self._real_tasks)
        self.effort = effort_for(data, self._best)

    @property
    def best_cost(self) -> float:
        """The best plan's cost; infinite while any task is left out."""
        return objective(self._best) if self._best.served.sum() == self._real_tasks else inf

    def best_plan(self) -> Plan:
        evaluator = self._evaluator
        routes = map(evaluator.to_vehicle_route, evaluator.vehicles, routes_of(self._best))
        return evaluator.to_plan(list(routes))

    def run(self, batch: Batch) -> None:
        task_cost = float(self._best.cost.sum()) / self._instance.size or 1.0
        params = SearchParams(batch.temperature * task_cost, inf, self._longest)
        self._spread(
            lambda state: anneal(self._thread_data(), state, params, batch.iterations), self._states
        )

    def _thread_data(self) -> RouteData:
        """With scratch that no other thread writes in."""
        return with_own_scratch(self._evaluator.data)

    @property
    def _best(self) -> MultiTripPlan:
        return min((state.best for state in self._states), key=rank)


def longest_string(data: RouteData, plan: MultiTripPlan, visits: int) -> float:
    """Return the most tasks to remove in a row: about as many as a trip of this plan has."""
    trips = int((plan.length > 0).sum() + (plan.visits == 2 * data.problem.tasks).sum())
    return float(np.clip(visits / max(trips, 1), 1, LONGEST_STRING))


def effort_for(data: RouteData, plan: MultiTripPlan) -> float:
    """Return the share of the usual iterations to run."""
    longest = max(int(plan.length.max()), 1)
    # Where every position needs the evaluator, trying one takes as long as its route is.
    if data.has_route_costs:
        return min(1.0, SHORT_ROUTE / longest)
    # Calls and breaks move with every insertion, so each takes a walk along its route.
    has_halts = data.vehicles["has_facilities"].any() or data.vehicles["has_breaks"].any()
    return min(1.0, CREW_ROUTE / longest) if has_halts else 1.0
