"""The driver of the kernels for split tasks, and its threads."""

from math import inf

import numpy as np

from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.routes.data import with_own_scratch
from byway.solvers.routes.evaluator import route_evaluator
from byway.solvers.sisr.annealing import Batch
from byway.solvers.sisr.multi_trip.search import MultiTripSearch, effort_for, longest_string
from byway.solvers.sisr.multi_trip.state import new_state, objective, routes_of
from byway.solvers.sisr.sampling import SearchParams
from byway.solvers.sisr.split.anneal import anneal_split
from byway.solvers.sisr.split.slots import Slots
from byway.solvers.sisr.split.state import new_split_state
from byway.support.arrays import Bools
from byway.support.threads import Spread


class SplitSearch:
    """A SISR search on an instance with split tasks. Each thread has a plan of its own."""

    partitions = 1
    temperatures = MultiTripSearch.temperatures

    def __init__(
        self,
        instance: Instance,
        start: Plan | None,
        rng: np.random.Generator,
        threads: int,
        spread: Spread,
        wanted: Bools | None = None,
    ) -> None:
        """The first plan is `start`, with the tasks that it lacks inserted if they are `wanted`."""
        self._slots = slots = Slots(
            instance, np.ones(instance.size, bool) if wanted is None else wanted
        )
        self._evaluator = evaluator = route_evaluator(slots.instance)
        self._spread, self._real_groups = spread, len(slots.groups.goods) - instance.virtual_tasks
        blanks = map(evaluator.empty_route, evaluator.vehicles)
        routes = evaluator.to_vehicle_routes(slots.in_slots(start)) if start else blanks
        visits, neighbours = [evaluator.to_visits(route) for route in routes], slots.neighbours()
        self._threads = [
            (data, new_state(data, visits, neighbours, rng), split)
            for _ in range(threads)
            for data, split in [new_split_state(with_own_scratch(evaluator.data), slots.groups)]
        ]
        self._run(SearchParams(0.0, inf, 0.0), 0)
        best = self._threads[0][1].best
        self._longest = longest_string(evaluator.data, best, int(best.served.sum()))
        self.effort = effort_for(evaluator.data, best)

    @property
    def best_cost(self) -> float:
        """The best plan's cost; infinite while any task is left out."""
        left_out, cost, _ = self._best()
        return inf if left_out else cost

    def best_plan(self) -> Plan:
        evaluator, (_, state, split) = self._evaluator, self._threads[self._best()[2]]
        routes = map(evaluator.to_vehicle_route, evaluator.vehicles, routes_of(state.best))
        return self._slots.with_amounts(evaluator.to_plan(list(routes)), split.best)

    def run(self, batch: Batch) -> None:
        _, cost, thread = self._best()
        call_cost = cost / max(int(self._threads[thread][2].calls.sum()), 1) or 1.0
        self._run(SearchParams(batch.temperature * call_cost, inf, self._longest), batch.iterations)

    def _run(self, params: SearchParams, iterations: int) -> None:
        self._spread(
            lambda own: anneal_split(own[0], own[1], own[2], params, iterations), self._threads
        )

    def _best(self) -> tuple[int, float, int]:
        """Return the best plan's count of tasks left out and vehicles stranded, cost and thread."""
        # The current plan serves as many as the best: to serve fewer is never accepted.
        return min(
            (self._real_groups - int(served), objective(state.best), number)
            for number, (_, state, split) in enumerate(self._threads)
            for served in [state.current.served.sum() - (split.calls - 1).clip(0).sum()]
        )
