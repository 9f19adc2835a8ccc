"""The random choices of SISR, which the plain and the multi-trip search share."""

from typing import NamedTuple

from byway.solvers.common.rng import Rng, below, uniform
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices
from byway.support.jit import step

LONGEST_STRING, MEAN_REMOVED = 10.0, 10.0  # tasks, in one string and in one whole ruin
BLINK_RATE = 0.01  # how often the best insertion so far is skipped
SPLIT_RATE = 0.5  # how often a string spares some tasks in its middle
SPLIT_GROWTH = 0.9  # the chance of sparing one more


class SearchParams(NamedTuple):
    """The parameters of one batch of iterations."""

    temperature: float
    penalty: float  # for each unit of overload
    longest_string: float


@step
def count_strings(rng: Rng, params: SearchParams) -> int:
    most = 4 * MEAN_REMOVED / (1 + params.longest_string) - 1
    return int(uniform(rng) * most + 1)


@step
def choose_string(rng: Rng, length: int, longest: float) -> tuple[int, int, int]:
    """Return how many tasks of a route to remove, to spare after those, and then to remove."""
    size = int(uniform(rng) * min(length, longest) + 1)
    if not (1 < size < length and uniform(rng) < SPLIT_RATE):
        return size, 0, 0
    spared = 1
    while size + spared < length and uniform(rng) < SPLIT_GROWTH:
        spared += 1
    first = 1 + below(rng, size - 1)
    return first, spared, size - first


@step
def sort_removed(packed: PackedInstance, tasks: Indices, keys: Floats, rng: Rng) -> None:
    """Sort in place: at random, or largest, farthest or nearest first, with odds 4:4:2:1."""
    order = below(rng, 11)
    for slot, task in enumerate(tasks):
        if order < 4:
            keys[slot] = uniform(rng)
        elif order < 8:
            keys[slot] = -packed.demand[task]
        else:
            to_depot = packed.cost_into[packed.depot, packed.end[2 * task]]
            keys[slot] = -to_depot if order < 10 else to_depot
    sort_by_keys(tasks, keys)


@step
def sort_by_keys(tasks: Indices, keys: Floats) -> None:
    """Sort both in place, by a stable insertion sort: the lists are short."""
    for slot in range(len(tasks)):
        task, key, rank = tasks[slot], keys[slot], slot
        while rank and keys[rank - 1] > key:
            tasks[rank], keys[rank] = tasks[rank - 1], keys[rank - 1]
            rank -= 1
        tasks[rank], keys[rank] = task, key
