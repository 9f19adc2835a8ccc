"""The quick baseline: path scanning, then optimal splitting."""

import numpy as np

from byway.solvers.compiled import CompiledSolver
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.kernels.problem import Problem, pack, to_plan
from byway.solvers.kernels.scanning import RULES, scan_paths
from byway.solvers.kernels.split import split_tour
from byway.solvers.plan import Plan, cut_at_virtual_tasks
from byway.solvers.protocol import Budget


class PathScanning(CompiledSolver):
    """The best of the five scanning rules. It needs no budget, chance or warm start."""

    name = "path-scanning"
    features: frozenset[str] = frozenset()

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        problem = pack(instance)
        plans = (scanned_plan(instance, problem, rule) for rule in RULES)
        return min(plans, key=lambda plan: evaluate(instance, plan).cost)


def scanned_plan(instance: Instance, problem: Problem, rule: int) -> Plan:
    tour = scan_paths(problem, instance.service_cost, rule)
    return cut_at_virtual_tasks(instance, to_plan(instance, split_tour(problem, tour)))
