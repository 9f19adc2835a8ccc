"""Adjacent string removal: take a few consecutive tasks out of each of several nearby routes."""

from typing import NamedTuple

from byway.solvers.kernels.chance import Chance, below, uniform
from byway.solvers.kernels.problem import Problem, task_of
from byway.solvers.kernels.strings.routes import UNROUTED, add
from byway.solvers.kernels.strings.search import Search
from byway.support.jit import step

SPLIT_RATE = 0.5  # how often a string spares some tasks in its middle
SPLIT_GROWTH = 0.9  # the chance of sparing one more


class String(NamedTuple):
    """Positions in a route."""

    first: int
    first_spared: int
    stop_spared: int
    stop: int


@step
def remove_strings(problem: Problem, search: Search, longest: float, mean_removed: float) -> int:
    """Move tasks from the trial plan to `search.removed`, and return how many."""
    strings, removed = count_strings(search.chance, longest, mean_removed), 0
    for task in search.neighbours[below(search.chance, len(search.route_of))]:
        route = search.route_of[task]
        if route == UNROUTED or search.touched.holds[route]:
            continue
        add(search.touched, route)
        removed = _remove_string(problem, search, task, longest, removed)
        if search.touched.size[0] >= strings:
            break
    return removed


@step
def count_strings(chance: Chance, longest: float, mean_removed: float) -> int:
    return int(uniform(chance) * (4 * mean_removed / (1 + longest) - 1) + 1)


@step
def choose_string(chance: Chance, length: int, centre: int, longest: float) -> String:
    """A random string over the position `centre`, in a route of this length."""
    size, spared = int(uniform(chance) * min(length, longest) + 1), 0
    if 1 < size < length and uniform(chance) < SPLIT_RATE:
        spared = 1
        while size + spared < length and uniform(chance) < SPLIT_GROWTH:
            spared += 1
    span = size + spared
    earliest, latest = max(0, centre - span + 1), min(centre, length - span)
    first = earliest + below(chance, latest - earliest + 1)
    first_spared = first + 1 + below(chance, size - 1)
    return String(first, first_spared, first_spared + spared, first + span)


@step
def _remove_string(
    problem: Problem, search: Search, around: int, longest: float, removed: int
) -> int:
    trial, route = search.trial, search.route_of[around]
    ways = trial.ways[route, : trial.length[route]]
    centre = 0
    while task_of(ways[centre]) != around:
        centre += 1
    string = choose_string(search.chance, len(ways), centre, longest)
    kept = string.first
    for position in range(string.first, len(ways)):
        if position >= string.stop or string.first_spared <= position < string.stop_spared:
            ways[kept] = ways[position]
            kept += 1
        else:
            task = task_of(ways[position])
            search.removed[removed] = task
            search.route_of[task] = UNROUTED
            trial.load[route] -= problem.demand[task]
            removed += 1
    trial.length[route] = kept
    return removed
