"""Ruin and recreate for instances with details, whose vehicles' days always stay legal."""

from math import inf

import numpy as np

from byway.solvers.common.neighbours import NEIGHBOURS, nearest_tasks
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.routes.data import RouteData, with_own_scratch
from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.sisr.annealing import LONGEST_STRING, MEAN_REMOVED, Batch
from byway.solvers.sisr.multi_trip.anneal import anneal, begin
from byway.solvers.sisr.multi_trip.construction import first_days
from byway.solvers.sisr.multi_trip.state import Days, new_search, standing
from byway.solvers.sisr.sampling import Settings
from byway.support.threads import Spread

SHORT_DAY = 20  # tasks


class MultiTripSearch:
    """Each thread has a plan of its own."""

    sharers = 1
    local_share = 1.0

    def __init__(
        self,
        instance: Instance,
        start: Plan | None,
        rng: np.random.Generator,
        threads: int,
        spread: Spread,
    ) -> None:
        self._spread = spread
        self._instance = instance
        self._fleet = fleet = route_evaluator(instance)
        days = (
            fleet.to_vehicle_routes(start)
            if start
            else list(map(fleet.empty_route, fleet.vehicles))
        )
        visits = [fleet.to_visits(day) for day in days]
        neighbours = nearest_tasks(fleet.data.problem, NEIGHBOURS)
        if fleet.data.has_route_costs and start is None:
            visits = first_days(fleet.data, neighbours, rng)
        self._searches = [new_search(fleet.data, visits, neighbours, rng) for _ in range(threads)]
        spread(lambda search: begin(self._own_fleet(), search), self._searches)
        best, self._real_tasks = self._best, instance.size - instance.virtual_tasks
        trips = int(
            np.count_nonzero(best.length) + np.count_nonzero(best.visits == 2 * instance.size)
        )
        self._longest = float(np.clip(self._real_tasks / max(trips, 1), 1, LONGEST_STRING))
        # Where days are weighed, trying a place takes as long as its day is.
        is_slow = fleet.data.has_route_costs and best.length.any()
        self.effort = min(1.0, SHORT_DAY / best.length.max()) if is_slow else 1.0

    @property
    def best_cost(self) -> float:
        """Infinite while any task is left out."""
        return float(self._best.cost.sum()) if self._best.served.sum() == self._real_tasks else inf

    def best_plan(self) -> Plan:
        fleet, best = self._fleet, self._best
        days = [fleet.to_vehicle_route(v, best.visits[v, : best.length[v]]) for v in fleet.vehicles]
        return fleet.to_plan(days)

    def run(self, batch: Batch) -> None:
        task_cost = float(self._best.cost.sum()) / self._instance.size or 1.0
        settings = Settings(batch.heat * task_cost, inf, self._longest, MEAN_REMOVED)
        self._spread(
            lambda search: anneal(self._own_fleet(), search, settings, batch.iterations),
            self._searches,
        )

    def _own_fleet(self) -> RouteData:
        """With scratch that no other thread writes in."""
        return with_own_scratch(self._fleet.data)

    @property
    def _best(self) -> Days:
        bests = (search.best for search in self._searches)
        return min(bests, key=standing)
