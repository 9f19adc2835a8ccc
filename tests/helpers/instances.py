"""Random static instances, and their optima by brute force."""

from itertools import permutations, product

import numpy as np

from byway import Instance, Plan, evaluate
from byway.solvers.instance import MovePrice


def random_instance(seed, tasks=5, virtual=0, move_price=0, places=7):
    """Directed distances, and tasks on nodes, one-way roads and two-way roads."""
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 30, (places, places)).astype(float)
    np.fill_diagonal(cost, 0)
    for via in range(places):
        cost = np.minimum(cost, cost[:, [via]] + cost[[via], :])
    start, end = rng.integers(places, size=(2, tasks))
    reversible = (rng.random(tasks) < 0.6) & (start != end)
    start[:virtual], reversible[:virtual] = 0, False
    service_cost = cost[start, end] + rng.integers(3, size=tasks)
    service_cost[:virtual] = 0
    holder = np.concatenate([np.arange(virtual), rng.integers(-1, 3, tasks - virtual)])
    return Instance(
        cost=cost,
        depot=0,
        capacity=10,
        start=start,
        end=end,
        reversible=reversible,
        demand=rng.integers(0, 8, tasks),
        service_cost=service_cost,
        task_ids=tuple(f"t{task}" for task in range(tasks)),
        place_ids=tuple(f"p{place}" for place in range(places)),
        virtual_tasks=virtual,
        move_price=MovePrice(move_price, holder) if move_price else None,
    )


def splits(tour):
    """Every way to cut a tour into routes."""
    for cuts in product([False, True], repeat=len(tour) - 1):
        routes = [[tour[0]]]
        for cut, visit in zip(cuts, tour[1:], strict=True):
            if cut:
                routes.append([])
            routes[-1].append(visit)
        yield Plan(routes)


def directions(instance, order):
    ways = [[(task, False), (task, True)][: 1 + instance.reversible[task]] for task in order]
    return product(*ways)


def best_of(instance, plans):
    evaluations = (evaluate(instance, plan) for plan in plans)
    return min(evaluation.objective for evaluation in evaluations if evaluation.feasible)


def optimum(instance):
    tours = (tour for o in permutations(range(instance.size)) for tour in directions(instance, o))
    return best_of(instance, {plan for tour in tours for plan in map(_sorted, splits(tour))})


def _sorted(plan):
    return Plan(sorted(plan.routes))
