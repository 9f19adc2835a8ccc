"""Ruin and recreate for plain instances, whose routes may be overloaded for a while."""

from collections.abc import Sequence

import numpy as np

from byway.solvers.algorithms.parts.annealing import Batch, Penalty
from byway.solvers.algorithms.path_scanning import scanned_tour
from byway.solvers.instance import Instance
from byway.solvers.kernels.chance import new_chance
from byway.solvers.kernels.neighbours import NEIGHBOURS, nearest_tasks
from byway.solvers.kernels.problem import from_tour, pack, to_tour
from byway.solvers.kernels.scanning import OUT_THEN_BACK
from byway.solvers.kernels.strings.anneal import anneal, begin, take_stock, tour_of
from byway.solvers.kernels.strings.choices import Settings
from byway.solvers.kernels.strings.search import Records, Search, blank_search
from byway.solvers.plan import Plan
from byway.support.arrays import Ints
from byway.support.threads import Spread

LONGEST_STRING = 10.0
MEAN_REMOVED = 10.0
LEAST_LOCAL_SHARE = 0.05
ROUTES_PER_THREAD, TASKS_PER_THREAD = 3, 60  # below which threads gain more from working alone


class LooseRoutes:
    """Threads share out the routes, afresh for each batch; or else each has a plan of its own.

    `local_share` is the share of the cost that is not for driving to and from the depot.
    """

    def __init__(
        self, instance: Instance, start: Plan | None, rng: np.random.Generator, threads: int
    ) -> None:
        self._instance, self._rng = instance, rng
        self._problem = problem = pack(instance)
        tour = to_tour(instance, start) if start else scanned_tour(instance, problem, OUT_THEN_BACK)
        tasks, virtual = instance.size, instance.virtual_tasks
        routes = int(np.count_nonzero(tour >> 1 == tasks)) - 1
        slots = virtual + routes + routes // 8 + 3 * threads
        neighbours = nearest_tasks(problem, NEIGHBOURS)
        neighbours[neighbours < virtual] += tasks  # the heads that stand for them
        neighbours = np.concatenate([neighbours, neighbours[:virtual]])
        seeds = neighbours[:tasks, 0].copy()
        self._searches = [
            blank_search(tasks, slots, neighbours, new_chance(rng))._replace(seeds=seeds)
            for _ in range(threads)
        ]
        for search in self._searches:
            begin(problem, search, tour)
            take_stock(problem, search)
        first = self._searches[0]
        self._best, self._best_cost = first.best.copy(), float(first.tally["best_cost"][0])
        self._fixed_cost = float(instance.service_cost.sum())
        self._task_cost = self.best_cost / tasks or 1.0
        heads = first.links[tasks:]
        to_and_fro = heads["gap"].sum() + first.links["gap"][heads["previous"]].sum()
        self.local_share = max(1 - float(to_and_fro) / (self.best_cost or 1.0), LEAST_LOCAL_SHARE)
        price = 5 * self._task_cost / (float(instance.demand.mean()) or 1.0)
        self._penalties = [Penalty(price) for _ in self._searches]
        self._longest = min(LONGEST_STRING, tasks / routes)
        self.shares_out = 1 < threads <= min(routes / ROUTES_PER_THREAD, tasks / TASKS_PER_THREAD)

    @property
    def best_cost(self) -> float:
        return self._best_cost + self._fixed_cost

    def best_plan(self) -> Plan:
        return from_tour(self._instance, tour_of(self._problem, self._best))

    def run(self, batch: Batch, spread: Spread) -> None:
        """Each thread does the batch's iterations."""
        searches = self._parts() if self.shares_out else self._searches

        def work(number: int) -> None:
            search, penalty = searches[number], self._penalties[number]
            if self.shares_out:
                take_stock(self._problem, search)
            price = penalty.aiming_at(batch.legal_share)
            settings = Settings(batch.heat * self._task_cost, price, self._longest, MEAN_REMOVED)
            legal = anneal(self._problem, search, settings, batch.iterations)
            penalty.learn(batch.legal_share, legal / batch.iterations)

        spread(work, range(len(searches)))
        costs = [float(search.tally["best_cost"][0]) for search in searches]
        cost = sum(costs) if self.shares_out else min(costs)
        if self.shares_out:
            self._gather(searches)
        if cost < self._best_cost:
            best = searches[0 if self.shares_out else costs.index(cost)].best
            self._best, self._best_cost = _copy(best), cost

    def _parts(self) -> list[Search]:
        """The first search's plan, cut into parts of about equal size by a random line."""
        whole, tasks, threads = self._searches[0], self._instance.size, len(self._searches)
        lengths, cost = whole.routes["length"][:-1], self._problem.cost
        route_of, places = whole.links["route"].copy(), whole.links["leaves"][:tasks]
        one, other = self._rng.choice(self._instance.end, 2)
        sides = cost[one, places] - cost[other, places]
        side = np.bincount(route_of[:tasks], sides, len(whole.routes))[:-1] / lengths.clip(1)
        order = np.argsort(side, kind="stable")
        busy, idle = order[lengths[order] > 0], order[lengths[order] == 0]
        middles = lengths[busy].cumsum() - lengths[busy] / 2
        part_of = np.full(len(whole.routes), -1)
        part_of[busy] = middles * threads // max(1, lengths.sum())
        part_of[idle] = np.arange(len(idle)) % threads
        self._part_of_link: Ints = part_of[route_of]
        parts = []
        for number, search in reversed(list(enumerate(self._searches))):
            _rows(search.links)[:], _rows(search.routes)[:] = (
                _rows(whole.links),
                _rows(whole.routes),
            )
            is_own = self._part_of_link == number
            search.links["route"] = np.where(is_own, route_of, len(lengths))
            seeds = whole.seeds[is_own[whole.seeds]]
            parts.append(search._replace(seeds=seeds, own_routes=np.flatnonzero(part_of == number)))
        return parts[::-1]

    def _gather(self, parts: Sequence[Search]) -> None:
        """Into the first."""
        whole = parts[0]
        for number, part in enumerate(parts[1:], 1):
            links = np.flatnonzero(self._part_of_link == number)
            _rows(whole.links)[links] = _rows(part.links)[links]
            _rows(whole.best)[links] = _rows(part.best)[links]
            _rows(whole.routes)[part.own_routes] = _rows(part.routes)[part.own_routes]


def _rows(records: Records) -> Records:
    """NumPy copies these whole, but records one field at a time."""
    return records.view(f"V{records.itemsize}")


def _copy(records: Records) -> Records:
    return _rows(records).copy().view(records.dtype)
