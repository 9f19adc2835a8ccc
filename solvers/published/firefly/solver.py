"""The discrete firefly algorithm, laid out as in section 3 of its paper, and its baseline.

Lu and Wang, "Discrete Firefly Algorithm for Clustered Multi-Temperature Joint Distribution with
Fuzzy Travel Times".
"""

from dataclasses import dataclass
from itertools import permutations
from math import ceil, sqrt

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.details import MOVE_PRICE
from byway.solvers.instance import Instance
from byway.solvers.options import choice_option, option
from byway.solvers.plan import Plan
from byway.solvers.published.firefly.operators import Clusters, construct, move_firefly, repair
from byway.solvers.published.fleet_tour.context import FleetTourContext
from byway.solvers.rules.records import FEATURES
from byway.support.arrays import Floats, Indices, Ints

MOST_GENERATIONS = 100
MOST_INSERTIONS_PER_TASK = 2  # in one movement, whatever the unit of time
_CLUSTERS = "groups of nearby tasks (u); 0 chooses by the number of tasks"


@dataclass(frozen=True)
class Firefly(CompiledSolver):
    """The firefly algorithm of Lu and Wang, which moves tasks within their clusters."""

    name = "firefly"
    features = FEATURES - {"finish_price", MOVE_PRICE}

    population: str = choice_option("structured (DFA2) or random (DFA1)", "structured", "random")
    fireflies: int = option(20, "solutions kept (pop_size)", 1, 1e3)
    absorption: float = option(
        50.0, "the difference in times that one insertion stands for (gamma)", 1e-9
    )
    eagerness: float = option(
        0.8, "a vehicle's chance of taking its turn in Algorithm 1 (P_l)", 0.01, 1
    )
    patience: int = option(20, "generations without a new best before it stops (rep_gen)", 1)
    clusters: int = option(0, _CLUSTERS, 0, 1e4)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        return FireflyRun(self, FleetTourContext(instance, budget, rng), start).search()


@dataclass(frozen=True)
class Greedy(CompiledSolver):
    """Lu and Wang's baseline: each vehicle in turn goes on to the nearest task that fits."""

    name = "greedy"
    features = Firefly.features

    clusters: int = option(0, _CLUSTERS, 0, 1e4)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        context = FleetTourContext(instance, budget, rng)
        _constructed(context, find_clusters(context, self.clusters), 1.0)
        return context.best_plan()


def insertions_between(arrivals: Floats, other: Floats, absorption: float) -> int:
    """Return the distance between two fireflies, in insertions (equations 36 and 37)."""
    return ceil(float(np.abs(arrivals - other).sum()) / absorption)


class FireflyRun:
    """One run of the firefly algorithm."""

    def __init__(self, settings: Firefly, context: FleetTourContext, start: Plan | None) -> None:
        """Section 3.3. A warm start takes the place of one firefly."""
        self._settings, self._context = settings, context
        self._clusters = find_clusters(context, settings.clusters)
        found = [each.tour for each in context.warm_start(start)]
        while not found or (len(found) < settings.fireflies and not context.budget.out_of_time()):
            if settings.population == "random":
                found.append(context.random().tour)
            else:
                found.append(_constructed(context, self._clusters, settings.eagerness))
        self._fireflies = found
        self._arrivals = np.zeros((len(found), context.data.problem.tasks))
        self._objectives = np.zeros(len(found))
        for firefly in range(len(found)):
            self._move(firefly, 0)

    def search(self) -> Plan:
        """Algorithm 3."""
        settings, context, unchanged = self._settings, self._context, 0
        objectives = self._objectives
        for _ in context.budget.steps(MOST_GENERATIONS):
            before = context.best.objective
            for one, other in permutations(range(len(self._fireflies)), 2):
                if objectives[one] < objectives[other] and not context.budget.out_of_time():
                    arrivals = self._arrivals[one], self._arrivals[other]
                    self._move(other, insertions_between(*arrivals, settings.absorption))
            self._move(int(objectives.argmin()), 1)
            unchanged = 0 if context.best.objective < before else unchanged + 1
            if unchanged >= settings.patience and context.budget.seconds is None:
                break
        best = context.best.tour.copy()
        context.record(repair(context.data, context.state, best, self._arrivals[0]), best)
        return context.best_plan()

    def _move(self, firefly: int, insertions: int) -> None:
        context, tour = self._context, self._fireflies[firefly]
        insertions = min(insertions, MOST_INSERTIONS_PER_TASK * len(context.tasks))
        state = tour, self._arrivals[firefly]
        self._objectives[firefly] = move_firefly(
            context.data, context.state, state, self._clusters, insertions, context.kernel_rng
        )
        context.record(float(self._objectives[firefly]), tour)


def _constructed(context: FleetTourContext, clusters: Clusters, eagerness: float) -> Indices:
    tour = context.blank()
    construct(context.data, context.state, tour, clusters, float(eagerness), context.kernel_rng)
    return context.repaired(tour, reinsert=True).tour


def find_clusters(context: FleetTourContext, count: int) -> Clusters:
    """Return clusters by k-medoids, since an instance has costs but no coordinates."""
    packed, tasks = context.data.problem, context.tasks
    places = packed.start[2 * tasks]

    def distance(some: Ints, others: Ints) -> Floats:
        there = packed.cost[np.ix_(places[some], places[others])]
        return np.asarray(there + packed.cost[np.ix_(places[others], places[some])].T)

    everyone = np.arange(len(tasks))
    medoids = np.array([packed.cost[packed.depot, places].argmax()])
    while len(medoids) < min(len(tasks), count or round(sqrt(len(tasks) / 3))):
        medoids = np.append(medoids, distance(everyone, medoids).min(axis=1).argmax())
    for _ in range(10):
        nearest = distance(everyone, medoids).argmin(axis=1)
        groups = [np.flatnonzero(nearest == cluster) for cluster in np.unique(nearest)]
        medoids = np.array([group[distance(group, group).sum(axis=1).argmin()] for group in groups])
    of_task = np.zeros(packed.tasks, np.int64)
    for cluster, group in enumerate(groups):
        of_task[tasks[group]] = cluster
    return Clusters(of_task, tasks[np.concatenate(groups)], np.cumsum([0, *map(len, groups)]))
