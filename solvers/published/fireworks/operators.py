"""Sparks and mutations: Maji et al., sections 4.1.5 to 4.1.8.

A *dimension* is a position in the tour. Separators and depot visits are displaced like tasks, which
is how tasks pass between vehicles and trips.
"""

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.fleet_tour.tour import is_task, used_length
from byway.solvers.routes.data import RouteData
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def spark(data: RouteData, firework: Indices, amplitude: float, rng: Rng) -> Indices:
    """Return a spark (Algorithm 1). Displaced entries swap with others, so none is repeated."""
    tour, size = firework.copy(), _movable(data, firework)
    dimensions = max(1, round(size * uniform(rng)))  # equation 14
    displacement = max(1, round(amplitude * uniform(rng)))  # equation 15
    for _ in range(dimensions):
        pos = below(rng, size)
        _swap(tour, 1 + pos, 1 + (pos + displacement) % size)
    return tour


@kernel
def mutated(data: RouteData, solution: Indices, rng: Rng) -> Indices:
    """Return a copy with two positions swapped, and one of them maybe flipped."""
    tour, size = solution.copy(), _movable(data, solution)
    one, other = 1 + below(rng, size), 1 + below(rng, size)
    _swap(tour, one, other)
    if is_task(data, tour[one]):
        tour[one] ^= below(rng, 2)
    return tour


@step
def _movable(data: RouteData, tour: Indices) -> int:
    """Return how many follow the first separator. The last stays last, if no task is left out."""
    length = used_length(data, tour)
    return max(1, length - 1 - (not is_task(data, tour[length - 1])))


@step
def _swap(tour: Indices, one: int, other: int) -> None:
    tour[one], tour[other] = tour[other], tour[one]
