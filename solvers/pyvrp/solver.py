"""PyVRP as a solver."""

import warnings
from dataclasses import dataclass

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.path_scanning.solver import PathScanning
from byway.solvers.plan import Plan
from byway.support.extras import require_extra

ITERATIONS = 2000


@dataclass(frozen=True)
class PyVRP:
    """The iterated local search of PyVRP, by Wouda, Lan and Kool (an extra)."""

    name = "pyvrp"
    features = frozenset(
        {
            "windows",
            "compartments",
            "pickups",
            "mixed_fleet",
            "fixed_costs",
            "shifts",
            "max_trips",
            "start_and_end",
        }
    )

    def __post_init__(self) -> None:
        require_extra("pyvrp", "pyvrp", "the pyvrp solver")

    def warm_up(self, instance: Instance) -> None:
        if instance.details is None:
            PathScanning().warm_up(instance)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        import pyvrp

        from byway.solvers.pyvrp.model import DetailedModel, PlainModel

        model = DetailedModel(instance) if instance.details else PlainModel(instance)
        steps = budget.steps(ITERATIONS)
        if start is None and isinstance(model, DetailedModel):
            start = model.first_plan()

        def stop(best_cost: float) -> bool:
            if best_cost < model.max_cost:
                budget.record(best_cost / model.cost_scale + model.cost_offset)
            return next(steps, None) is None

        # Its usual ceiling on penalties is too low where costs are large and demands small.
        penalties = pyvrp.PenaltyParams(max_penalty=max(1e5, model.max_penalty))
        bound_warning = pyvrp.exceptions.PenaltyBoundWarning
        with warnings.catch_warnings(action="ignore", category=bound_warning):
            result = pyvrp.solve(
                model.data,
                stop,
                seed=int(rng.integers(2**31)),
                collect_stats=False,
                params=pyvrp.SolveParams(penalty=penalties),
                initial_solution=model.to_solution(start) if start else None,
            )
        if result.is_feasible() or instance.details:
            return model.to_plan(result.best)
        return start or PathScanning().solve(instance, budget, rng, None)
