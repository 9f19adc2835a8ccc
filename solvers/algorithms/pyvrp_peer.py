"""PyVRP as a solver. A two-way task is a group of two clients, of which exactly one is visited."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway.solvers.algorithms.path_scanning import PathScanning
from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Visit, ends
from byway.support.arrays import Floats
from byway.support.extras import require_extra

ITERATIONS = 2000


@dataclass(frozen=True)
class PyVRP:
    """The iterated local search of PyVRP, by Wouda, Lan and Kool (an extra)."""

    name = "pyvrp"
    features = frozenset[str]()

    def __post_init__(self) -> None:
        require_extra("pyvrp", "pyvrp", "the pyvrp solver")

    def warm_up(self) -> None:
        PathScanning().warm_up()

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        import pyvrp

        model = _Translation(instance)
        steps = budget.steps(ITERATIONS)

        def stop(best_cost: float) -> bool:
            if best_cost < np.iinfo(np.int64).max:
                budget.record(best_cost / model.cost_scale + instance.service_cost.sum())
            return next(steps, None) is None

        # Its usual ceiling on penalties is too low where costs are large and demands small.
        ceiling = max(pyvrp.PenaltyParams().max_penalty, 4 * instance.cost.max() * model.cost_scale)
        with warnings.catch_warnings(
            action="ignore", category=pyvrp.exceptions.PenaltyBoundWarning
        ):
            result = pyvrp.solve(
                model.data,
                stop,
                seed=int(rng.integers(2**31)),
                collect_stats=False,
                params=pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=ceiling)),
                initial_solution=model.to_solution(start) if start else None,
            )
        if result.is_feasible():
            return model.to_plan(result.best)
        return start or PathScanning().solve(instance, budget, rng, None)


class _Translation:
    """PyVRP works in whole numbers, and has a location of its own for each way to serve a task."""

    def __init__(self, instance: Instance) -> None:
        import pyvrp

        self._visits = [
            Visit(task, reverse)
            for task in range(instance.size)
            for reverse in (False, True)[: 1 + instance.reversible[task]]
        ]
        self._client = {visit: client for client, visit in enumerate(self._visits)}
        self.cost_scale = _scale(instance.cost)
        load_scale = _scale(np.append(instance.demand, instance.capacity))
        capacity = int(instance.capacity * load_scale + 1e-6)
        demand = np.minimum(np.ceil(instance.demand * load_scale - 1e-6), capacity).astype(int)

        two_way = np.flatnonzero(instance.reversible).tolist()
        group = {task: number for number, task in enumerate(two_way)}
        clients = [
            pyvrp.Client(
                location, delivery=[demand[task]], required=task not in group, group=group.get(task)
            )
            for location, (task, _) in enumerate(self._visits, 1)
        ]
        groups = [
            pyvrp.ClientGroup([self._client[Visit(task, way)] for way in (False, True)])
            for task in two_way
        ]
        places = [(instance.depot,) * 2, *(ends(instance, visit) for visit in self._visits)]
        entered, left = np.array(places).T
        distance = np.rint(instance.cost * self.cost_scale).astype(np.int64)[np.ix_(left, entered)]
        np.fill_diagonal(distance, 0)
        self.data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in places],
            clients,
            [pyvrp.Depot(0)],
            [pyvrp.VehicleType(instance.size, capacity=[capacity])],
            [distance],
            [np.zeros_like(distance)],
            groups,
        )

    def to_solution(self, plan: Plan) -> Any:
        import pyvrp

        return pyvrp.Solution(self.data, [[self._client[v] for v in r] for r in plan.routes])

    def to_plan(self, solution: Any) -> Plan:
        return Plan(
            [self._visits[activity.idx] for activity in route if activity.is_client()]
            for route in solution.routes()
        )


def _scale(values: Floats) -> float:
    """The least power of ten that makes these whole, or else one that keeps six digits."""
    scale, largest = 1.0, float(values.max())
    while largest * scale > 1e10:
        scale /= 10
    while largest * scale < 1e5 and np.abs(values * scale - np.rint(values * scale)).max() > 1e-6:
        scale *= 10
    return scale
