"""NSGA-II on pymoo, with the operators of the paper's sections 5.2 to 5.4."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem

from byway.solvers.budget import Budget
from byway.solvers.published.location.decoder import Decoder
from byway.support.arrays import Ints

CROSSOVER_RATE = 0.7
MUTATION_RATE = 0.3  # for each part

Config.warnings["not_compiled"] = False  # it would be printed on standard output


def search(decoder: Decoder, population: int, budget: Budget, tick: Callable[[], None]) -> None:
    first = np.array([decoder.random_genes() for _ in range(population)])
    algorithm = NSGA2(
        pop_size=population,
        sampling=first,
        crossover=_TwoPoints(decoder),
        mutation=_Swap(decoder),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=first.shape[1], n_obj=2, n_ieq_constr=1)
    algorithm.setup(problem, termination=("n_gen", 2**62), seed=int(decoder.rng.integers(2**32)))
    for _ in budget.steps(0):
        children = algorithm.ask()
        genes = children.get("X").astype(np.int64)
        fitnesses = np.array([decoder.evaluate(each) for each in genes])
        children.set("X", genes, "F", fitnesses[:, 1:], "G", fitnesses[:, :1])
        algorithm.tell(infills=children)
        tick()


def crossed(one: Ints, other: Ints, first: int, stop: int) -> Ints:
    """Return a child with `one`'s genes between two points, and the rest in `other`'s order."""
    rest = other[~np.isin(other, one[first:stop], kind="table")]
    return np.concatenate([rest[:first], one[first:stop], rest[first:]])


class _TwoPoints(Crossover):  # type: ignore[misc]
    def __init__(self, decoder: Decoder) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=CROSSOVER_RATE)
        self._decoder = decoder

    def _do(self, problem: Any, parents: Ints, *args: Any, **kwargs: Any) -> Ints:
        children = parents.copy()
        for mating in range(parents.shape[1]):
            for part in self._decoder.parts:
                one, other = parents[:, mating, part]
                first, stop = sorted(self._decoder.rng.integers(len(one) + 1, size=2))
                children[0, mating, part] = crossed(one, other, first, stop)
                children[1, mating, part] = crossed(other, one, first, stop)
        return children


class _Swap(Mutation):  # type: ignore[misc]
    def __init__(self, decoder: Decoder) -> None:
        super().__init__()
        self._decoder = decoder

    def _do(self, problem: Any, children: Ints, *args: Any, **kwargs: Any) -> Ints:
        rng, mutants = self._decoder.rng, children.copy()
        for genes in mutants:
            for part in self._decoder.parts:
                if rng.random() < MUTATION_RATE:
                    pair = rng.integers(part.start, part.stop, size=2)
                    genes[pair] = genes[pair[::-1]]
        return mutants
