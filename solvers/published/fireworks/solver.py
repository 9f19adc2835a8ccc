"""The discrete fireworks algorithm, laid out as in section 4 of its paper.

Maji, Maity, Giri, Castillo and Maiti, "A multi-path delivery system with random refusal against
online booking using Type-2 fuzzy logic-based fireworks algorithm".
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from math import isqrt, sqrt

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.common.neighbours import nearest_tasks
from byway.solvers.details import MOVE_PRICE
from byway.solvers.instance import Instance
from byway.solvers.options import choice_option, option
from byway.solvers.plan import Plan
from byway.solvers.published.fireworks.mamdani import coefficient
from byway.solvers.published.fireworks.operators import mutated, spark
from byway.solvers.published.fleet_tour.context import FleetSolution, FleetTourContext
from byway.solvers.published.fleet_tour.local_search import descend
from byway.solvers.rules.records import FEATURES
from byway.support.arrays import Floats, Indices, Ints

GENERATIONS, LOCAL_SEARCH_GENERATIONS = 500, 50
FEWEST_SHARE, MOST_SHARE = 0.04, 0.8  # of the sparks, for one firework
NEIGHBOURS = 11
VISITS_PER_CHECK = 1_000_000  # evaluated between looks at the clock
EPSILON = 1e-12


@dataclass(frozen=True)
class Fireworks(CompiledSolver):
    """The fireworks algorithm of Maji et al., with fuzzy control of its amplitude."""

    name = "fireworks"
    features = FEATURES - {"finish_price", MOVE_PRICE}

    amplitude: str = choice_option("type2, type1 or constant", "type2", "type1", "constant")
    local_search: bool = choice_option("whether each new solution is polished", True, False)
    fireworks: int = option(10, "solutions kept (n)", 1, 1e4)
    sparks: int = option(48, "sparks in a generation (M)", 1, 1e5)
    most_amplitude: float = option(40.0, "the constant coefficient (A)", 0)
    mutation: float = option(0.5, "scales the chance of mutation (k)", 0, 1)
    selection: float = option(0.6, "the least chance of being selected (p_s)", 0, 1)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        return FireworksRun(self, FleetTourContext(instance, budget, rng)).search(start)


def spark_counts(objectives: Floats, sparks: int) -> Ints:
    """Return each firework's number of sparks (equation 12)."""
    lead = objectives.max() - objectives
    counts = sparks * (lead + EPSILON) / (lead.sum() + EPSILON)
    bounded = counts.clip(max(1, FEWEST_SHARE * sparks), MOST_SHARE * sparks)
    return np.asarray(np.rint(bounded), dtype=np.int64)


def amplitude_shares(objectives: Floats) -> Floats:
    """Return each firework's amplitude, less the coefficient (equation 13)."""
    lag = objectives - objectives.min()
    return np.asarray((lag + EPSILON) / (lag.sum() + EPSILON))


def mutation_chances(scale: float) -> Iterator[float]:
    """Yield each generation's probability of mutation (section 4.1.8)."""
    for number in count(2):
        if all(number % divisor for divisor in range(2, isqrt(number) + 1)):
            yield scale / sqrt(number)


def boltzmann(lag: Floats, initial: Floats, cooling: Floats, iteration_ratio: float) -> Floats:
    """Return the selection probability of solutions `lag` worse than the best (section 4.1.9)."""
    temperature = initial * (1 - cooling) ** (1 + 100 * iteration_ratio)
    return np.exp(-np.minimum(lag / np.maximum(temperature, 1e-200), 700))


class FireworksRun:
    """One run of the fireworks algorithm."""

    def __init__(self, settings: Fireworks, context: FleetTourContext) -> None:
        self._settings, self._context = settings, context
        self._neighbours = nearest_tasks(context.data.problem, NEIGHBOURS)

    def search(self, start: Plan | None) -> Plan:
        """Algorithm 2. A warm start takes the place of one random firework."""
        settings, context, budget = self._settings, self._context, self._context.budget
        fireworks = [self._evaluate(each.tour) for each in context.warm_start(start)]
        while not fireworks or (len(fireworks) < settings.fireworks and not budget.out_of_time()):
            fireworks.append(self._evaluate(context.random().tour))
        default = LOCAL_SEARCH_GENERATIONS if settings.local_search else GENERATIONS
        chances = mutation_chances(settings.mutation)
        for generation in budget.steps(default):
            ratio = budget.share_spent(generation, default)
            solutions = [*fireworks, *self._explode(fireworks, ratio)]
            solutions += self._mutate(solutions, next(chances))
            fireworks = self._select(solutions, ratio)
        return context.best_plan()

    def _explode(self, fireworks: list[FleetSolution], ratio: float) -> Iterator[FleetSolution]:
        context, objectives = self._context, np.array([each.objective for each in fireworks])
        counts = spark_counts(objectives, self._settings.sparks).tolist()
        shares = amplitude_shares(objectives)
        for (_, tour), sparks, share in zip(fireworks, counts, shares, strict=True):
            amplitude = share * self._coefficient(ratio, sparks)
            for _ in range(sparks):
                if not context.budget.out_of_time():
                    yield self._evaluate(spark(context.data, tour, amplitude, context.kernel_rng))

    def _coefficient(self, ratio: float, sparks: int) -> float:
        if self._settings.amplitude == "constant":
            return self._settings.most_amplitude
        return coefficient(round(ratio, 2), sparks, type_2=self._settings.amplitude == "type2")

    def _mutate(self, solutions: list[FleetSolution], probability: float) -> list[FleetSolution]:
        context = self._context
        return [
            self._evaluate(mutated(context.data, solutions[chosen].tour, context.kernel_rng))
            for chosen in np.flatnonzero(context.rng.random(len(solutions)) < probability)
            if not context.budget.out_of_time()
        ]

    def _select(self, solutions: list[FleetSolution], ratio: float) -> list[FleetSolution]:
        """Return the best, and others at random, each of which may give way to the best."""
        rng, best, size = self._context.rng, self._context.best, self._settings.fireworks - 1
        drawn = [solutions[chosen] for chosen in rng.integers(len(solutions), size=size)]
        lag = np.array([solution.objective for solution in drawn]) - best.objective
        chances = boltzmann(lag, rng.uniform(15, 150, size), rng.random(size), ratio)
        stays = rng.random(size) < np.maximum(self._settings.selection, chances)
        return [best, *(each if stay else best for each, stay in zip(drawn, stays, strict=True))]

    def _evaluate(self, tour: Indices) -> FleetSolution:
        context, data = self._context, self._context.data
        solution = context.repaired(tour)
        is_active = np.full(data.problem.tasks + 2, self._settings.local_search)
        # With route costs every move evaluates whole routes; otherwise few do.
        tries = 1 + VISITS_PER_CHECK // (len(is_active) * (100 if data.has_route_costs else 1))
        while is_active[context.tasks].any() and not context.budget.out_of_time():
            objective = descend(data, context.state, tour, self._neighbours, is_active, tries)
            solution = context.record(objective, tour)
        return solution
