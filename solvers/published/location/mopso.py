"""MOPSO: a particle swarm over random keys, whose order within each part gives the genes.

Coello Coello, Pulido and Lechuga, "Handling Multiple Objectives With Particle Swarm Optimization".
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.published.location.decoder import Decoder, Fitness
from byway.support.arrays import Floats, Ints

INERTIA = 0.4
REPOSITORY = 100
DIVISIONS = 30  # of the grid, along each objective
MUTATION_RATE = 0.5
LEAST_MUTATION = 0.1  # keys that have converged stand for one order, and would never leave it


class PersonalBest(NamedTuple):
    """A position that a particle has had, and its fitness."""

    keys: Floats
    fitness: Fitness


def dominates(one: Fitness, other: Fitness) -> bool:
    """Return whether `one` dominates. Leaving fewer tasks out comes first."""
    if one.left_out != other.left_out:
        return one.left_out < other.left_out
    return one != other and one.cost <= other.cost and one.robust_time <= other.robust_time


def search(decoder: Decoder, population: int, budget: Budget, tick: Callable[[], None]) -> None:
    rng = decoder.rng
    keys = rng.random((population, decoder.parts[-1].stop))
    velocities = np.zeros_like(keys)
    bests: list[PersonalBest] = []
    repository: list[PersonalBest] = []
    for step in budget.steps(0):
        if step:
            leaders = _leaders(repository, population, rng)
            own, (r1, r2) = np.array([best.keys for best in bests]), rng.random((2, population, 1))
            velocities = INERTIA * velocities + r1 * (own - keys) + r2 * (leaders - keys)
            keys += velocities
            velocities[(keys < 0) | (keys > 1)] *= -1
            keys = keys.clip(0, 1)
            _mutate(decoder, keys, budget.share_spent(step, 0))
        found = [_evaluate(decoder, particle) for particle in keys]
        bests = [_better(old, new, rng) for old, new in zip(bests or found, found, strict=True)]
        _update_repository(repository, found, rng)
        tick()


def _evaluate(decoder: Decoder, keys: Floats) -> PersonalBest:
    """Evaluate a particle, and put its keys in the order of the improved solution."""
    genes = np.concatenate([keys[part].argsort() for part in decoder.parts])
    fitness, routes = decoder.evaluate(genes), decoder.parts[0]
    keys[genes[routes]] = np.linspace(0, 1, routes.stop)
    return PersonalBest(keys.copy(), fitness)


def _mutate(decoder: Decoder, keys: Floats, spent: float) -> None:
    """Mutate keys in place: most particles' at first, and ever fewer."""
    rng, probability = decoder.rng, max(LEAST_MUTATION, (1 - spent) ** (5 / MUTATION_RATE))
    for part in decoder.parts:
        mutated = np.flatnonzero(rng.random(len(keys)) < probability)
        keys[mutated, rng.integers(part.start, part.stop, len(mutated))] = rng.random(len(mutated))


def _better(old: PersonalBest, new: PersonalBest, rng: np.random.Generator) -> PersonalBest:
    if dominates(old.fitness, new.fitness):
        return old
    return new if dominates(new.fitness, old.fitness) or rng.random() < 0.5 else old


def _update_repository(
    repository: list[PersonalBest], found: list[PersonalBest], rng: np.random.Generator
) -> None:
    """Add what is not dominated. Past its size, the most crowded cell loses a member."""
    for new in found:
        if not any(dominates(old.fitness, new.fitness) for old in repository):
            others = (old for old in repository if old.fitness != new.fitness)
            repository[:] = [*(o for o in others if not dominates(new.fitness, o.fitness)), new]
    while len(repository) > REPOSITORY:
        counts = _cell_counts(repository)
        del repository[rng.choice(np.flatnonzero(counts == counts.max()))]


def _leaders(repository: list[PersonalBest], count: int, rng: np.random.Generator) -> Floats:
    """Return members' keys: a cell by roulette, the emptier the likelier, then any member."""
    weights = 1.0 / _cell_counts(repository) ** 2
    chosen = rng.choice(len(repository), count, p=weights / weights.sum())
    return np.array([repository[member].keys for member in chosen])


def _cell_counts(repository: list[PersonalBest]) -> Ints:
    """Return how many members share each one's cell of the grid."""
    values = np.array([member.fitness[1:] for member in repository])
    spans = np.ptp(values, axis=0) * (1 + 1e-9) + 1e-12
    cells = np.floor((values - values.min(axis=0)) / spans * DIVISIONS)
    _, cell_of, counts = np.unique(cells @ [DIVISIONS, 1], return_inverse=True, return_counts=True)
    return np.asarray(counts[cell_of])
