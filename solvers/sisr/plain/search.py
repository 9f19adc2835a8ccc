"""The driver of the plain kernels, and its threads. Routes may be overloaded for a while."""

from collections.abc import Sequence
from functools import partial
from operator import call

import numpy as np

from byway.solvers.common.neighbours import NEIGHBOURS, nearest_tasks
from byway.solvers.common.rng import new_rng
from byway.solvers.instance import Instance
from byway.solvers.path_scanning.kernel import OUT_THEN_BACK
from byway.solvers.path_scanning.solver import scanned_tour
from byway.solvers.plan import Plan
from byway.solvers.routes.packed import from_tour, pack, to_tour
from byway.solvers.sisr.annealing import Batch, PenaltyManager, Temperatures
from byway.solvers.sisr.plain.anneal import anneal, load_tour, reset_best, tour_of
from byway.solvers.sisr.plain.state import PlainState, empty_state
from byway.solvers.sisr.sampling import LONGEST_STRING, SearchParams
from byway.support.arrays import Ints, Records
from byway.support.threads import Spread

LEAST_LOCAL_SHARE = 0.05
ROUTES_PER_THREAD, TASKS_PER_THREAD = 3, 60  # below which threads gain more from working alone


class PlainSearch:
    """A SISR search on a plain instance.

    Threads divide the routes of one plan into `partitions`, afresh for each batch, or else each has
    its own plan.
    """

    effort = 1.0

    def __init__(
        self,
        instance: Instance,
        start: Plan | None,
        rng: np.random.Generator,
        threads: int,
        spread: Spread,
    ) -> None:
        self._instance, self._rng, self._spread = instance, rng, spread
        self._packed = packed = pack(instance)
        first_tour = partial(scanned_tour, packed, np.arange(instance.size), OUT_THEN_BACK)
        jobs = (
            partial(to_tour, instance, start) if start else first_tour,
            partial(nearest_tasks, packed, NEIGHBOURS),
        )
        tour, neighbours = spread(call, jobs)
        tasks, virtual = instance.size, instance.virtual_tasks
        routes = int(np.count_nonzero(tour >> 1 == tasks)) - 1
        most_partitions = min(routes // ROUTES_PER_THREAD, (tasks - virtual) // TASKS_PER_THREAD)
        self.partitions = max(1, min(threads, most_partitions))
        threads = self.partitions if self.partitions > 1 else threads
        slots = virtual + routes + routes // 8 + 3 * self.partitions
        neighbours[neighbours < virtual] += tasks  # the heads that stand for them
        neighbours = np.concatenate([neighbours, neighbours[:virtual]])
        seeds = neighbours[:tasks, 0].copy()
        self._states = [
            empty_state(packed, slots, neighbours, new_rng(rng))._replace(seeds=seeds)
            for _ in range(threads)
        ]
        for state in self._states:
            load_tour(packed, state, tour)
            reset_best(packed, state)
        first = self._states[0]
        self._best, self._best_cost = first.best.copy(), float(first.totals["best_cost"][0])
        self._fixed_cost = float(instance.service_cost.sum())
        self._task_cost = self.best_cost / tasks or 1.0
        heads = first.links[tasks:]
        depot_legs = heads["leg_cost"].sum() + first.links["leg_cost"][heads["previous"]].sum()
        # The start must move whole routes, but the end only the share of the cost within them.
        local = max(1 - float(depot_legs) / (self.best_cost or 1.0), LEAST_LOCAL_SHARE)
        min_start = 0.05 if start else 0.25
        self.temperatures = Temperatures(min_start, 0.7, 0.018 * local, 2500, 15 / local)
        rate = 5 * self._task_cost / (float(instance.demand.mean()) or 1.0)
        self._penalties = [PenaltyManager(rate) for _ in self._states]
        self._longest = min(LONGEST_STRING, tasks / routes)

    @property
    def best_cost(self) -> float:
        return self._best_cost + self._fixed_cost

    def best_plan(self) -> Plan:
        return from_tour(self._instance, tour_of(self._packed, self._best))

    def run(self, batch: Batch) -> None:
        """Run the batch's iterations on each thread."""
        states = self._states
        if self.partitions > 1:
            part_of_route = self._partition()
            part_of_link = part_of_route[states[0].links["route"]]
            # The first comes last, since it holds the whole plan until it is made a part too.
            numbers = range(part_of_route.max(), -1, -1)
            states = [self._part_state(n, part_of_route, part_of_link) for n in numbers][::-1]
        self._spread(partial(self._run_thread, batch), zip(states, self._penalties, strict=False))
        costs = [float(state.totals["best_cost"][0]) for state in states]
        cost, best = min(costs), states[costs.index(min(costs))].best
        if self.partitions > 1:
            _merge_parts(states, part_of_link)
            cost, best = sum(costs), states[0].best
        if cost < self._best_cost:
            self._best, self._best_cost = _rows(best).copy().view(best.dtype), cost

    def _run_thread(self, batch: Batch, job: tuple[PlainState, PenaltyManager]) -> None:
        state, penalty = job
        if self.partitions > 1:
            reset_best(self._packed, state)
        rate = penalty.for_target(batch.feasible_share)
        params = SearchParams(batch.temperature * self._task_cost, rate, self._longest)
        feasible = anneal(self._packed, state, params, batch.iterations)
        penalty.update(batch, feasible / batch.iterations)

    def _partition(self) -> Ints:
        """Return each route's part, by a random line. Parts have about as many tasks, and some."""
        whole, tasks = self._states[0], self._instance.size
        lengths, cost = whole.routes["length"][:-1], self._packed.cost
        route_of, places = whole.links["route"][:tasks], whole.links["end"][:tasks]
        one, other = self._rng.choice(self._instance.end, 2)
        sides = cost[one, places] - cost[other, places]
        side = np.bincount(route_of, sides, len(whole.routes))[:-1] / lengths.clip(1)
        order = np.argsort(side, kind="stable")
        used, empty = order[lengths[order] > 0], order[lengths[order] == 0]
        parts = (lengths[used].cumsum() - lengths[used] / 2) * self.partitions // lengths.sum()
        part_of = np.full(len(whole.routes), -1)
        # A very long route may leave a part with none, so they are numbered afresh.
        part_of[used] = np.unique(parts, return_inverse=True)[1]
        part_of[empty] = np.arange(len(empty)) % (part_of.max() + 1)
        return part_of

    def _part_state(self, number: int, part_of_route: Ints, part_of_link: Ints) -> PlainState:
        """Return a thread's state: the first one's plan, with other parts' tasks unrouted."""
        whole, state, own_links = self._states[0], self._states[number], part_of_link == number
        _rows(state.links)[:], _rows(state.routes)[:] = _rows(whole.links), _rows(whole.routes)
        state.links["route"][~own_links] = len(whole.routes) - 1
        seeds = whole.seeds[own_links[whole.seeds]]
        return state._replace(seeds=seeds, own_routes=np.flatnonzero(part_of_route == number))


def _merge_parts(parts: Sequence[PlainState], part_of_link: Ints) -> None:
    """Copy every part's routes into the first state."""
    whole = parts[0]
    for number, part in enumerate(parts[1:], 1):
        links = np.flatnonzero(part_of_link == number)
        _rows(whole.links)[links] = _rows(part.links)[links]
        _rows(whole.best)[links] = _rows(part.best)[links]
        _rows(whole.routes)[part.own_routes] = _rows(part.routes)[part.own_routes]


def _rows(records: Records) -> Records:
    """Return a view that NumPy copies by whole records, not one field at a time."""
    return records.view(f"V{records.itemsize}")
