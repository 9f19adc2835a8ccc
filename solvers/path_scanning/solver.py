"""The quick baseline: path scanning, then optimal splitting."""

from dataclasses import dataclass

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.common.split import split
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.path_scanning.kernel import RULE_COUNT, scan_paths
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.routes.packed import PackedInstance, from_tour, pack
from byway.support.arrays import Indices, Ints


@dataclass(frozen=True)
class PathScanning(CompiledSolver):
    """A quick baseline: the best of five scanning rules, split optimally."""

    name = "path-scanning"

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        packed = pack(instance)
        tours = (scanned_tour(packed, np.arange(instance.size), rule) for rule in range(RULE_COUNT))
        plans = (cut_at_virtual_tasks(instance, from_tour(instance, tour)) for tour in tours)
        return min(plans, key=lambda plan: evaluate(instance, plan).cost)


def scanned_tour(packed: PackedInstance, tasks: Ints, rule: int) -> Indices:
    """Return the giant tour that path scanning makes by one rule, split optimally."""
    return split(packed, scan_paths(packed, tasks, rule))
