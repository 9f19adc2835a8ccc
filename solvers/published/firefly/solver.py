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
from byway.solvers.published.firefly.operators import Clusters, fly, grow, repair
from byway.solvers.published.fleet_tour.context import Rotas
from byway.solvers.rules.records import FEATURES
from byway.support.arrays import Floats, Indices, Ints

MOST_GENERATIONS = 100
MOST_INSERTIONS_PER_TASK = 2  # in one movement, whatever the unit of time
_CLUSTERS = "groups of nearby tasks (u); 0 chooses by the number of tasks"


@dataclass(frozen=True)
class Firefly(CompiledSolver):
    """The firefly algorithm of Lu and Wang, which moves tasks within their clusters."""

    name = "firefly"
    features = FEATURES - {MOVE_PRICE}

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
        return Swarm(self, Rotas(instance, budget, rng), start).search()


@dataclass(frozen=True)
class Greedy(CompiledSolver):
    """Lu and Wang's baseline: each vehicle in turn goes on to the nearest task that fits."""

    name = "greedy"
    features = Firefly.features

    clusters: int = option(0, _CLUSTERS, 0, 1e4)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        rotas = Rotas(instance, budget, rng)
        _grown(rotas, find_clusters(rotas, self.clusters), 1.0)
        return rotas.best_plan()


def insertions_between(arrivals: Floats, other: Floats, absorption: float) -> int:
    """Equations 36 and 37."""
    return ceil(float(np.abs(arrivals - other).sum()) / absorption)


class Swarm:
    """One run."""

    def __init__(self, settings: Firefly, rotas: Rotas, start: Plan | None) -> None:
        """Section 3.3. A warm start takes the place of one firefly."""
        self._settings, self._rotas = settings, rotas
        self._clusters = find_clusters(rotas, settings.clusters)
        found = [each.rota for each in rotas.taken_in(start)]
        while not found or (len(found) < settings.fireflies and not rotas.budget.out_of_time()):
            is_random = settings.population == "random"
            found.append(
                rotas.random().rota
                if is_random
                else _grown(rotas, self._clusters, settings.eagerness)
            )
        self._fireflies = found
        self._arrivals = np.zeros((len(found), rotas.fleet.problem.tasks))
        self._dimness = np.zeros(len(found))
        for firefly in range(len(found)):
            self._move(firefly, 0)

    def search(self) -> Plan:
        """Algorithm 3."""
        settings, rotas, unchanged = self._settings, self._rotas, 0
        for _ in rotas.budget.steps(MOST_GENERATIONS):
            before = rotas.best.worth
            for one, other in permutations(range(len(self._fireflies)), 2):
                if self._dimness[one] < self._dimness[other] and not rotas.budget.out_of_time():
                    arrivals = self._arrivals[one], self._arrivals[other]
                    self._move(other, insertions_between(*arrivals, settings.absorption))
            self._move(int(self._dimness.argmin()), 1)
            unchanged = 0 if rotas.best.worth < before else unchanged + 1
            if unchanged >= settings.patience and rotas.budget.seconds is None:
                break
        best = rotas.best.rota.copy()
        rotas.note(repair(rotas.fleet, rotas.slate, best, self._arrivals[0]), best)
        return rotas.best_plan()

    def _move(self, firefly: int, insertions: int) -> None:
        rotas, rota = self._rotas, self._fireflies[firefly]
        insertions = min(insertions, MOST_INSERTIONS_PER_TASK * len(rotas.tasks))
        state = rota, self._arrivals[firefly]
        self._dimness[firefly] = fly(
            rotas.fleet, rotas.slate, state, self._clusters, insertions, rotas.chance
        )
        rotas.note(float(self._dimness[firefly]), rota)


def _grown(rotas: Rotas, clusters: Clusters, eagerness: float) -> Indices:
    rota = rotas.blank()
    grow(rotas.fleet, rotas.slate, rota, clusters, float(eagerness), rotas.chance)
    return rotas.made_legal(rota, fits_in=True).rota


def find_clusters(rotas: Rotas, count: int) -> Clusters:
    """By k-medoids, from tasks that are far apart: an instance has costs, but no coordinates."""
    problem, tasks = rotas.fleet.problem, rotas.tasks
    places = problem.start[2 * tasks]

    def apart(some: Ints, others: Ints) -> Floats:
        there = problem.cost[np.ix_(places[some], places[others])]
        return np.asarray(there + problem.cost[np.ix_(places[others], places[some])].T)

    everyone = np.arange(len(tasks))
    medoids = np.array([problem.cost[problem.depot, places].argmax()])
    while len(medoids) < min(len(tasks), count or round(sqrt(len(tasks) / 3))):
        medoids = np.append(medoids, apart(everyone, medoids).min(axis=1).argmax())
    for _ in range(10):
        nearest = apart(everyone, medoids).argmin(axis=1)
        groups = [np.flatnonzero(nearest == cluster) for cluster in np.unique(nearest)]
        medoids = np.array([group[apart(group, group).sum(axis=1).argmin()] for group in groups])
    of_task = np.zeros(problem.tasks, np.int64)
    for cluster, group in enumerate(groups):
        of_task[tasks[group]] = cluster
    return Clusters(of_task, tasks[np.concatenate(groups)], np.cumsum([0, *map(len, groups)]))
