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
from byway.solvers.published.fleet_tour.context import Judged, Rotas
from byway.solvers.published.fleet_tour.local_search import polish
from byway.solvers.rules.records import FEATURES
from byway.support.arrays import Floats, Indices, Ints

GENERATIONS, POLISHED_GENERATIONS = 500, 50
FEWEST_SHARE, MOST_SHARE = 0.04, 0.8  # of the sparks, for one firework
NEIGHBOURS = 11
WALKED_BETWEEN_CLOCKS = 1_000_000  # tasks
EPSILON = 1e-12


@dataclass(frozen=True)
class Fireworks(CompiledSolver):
    """The fireworks algorithm of Maji et al., with fuzzy control of its amplitude."""

    name = "fireworks"
    features = FEATURES - {MOVE_PRICE}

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
        return FireworksRun(self, Rotas(instance, budget, rng)).search(start)


def spark_counts(worths: Floats, sparks: int) -> Ints:
    """Equation 12."""
    lead = worths.max() - worths
    counts = sparks * (lead + EPSILON) / (lead.sum() + EPSILON)
    bounded = counts.clip(max(1, FEWEST_SHARE * sparks), MOST_SHARE * sparks)
    return np.asarray(np.rint(bounded), dtype=np.int64)


def amplitude_shares(worths: Floats) -> Floats:
    """Equation 13, but for its coefficient."""
    lag = worths - worths.min()
    return np.asarray((lag + EPSILON) / (lag.sum() + EPSILON))


def mutation_chances(scale: float) -> Iterator[float]:
    """For each generation in turn: section 4.1.8."""
    for number in count(2):
        if all(number % divisor for divisor in range(2, isqrt(number) + 1)):
            yield scale / sqrt(number)


def boltzmann(lag: Floats, first_heat: Floats, cooling: Floats, iteration_ratio: float) -> Floats:
    """Section 4.1.9, for solutions that are `lag` worse than the best."""
    temperature = first_heat * (1 - cooling) ** (1 + 100 * iteration_ratio)
    return np.exp(-np.minimum(lag / np.maximum(temperature, 1e-200), 700))


class FireworksRun:
    """One run."""

    def __init__(self, settings: Fireworks, rotas: Rotas) -> None:
        self._settings = settings
        self._rotas = rotas
        self._neighbours = nearest_tasks(rotas.fleet.problem, NEIGHBOURS)

    def search(self, start: Plan | None) -> Plan:
        """Algorithm 2. A warm start takes the place of one random firework."""
        settings, rotas, budget = self._settings, self._rotas, self._rotas.budget
        fireworks = [self._judged(each.rota) for each in rotas.taken_in(start)]
        while not fireworks or (len(fireworks) < settings.fireworks and not budget.out_of_time()):
            fireworks.append(self._judged(rotas.random().rota))
        usual = POLISHED_GENERATIONS if settings.local_search else GENERATIONS
        chances = mutation_chances(settings.mutation)
        for generation in budget.steps(usual):
            ratio = budget.share_spent(generation, usual)
            solutions = [*fireworks, *self._explode(fireworks, ratio)]
            solutions += self._mutate(solutions, next(chances))
            fireworks = self._select(solutions, ratio)
        return rotas.best_plan()

    def _explode(self, fireworks: list[Judged], ratio: float) -> Iterator[Judged]:
        rotas, worths = self._rotas, np.array([firework.worth for firework in fireworks])
        counts = spark_counts(worths, self._settings.sparks).tolist()
        for firework, sparks, share in zip(
            fireworks, counts, amplitude_shares(worths), strict=True
        ):
            amplitude = share * self._coefficient(ratio, sparks)
            for _ in range(sparks):
                if not rotas.budget.out_of_time():
                    yield self._judged(spark(rotas.fleet, firework.rota, amplitude, rotas.chance))

    def _coefficient(self, ratio: float, sparks: int) -> float:
        if self._settings.amplitude == "constant":
            return self._settings.most_amplitude
        return coefficient(round(ratio, 2), sparks, type_2=self._settings.amplitude == "type2")

    def _mutate(self, solutions: list[Judged], chance: float) -> list[Judged]:
        rotas = self._rotas
        return [
            self._judged(mutated(rotas.fleet, solutions[chosen].rota, rotas.chance))
            for chosen in np.flatnonzero(rotas.rng.random(len(solutions)) < chance)
            if not rotas.budget.out_of_time()
        ]

    def _select(self, solutions: list[Judged], ratio: float) -> list[Judged]:
        """The best, and others at random, each of which may give way to the best."""
        rng, best, size = self._rotas.rng, self._rotas.best, self._settings.fireworks - 1
        drawn = [solutions[chosen] for chosen in rng.integers(len(solutions), size=size)]
        lag = np.array([solution.worth for solution in drawn]) - best.worth
        chances = boltzmann(lag, rng.uniform(15, 150, size), rng.random(size), ratio)
        stays = rng.random(size) < np.maximum(self._settings.selection, chances)
        return [best, *(each if stay else best for each, stay in zip(drawn, stays, strict=True))]

    def _judged(self, rota: Indices) -> Judged:
        rotas = self._rotas
        judged = rotas.made_legal(rota)
        is_due = np.full(rotas.fleet.problem.tasks + 2, self._settings.local_search)
        # A look walks whole days: for every move if they are weighed, and otherwise for few.
        looks = 1 + WALKED_BETWEEN_CLOCKS // (
            len(is_due) * (100 if rotas.fleet.has_route_costs else 1)
        )
        while is_due[rotas.tasks].any() and not rotas.budget.out_of_time():
            worth = polish(rotas.fleet, rotas.slate, rota, self._neighbours, is_due, looks)
            judged = rotas.note(worth, rota)
        return judged
