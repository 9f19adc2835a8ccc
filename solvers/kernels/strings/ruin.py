"""Adjacent string removal: take a few consecutive tasks out of each of several nearby routes."""

from byway.solvers.kernels.chance import below, uniform
from byway.solvers.kernels.problem import Problem, task_of
from byway.solvers.kernels.strings.routes import UNROUTED, add
from byway.solvers.kernels.strings.search import Search
from byway.support.jit import step

SPLIT_RATE = 0.5  # how often a string spares some tasks in its middle
SPLIT_GROWTH = 0.9  # the chance of sparing one more


@step
def remove_strings(problem: Problem, search: Search, longest: float, mean_removed: float) -> int:
    """Move tasks from the trial plan to `search.removed`, and return how many."""
    most_strings = 4 * mean_removed / (1 + longest) - 1
    strings = int(uniform(search.chance) * most_strings + 1)
    removed = 0
    for task in search.neighbours[below(search.chance, len(search.route_of))]:
        route = search.route_of[task]
        if route == UNROUTED or search.touched.holds[route]:
            continue
        add(search.touched, route)
        size = int(uniform(search.chance) * min(search.trial.length[route], longest) + 1)
        removed = _remove_string(problem, search, task, size, removed)
        if search.touched.size[0] >= strings:
            break
    return removed


@step
def _remove_string(problem: Problem, search: Search, around: int, size: int, removed: int) -> int:
    trial, chance, route = search.trial, search.chance, search.route_of[around]
    ways = trial.ways[route, : trial.length[route]]
    spared = 0
    if 1 < size < len(ways) and uniform(chance) < SPLIT_RATE:
        spared = 1
        while size + spared < len(ways) and uniform(chance) < SPLIT_GROWTH:
            spared += 1
    span = size + spared
    centre = 0
    while task_of(ways[centre]) != around:
        centre += 1
    earliest, latest = max(0, centre - span + 1), min(centre, len(ways) - span)
    first = earliest + below(chance, latest - earliest + 1)
    first_spared = first + 1 + below(chance, size - 1)

    kept = first
    for position in range(first, len(ways)):
        if position >= first + span or first_spared <= position < first_spared + spared:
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
