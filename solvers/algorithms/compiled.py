"""What the solvers written in Numba have in common."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan


class CompiledSolver(ABC):
    features: ClassVar[frozenset[str]] = frozenset()
    _warm: ClassVar[set[type]] = set()

    @abstractmethod
    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan: ...

    def warm_up(self) -> None:
        """Compile or load the kernels, by solving a toy instance."""
        if type(self) in self._warm:
            return
        toy = Instance(
            cost=1 - np.eye(2),
            depot=0,
            capacity=1,
            start=np.array([0, 1]),
            end=np.array([1, 0]),
            reversible=np.array([True, True]),
            demand=np.ones(2),
            service_cost=np.ones(2),
            task_ids=("out", "back"),
            place_ids=("depot", "away"),
        )
        self.solve(toy, Budget(iterations=2), np.random.default_rng(0), None)
        self._warm.add(type(self))
