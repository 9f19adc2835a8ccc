"""The random choices of string removal, for loose routes and for whole days alike."""

from typing import NamedTuple

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices
from byway.support.jit import step

BLINK_RATE = 0.01  # how often the best place so far is overlooked
SPLIT_RATE = 0.5  # how often a string spares some tasks in its middle
SPLIT_GROWTH = 0.9  # the chance of sparing one more


class Settings(NamedTuple):
    temperature: float
    penalty: float  # for each unit of overload
    longest_string: float
    mean_removed: float


@step
def count_strings(chance: Rng, settings: Settings) -> int:
    most = 4 * settings.mean_removed / (1 + settings.longest_string) - 1
    return int(uniform(chance) * most + 1)


@step
def choose_string(chance: Rng, length: int, longest: float) -> tuple[int, int, int]:
    """How many tasks of a route to take, how many to spare after those, and how many more."""
    size = int(uniform(chance) * min(length, longest) + 1)
    if not (1 < size < length and uniform(chance) < SPLIT_RATE):
        return size, 0, 0
    spared = 1
    while size + spared < length and uniform(chance) < SPLIT_GROWTH:
        spared += 1
    first = 1 + below(chance, size - 1)
    return first, spared, size - first


@step
def sort_removed(problem: PackedInstance, tasks: Indices, keys: Floats, chance: Rng) -> None:
    """At random, largest first, farthest first or nearest first, with odds of 4, 4, 2 and 1."""
    order = below(chance, 11)
    for slot, task in enumerate(tasks):
        if order < 4:
            keys[slot] = uniform(chance)
        elif order < 8:
            keys[slot] = -problem.demand[task]
        else:
            way_home = problem.cost_into[problem.depot, problem.end[2 * task]]
            keys[slot] = -way_home if order < 10 else way_home
    sort_by_keys(tasks, keys)


@step
def sort_by_keys(tasks: Indices, keys: Floats) -> None:
    """A stable insertion sort of both, in place: the lists are short."""
    for slot in range(len(tasks)):
        task, key, rank = tasks[slot], keys[slot], slot
        while rank and keys[rank - 1] > key:
            tasks[rank], keys[rank] = tasks[rank - 1], keys[rank - 1]
            rank -= 1
        tasks[rank], keys[rank] = task, key
