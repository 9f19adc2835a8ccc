"""A swarm over random keys, whose order within each part gives the genes.

Coello Coello, Pulido and Lechuga, "Handling Multiple Objectives With Particle Swarm Optimization".
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.published.location.decoder import Designer, Outcome
from byway.support.arrays import Floats, Ints

INERTIA = 0.4
REPOSITORY = 100
DIVISIONS = 30  # of the grid, along each objective
MUTATION_RATE = 0.5
LEAST_MUTATION = 0.1  # keys that have converged stand for one order, and would never leave it


class PersonalBest(NamedTuple):
    keys: Floats
    outcome: Outcome


def dominates(one: Outcome, other: Outcome) -> bool:
    """Leaving fewer tasks out comes first."""
    if one.left_out != other.left_out:
        return one.left_out < other.left_out
    return one != other and one.cost <= other.cost and one.robust_time <= other.robust_time


def search(designer: Designer, population: int, budget: Budget, tick: Callable[[], None]) -> None:
    rng = designer.rng
    keys = rng.random((population, designer.parts[-1].stop))
    speeds = np.zeros_like(keys)
    bests: list[PersonalBest] = []
    repository: list[PersonalBest] = []
    for step in budget.steps(0):
        if step:
            leaders = np.array(
                [repository[n].keys for n in _by_sparseness(repository, population, rng)]
            )
            own, pulls = np.array([best.keys for best in bests]), rng.random((2, population, 1))
            speeds = INERTIA * speeds + pulls[0] * (own - keys) + pulls[1] * (leaders - keys)
            keys += speeds
            speeds[(keys < 0) | (keys > 1)] *= -1
            keys = keys.clip(0, 1)
            _mutate(designer, keys, budget.share_spent(step, 0))
        found = [_visit(designer, particle) for particle in keys]
        bests = [_better(old, new, rng) for old, new in zip(bests or found, found, strict=True)]
        repository = _kept(repository, found, rng)
        tick()


def _visit(designer: Designer, keys: Floats) -> PersonalBest:
    """The keys are put in the order of the design that comes of them."""
    genes = np.concatenate([keys[part].argsort() for part in designer.parts])
    outcome, routes = designer.develop(genes), designer.parts[0]
    keys[genes[routes]] = np.linspace(0, 1, routes.stop)
    return PersonalBest(keys.copy(), outcome)


def _mutate(designer: Designer, keys: Floats, spent: float) -> None:
    """Most particles at first, and ever fewer."""
    rng, chance = designer.rng, max(LEAST_MUTATION, (1 - spent) ** (5 / MUTATION_RATE))
    for part in designer.parts:
        struck = np.flatnonzero(rng.random(len(keys)) < chance)
        keys[struck, rng.integers(part.start, part.stop, len(struck))] = rng.random(len(struck))


def _better(old: PersonalBest, new: PersonalBest, rng: np.random.Generator) -> PersonalBest:
    if dominates(old.outcome, new.outcome):
        return old
    return new if dominates(new.outcome, old.outcome) or rng.random() < 0.5 else old


def _kept(
    repository: list[PersonalBest], found: list[PersonalBest], rng: np.random.Generator
) -> list[PersonalBest]:
    """Past its size, the most crowded cell loses a member."""
    for new in found:
        if not any(dominates(old.outcome, new.outcome) for old in repository):
            beaten = [
                old.outcome == new.outcome or dominates(new.outcome, old.outcome)
                for old in repository
            ]
            repository = [
                *(old for old, is_beaten in zip(repository, beaten, strict=True) if not is_beaten),
                new,
            ]
    while len(repository) > REPOSITORY:
        crowds = _crowds(repository)
        del repository[rng.choice(np.flatnonzero(crowds == crowds.max()))]
    return repository


def _by_sparseness(repository: list[PersonalBest], count: int, rng: np.random.Generator) -> Ints:
    """A cell by roulette, the emptier the likelier, and then any of its members."""
    weights = 1.0 / _crowds(repository) ** 2
    return rng.choice(len(repository), count, p=weights / weights.sum())


def _crowds(repository: list[PersonalBest]) -> Ints:
    """How many share each member's cell of the grid."""
    values = np.array([member.outcome[1:] for member in repository])
    cells = np.floor(
        (values - values.min(axis=0)) / (np.ptp(values, axis=0) * (1 + 1e-9) + 1e-12) * DIVISIONS
    )
    _, cell_of, counts = np.unique(cells @ [DIVISIONS, 1], return_inverse=True, return_counts=True)
    return np.asarray(counts[cell_of])
