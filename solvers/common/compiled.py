"""The base class of the solvers that run Numba kernels."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan


class CompiledSolver(ABC):
    """A solver whose kernels can be compiled before its clock starts."""

    features: ClassVar[frozenset[str]] = frozenset()
    _warm: ClassVar[set[tuple[type, bool, bool]]] = set()

    @abstractmethod
    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan: ...

    def warm_up(self, instance: Instance) -> None:
        """Compile or load the kernels that this instance needs, by solving a small part of it."""
        kind = type(self), instance.details is not None, instance.splitting is not None
        if kind not in self._warm:
            self.solve(instance.scrap(), Budget(iterations=2), np.random.default_rng(0), None)
            self._warm.add(kind)
