"""Finding the front, by whichever method."""

from typing import Literal, NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.published.location import mopso
from byway.solvers.published.location.decoder import Designer
from byway.solvers.published.location.diagnosis import obstacles_in, plain_obstacles
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint
from byway.support.errors import InputError
from byway.support.progress import progress_bar

Method = Literal["nsga2", "mopso", "milp"]

POPULATION, GENERATIONS = 60, 150
ATTEMPTS = 200  # at a design, to explain why the MILP has none


class Found(NamedTuple):
    points: list[ParetoPoint]
    front_size: int  # before it was thinned
    is_whole: bool  # proven to be the whole front
    seconds: float


def find_front(
    siting: LocationProblem, method: Method, points: int, budget: Budget, rng: np.random.Generator
) -> Found:
    """Raises InputError, with the reasons, if it finds no design."""
    if obstacles := list(plain_obstacles(siting)):
        raise InputError(f"no design is feasible: {'; '.join(obstacles)}")
    designer, is_whole = Designer(siting, rng), False
    if method == "milp":
        from byway.solvers.published.location import milp  # SciPy's optimisers are slow to import

        budget = Budget(seconds=budget.seconds)
        with progress_bar("Proving", points) as tick:
            front, is_whole = milp.search(siting, points, budget, tick)
        for _ in range(0 if front.points else ATTEMPTS):
            designer.develop(designer.random_genes())
    else:
        designer.develop(designer.random_genes())  # compiling is no part of a time limit
        budget, front = Budget(budget.iterations_or(GENERATIONS), budget.seconds), designer.front
        with progress_bar("Designing", None if budget.seconds else budget.iterations) as tick:
            if method == "nsga2":
                from byway.solvers.published.location import nsga2

                nsga2.search(designer, POPULATION, budget, tick)
            else:
                mopso.search(designer, POPULATION, budget, tick)
    if not front.points:
        nearest = designer.nearest_miss[1]
        reasons = "; ".join(obstacles_in(siting, nearest)) if nearest else ""
        raise InputError(f"no design {'is feasible' if is_whole else 'was found'}: {reasons}")
    return Found(front.thinned(points), len(front.points), is_whole, budget.elapsed())
