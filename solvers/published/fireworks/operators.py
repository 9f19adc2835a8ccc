"""Sparks and mutations: Maji et al., sections 4.1.5 to 4.1.8.

A *dimension* is a position in the rota. Breaks and calls are displaced like tasks, which is how
tasks pass between vehicles and trips.
"""

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.published.fleet_tour.tour import is_task, used_length
from byway.solvers.routes.data import RouteData
from byway.support.arrays import Indices
from byway.support.jit import kernel, step


@kernel
def spark(fleet: RouteData, firework: Indices, amplitude: float, chance: Rng) -> Indices:
    """Algorithm 1. What is displaced changes places with what is there, so nothing is repeated."""
    rota, size = firework.copy(), _movable(fleet, firework)
    dimensions = max(1, round(size * uniform(chance)))  # equation 14
    displacement = max(1, round(amplitude * uniform(chance)))  # equation 15
    for _ in range(dimensions):
        at = below(chance, size)
        _swap(rota, 1 + at, 1 + (at + displacement) % size)
    return rota


@kernel
def mutated(fleet: RouteData, solution: Indices, chance: Rng) -> Indices:
    """Two places are swapped, and a task that has a direction may be turned."""
    rota, size = solution.copy(), _movable(fleet, solution)
    one, other = 1 + below(chance, size), 1 + below(chance, size)
    _swap(rota, one, other)
    if is_task(fleet, rota[one]):
        rota[one] ^= below(chance, 2)
    return rota


@step
def _movable(fleet: RouteData, rota: Indices) -> int:
    """How many follow the first break; the last break stays last unless a task is left out."""
    length = used_length(fleet, rota)
    return max(1, length - 1 - (not is_task(fleet, rota[length - 1])))


@step
def _swap(rota: Indices, one: int, other: int) -> None:
    rota[one], rota[other] = rota[other], rota[one]
