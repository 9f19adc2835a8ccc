"""Finding the front, by whichever method."""

from typing import Literal, NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.published.location import mopso
from byway.solvers.published.location.decoder import Decoder
from byway.solvers.published.location.diagnosis import certain_violations, violations_in
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint
from byway.support.errors import InputError
from byway.support.progress import progress_bar

Method = Literal["nsga2", "mopso", "milp"]

POPULATION, GENERATIONS = 60, 150
ATTEMPTS = 200  # at a solution, to explain why the MILP has none


class FrontResult(NamedTuple):
    """The points of a Pareto front, and how the search went."""

    points: list[ParetoPoint]
    front_size: int  # before it was thinned
    is_whole: bool  # proven to be the whole front
    seconds: float


def find_front(
    problem: LocationProblem, method: Method, points: int, budget: Budget, rng: np.random.Generator
) -> FrontResult:
    """Return at most `points` of the front. Raises InputError, with reasons, if there is none."""
    if violations := list(certain_violations(problem)):
        raise InputError(f"no design is feasible: {'; '.join(violations)}")
    decoder, is_whole = Decoder(problem, rng), False
    if method == "milp":
        from byway.solvers.published.location import milp  # SciPy's optimisers are slow to import

        budget = Budget(seconds=budget.seconds)
        with progress_bar("Proving", points) as tick:
            front, is_whole = milp.search(problem, points, budget, tick)
        for _ in range(0 if front.points else ATTEMPTS):
            decoder.evaluate(decoder.random_genes())
    else:
        decoder.evaluate(decoder.random_genes())  # compiling is no part of a time limit
        budget, front = Budget(budget.iterations_or(GENERATIONS), budget.seconds), decoder.front
        with progress_bar("Designing", None if budget.seconds else budget.iterations) as tick:
            if method == "nsga2":
                from byway.solvers.published.location import nsga2

                nsga2.search(decoder, POPULATION, budget, tick)
            else:
                mopso.search(decoder, POPULATION, budget, tick)
    if not front.points:
        nearest = decoder.best_infeasible
        reasons = "; ".join(violations_in(problem, nearest)) if nearest else ""
        raise InputError(f"no design {'is feasible' if is_whole else 'was found'}: {reasons}")
    return FrontResult(front.thinned(points), len(front.points), is_whole, budget.elapsed())
