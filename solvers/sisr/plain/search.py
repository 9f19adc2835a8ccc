"""Ruin and recreate for plain instances, whose routes may be overloaded for a while."""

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
from byway.solvers.sisr.annealing import LONGEST_STRING, MEAN_REMOVED, Batch, Penalty
from byway.solvers.sisr.plain.anneal import anneal, begin, take_stock, tour_of
from byway.solvers.sisr.plain.state import PlainState, blank_search
from byway.solvers.sisr.sampling import Settings
from byway.support.arrays import Bools, Ints, Records
from byway.support.threads import Spread

LEAST_LOCAL_SHARE = 0.05
ROUTES_PER_THREAD, TASKS_PER_THREAD = 3, 60  # below which threads gain more from working alone


class PlainSearch:
    """Threads share out the routes, afresh for each batch; or else each has a plan of its own.

    `sharers` is how many threads work on one plan. `local_share` is the share of the cost that
    is not for driving to and from the depot.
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
        self._spread = spread
        self._instance, self._rng = instance, rng
        self._problem = problem = pack(instance)
        first_tour = partial(scanned_tour, instance, problem, OUT_THEN_BACK)
        jobs = (
            partial(to_tour, instance, start) if start else first_tour,
            partial(nearest_tasks, problem, NEIGHBOURS),
        )
        tour, neighbours = spread(call, jobs)
        tasks, virtual = instance.size, instance.virtual_tasks
        routes = int(np.count_nonzero(tour >> 1 == tasks)) - 1
        most_sharers = min(routes // ROUTES_PER_THREAD, (tasks - virtual) // TASKS_PER_THREAD)
        self.sharers = max(1, min(threads, most_sharers))
        threads = self.sharers if self.sharers > 1 else threads
        slots = virtual + routes + routes // 8 + 3 * self.sharers
        neighbours[neighbours < virtual] += tasks  # the heads that stand for them
        neighbours = np.concatenate([neighbours, neighbours[:virtual]])
        seeds = neighbours[:tasks, 0].copy()
        self._searches = [
            blank_search(tasks, slots, neighbours, new_rng(rng))._replace(seeds=seeds)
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

    @property
    def best_cost(self) -> float:
        return self._best_cost + self._fixed_cost

    def best_plan(self) -> Plan:
        return from_tour(self._instance, tour_of(self._problem, self._best))

    def run(self, batch: Batch) -> None:
        """Each thread does the batch's iterations."""
        searches = self._searches
        if self.sharers > 1:
            part_of_route = self._divide()
            part_of_link = part_of_route[searches[0].links["route"]]
            # The first comes last, since it holds the whole plan until it is made a part too.
            numbers = range(part_of_route.max(), -1, -1)
            searches = [self._part(n, part_of_route == n, part_of_link == n) for n in numbers][::-1]
        self._spread(partial(self._work, batch), zip(searches, self._penalties, strict=False))
        costs = [float(search.tally["best_cost"][0]) for search in searches]
        cost, best = min(costs), searches[costs.index(min(costs))].best
        if self.sharers > 1:
            _gather(searches, part_of_link)
            cost, best = sum(costs), searches[0].best
        if cost < self._best_cost:
            self._best, self._best_cost = _copy(best), cost

    def _work(self, batch: Batch, job: tuple[PlainState, Penalty]) -> None:
        search, penalty = job
        if self.sharers > 1:
            take_stock(self._problem, search)
        price = penalty.aiming_at(batch.legal_share)
        settings = Settings(batch.heat * self._task_cost, price, self._longest, MEAN_REMOVED)
        legal = anneal(self._problem, search, settings, batch.iterations)
        penalty.learn(batch, legal / batch.iterations)

    def _divide(self) -> Ints:
        """A part for each route, by a random line. The parts have about as many tasks, and some."""
        whole, tasks = self._searches[0], self._instance.size
        lengths, cost = whole.routes["length"][:-1], self._problem.cost
        route_of, places = whole.links["route"][:tasks], whole.links["leaves"][:tasks]
        one, other = self._rng.choice(self._instance.end, 2)
        sides = cost[one, places] - cost[other, places]
        side = np.bincount(route_of, sides, len(whole.routes))[:-1] / lengths.clip(1)
        order = np.argsort(side, kind="stable")
        busy, idle = order[lengths[order] > 0], order[lengths[order] == 0]
        middles = lengths[busy].cumsum() - lengths[busy] / 2
        part_of = np.full(len(whole.routes), -1)
        # A very long route may leave a part with none, so they are numbered afresh.
        part_of[busy] = np.unique(middles * self.sharers // lengths.sum(), return_inverse=True)[1]
        part_of[idle] = np.arange(len(idle)) % (part_of.max() + 1)
        return part_of

    def _part(self, number: int, own_routes: Bools, own_links: Bools) -> PlainState:
        """A thread's search, with the first one's plan, in which other parts' tasks are nowhere."""
        whole, search = self._searches[0], self._searches[number]
        _rows(search.links)[:], _rows(search.routes)[:] = _rows(whole.links), _rows(whole.routes)
        search.links["route"][~own_links] = len(whole.routes) - 1
        seeds = whole.seeds[own_links[whole.seeds]]
        return search._replace(seeds=seeds, own_routes=np.flatnonzero(own_routes))


def _gather(parts: Sequence[PlainState], part_of_link: Ints) -> None:
    """Into the first."""
    whole = parts[0]
    for number, part in enumerate(parts[1:], 1):
        links = np.flatnonzero(part_of_link == number)
        _rows(whole.links)[links] = _rows(part.links)[links]
        _rows(whole.best)[links] = _rows(part.best)[links]
        _rows(whole.routes)[part.own_routes] = _rows(part.routes)[part.own_routes]


def _rows(records: Records) -> Records:
    """NumPy copies these whole, but records one field at a time."""
    return records.view(f"V{records.itemsize}")


def _copy(records: Records) -> Records:
    return _rows(records).copy().view(records.dtype)
