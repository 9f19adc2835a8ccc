"""Set partitioning on HiGHS: choose routes, from all that there are, to serve each task once."""

from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.evaluate import evaluate
from byway.solvers.exact.enumeration import RouteEnumeration, task_sets
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.routes.packed import pack, to_plan
from byway.solvers.sisr.solver import SISR
from byway.support.arrays import Bools, Floats, Ints
from byway.support.quiet import stdout_to_stderr

MOST_NODES = 10_000


@dataclass(frozen=True)
class Exact:
    """A MILP on HiGHS for small instances, which says whether it proved optimality."""

    name = "exact"
    features = frozenset[str]()

    patience: float = option(10.0, "seconds to spend on a proof, if there is no time limit", 0)

    def warm_up(self, instance: Instance) -> None:
        import scipy.optimize  # noqa: F401

        SISR().warm_up(instance)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        """Return the best plan. With too many routes to list, that is SISR's, unproven."""
        packed = pack(instance)
        by_size = task_sets(packed)
        share = 0.05 if by_size else 0.98
        seconds = budget.seconds and share * max(budget.seconds - budget.elapsed(), 1e-6)
        incumbent = SISR().solve(instance, Budget(seconds=seconds), rng, start)
        bound = evaluate(instance, incumbent).cost
        budget.record(bound)
        if budget.seconds is None:
            budget = Budget(budget.iterations_or(MOST_NODES), self.patience)
        else:
            budget = Budget(None, budget.seconds - budget.elapsed())
        routes = RouteEnumeration(packed, by_size, budget) if by_size else None
        if routes is None or not routes.complete:
            return incumbent
        driving = bound - float(instance.service_cost.sum())
        min_routes = ceil(instance.demand.sum() / packed.capacity - 1e-9)
        with stdout_to_stderr():
            chosen, proven = _partition(routes, instance.size, min_routes, driving, budget)
        plan = to_plan(instance, (routes.route(int(tasks)) for tasks in chosen))
        better = len(chosen) and evaluate(instance, plan).cost <= bound
        return Plan((plan if better else incumbent).routes, optimal=proven)


def _partition(
    routes: RouteEnumeration, tasks: int, min_routes: int, bound: float, budget: Budget
) -> tuple[Ints, bool]:
    """Return the best sets found, if any, and whether no plan beats both them and `bound`."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    usable = np.isfinite(routes.costs)
    sets, costs = routes.sets[usable], routes.costs[usable]
    covers = (sets >> np.arange(tasks)[:, None] & 1).astype(np.bool_)
    relaxed = _relax(covers, costs, min_routes, budget)
    if relaxed is None:
        return sets[:0], False
    lowest, reduced_costs = relaxed
    # With whole costs, a better plan is better by at least 1.
    target = bound - (1 - 1e-4 if (costs == costs.round()).all() else 1e-9 * max(1.0, bound))
    # A route whose reduced cost is more than the gap is in no plan that reaches the target.
    kept = reduced_costs <= target - lowest + 1e-7
    if lowest > target or not kept.any():
        return sets[:0], True
    seconds = max((budget.seconds or 0.0) - budget.elapsed(), 1e-3)
    limits = {"time_limit": seconds, "node_limit": min(budget.iterations_or(2**31), 2**31 - 1)}
    result = milp(
        costs[kept],
        integrality=np.ones(kept.sum(), np.int64),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(covers[:, kept].astype(np.float64), 1, 1),
            LinearConstraint(np.ones((1, kept.sum())), lb=min_routes),
            LinearConstraint(costs[None, kept], ub=bound),
        ],
        options={"mip_rel_gap": 0, "presolve": False, **limits},  # type: ignore[arg-type]
    )
    chosen = sets[:0] if result.x is None else sets[kept][result.x > 0.5]
    optimal, infeasible = 0, 2
    return chosen, result.status in (optimal, infeasible)


def _relax(
    covers: Bools, costs: Floats, min_routes: int, budget: Budget
) -> tuple[float, Floats] | None:
    """Return the linear relaxation's cost and every route's reduced cost; None if time runs out.

    It uses column generation, since HiGHS is slow with all the routes at once.
    """
    from scipy.optimize import linprog

    active = covers.sum(axis=0) == 1
    while not budget.out_of_time():
        result: Any = linprog(
            costs[active],
            A_ub=-np.ones((1, active.sum())),
            b_ub=[-min_routes],
            A_eq=covers[:, active].astype(np.float64),
            b_eq=np.ones(len(covers)),
        )
        if not result.success:
            return None
        reduced = costs + result.ineqlin.marginals[0]
        for row, price in zip(covers, result.eqlin.marginals, strict=True):
            reduced -= price * row
        useful = np.flatnonzero(~active & (reduced < -1e-9))
        if not len(useful):
            return float(result.fun), reduced
        active[useful[reduced[useful].argsort()[:200]]] = True
    return None
