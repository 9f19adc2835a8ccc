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
from byway.solvers.published.location.decoder import Designer
from byway.support.arrays import Ints

CROSSOVER_RATE = 0.7
MUTATION_RATE = 0.3  # for each part

Config.warnings["not_compiled"] = False  # it would be printed on standard output


def search(designer: Designer, population: int, budget: Budget, tick: Callable[[], None]) -> None:
    first = np.array([designer.random_genes() for _ in range(population)])
    algorithm = NSGA2(
        pop_size=population,
        sampling=first,
        crossover=_TwoPoints(designer),
        mutation=_Swap(designer),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=first.shape[1], n_obj=2, n_ieq_constr=1)
    algorithm.setup(problem, termination=("n_gen", 2**62), seed=int(designer.rng.integers(2**32)))
    for _ in budget.steps(0):
        children = algorithm.ask()
        genes = children.get("X").astype(np.int64)
        outcomes = np.array([designer.develop(each) for each in genes])
        children.set("X", genes, "F", outcomes[:, 1:], "G", outcomes[:, :1])
        algorithm.tell(infills=children)
        tick()


def crossed(one: Ints, other: Ints, first: int, stop: int) -> Ints:
    """The genes between two points stay; the rest come in the other parent's order."""
    rest = other[~np.isin(other, one[first:stop], kind="table")]
    return np.concatenate([rest[:first], one[first:stop], rest[first:]])


class _TwoPoints(Crossover):  # type: ignore[misc]
    def __init__(self, designer: Designer) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=CROSSOVER_RATE)
        self._designer = designer

    def _do(self, problem: Any, parents: Ints, *args: Any, **kwargs: Any) -> Ints:
        children = parents.copy()
        for mating in range(parents.shape[1]):
            for part in self._designer.parts:
                one, other = parents[:, mating, part]
                first, stop = sorted(self._designer.rng.integers(len(one) + 1, size=2))
                children[:, mating, part] = (
                    crossed(one, other, first, stop),
                    crossed(other, one, first, stop),
                )
        return children


class _Swap(Mutation):  # type: ignore[misc]
    def __init__(self, designer: Designer) -> None:
        super().__init__()
        self._designer = designer

    def _do(self, problem: Any, children: Ints, *args: Any, **kwargs: Any) -> Ints:
        rng, mutants = self._designer.rng, children.copy()
        for genes in mutants:
            for part in self._designer.parts:
                if rng.random() < MUTATION_RATE:
                    pair = rng.integers(part.start, part.stop, size=2)
                    genes[pair] = genes[pair[::-1]]
        return mutants
