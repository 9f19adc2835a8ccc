"""Greedy insertion with blinks: put each removed task where it costs least, or nearly."""

import numpy as np

from byway.solvers.kernels.chance import Chance, below, uniform
from byway.solvers.kernels.problem import Problem, overload
from byway.solvers.kernels.strings.routes import add, has_virtual_head, price_of_move
from byway.solvers.kernels.strings.search import NEIGHBOURS, Search
from byway.support.arrays import Floats, Ints
from byway.support.jit import step

BLINK_RATE = 0.01  # how often the best place so far is overlooked
FAR_RATE = 0.05  # how often routes far from a task are tried too
FEW_TASKS = 8 * NEIGHBOURS  # up to which trying every route costs less than finding the near ones


@step
def reinsert(problem: Problem, search: Search, removed: int, penalty: float) -> None:
    """Put the removed tasks back in the trial plan. A unit of overload costs `penalty`."""
    sort_removed(problem, search.removed[:removed], search.sort_keys, search.chance)
    for task in search.removed[:removed]:
        route, position, way = _cheapest_insertion(problem, search, task, penalty)
        _insert(problem, search, route, position, way)


@step
def sort_removed(problem: Problem, tasks: Ints, keys: Floats, chance: Chance) -> None:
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
def sort_by_keys(tasks: Ints, keys: Floats) -> None:
    """A stable insertion sort of both, in place: the lists are short."""
    for slot in range(len(tasks)):
        task, key, rank = tasks[slot], keys[slot], slot
        while rank and keys[rank - 1] > key:
            tasks[rank], keys[rank] = tasks[rank - 1], keys[rank - 1]
            rank -= 1
        tasks[rank], keys[rank] = task, key


@step
def _cheapest_insertion(
    problem: Problem, search: Search, task: int, penalty: float
) -> tuple[int, int, int]:
    """The route, position and way at which `task` adds least."""
    trial, demand = search.trial, problem.demand[task]
    start, end = problem.start[2 * task], problem.end[2 * task]
    # Serving a task can save, at most, the drive from one end of it to the other.
    most_saved = max(problem.cost[start, end], problem.cost[end, start])
    least, choice = np.inf, (-1, 0, 0)
    tried_empty, looks_far = False, not _mark_near_routes(problem, search, task)
    # Ruined routes come first: they are near and have room, so most others are then ruled out.
    ruined = search.touched.size[0]
    for turn in range(ruined + len(trial.length)):
        route = search.touched.members[turn] if turn < ruined else turn - ruined
        if turn >= ruined and search.touched.holds[route]:
            continue
        if not (turn < ruined or looks_far or search.near[route] or trial.length[route] == 0):
            continue
        load = trial.load[route]
        surcharge = penalty * (overload(problem, load + demand) - overload(problem, load))
        if trial.length[route] == 0:
            if tried_empty:
                continue
            tried_empty = True
        elif problem.move_price > 0:
            surcharge += price_of_move(problem, task, trial.vehicle[route])
        if surcharge - most_saved < least:
            added, position, way = _cheapest_position(
                problem, search, route, task, least - surcharge
            )
            if position >= 0:
                least, choice = added + surcharge, (route, position, way)
    return choice


@step
def _mark_near_routes(problem: Problem, search: Search, task: int) -> bool:
    """Whether to try only the routes of nearby tasks, which are then marked in `search.near`."""
    if problem.tasks <= FEW_TASKS or uniform(search.chance) < FAR_RATE:
        return False
    search.near[:] = False
    for other in search.neighbours[task]:
        search.near[search.route_of[other]] = True
    return True


@step
def _cheapest_position(
    problem: Problem, search: Search, route: int, task: int, bound: float
) -> tuple[float, int, int]:
    """The added cost, position and way of the best insertion below `bound`; position -1 if none."""
    ways, length = search.trial.ways[route], search.trial.length[route]
    # A virtual task stands first in its route, and alone of its kind.
    first = int(has_virtual_head(problem, search.trial, route))
    last = 0 if task < problem.virtual_tasks else length
    forward, reverse = 2 * task, 2 * task + 1
    into_forward, from_forward = (
        problem.cost_into[problem.start[forward]],
        problem.cost[problem.end[forward]],
    )
    into_reverse, from_reverse = (
        problem.cost_into[problem.start[reverse]],
        problem.cost[problem.end[reverse]],
    )
    best_position, best_way = -1, forward
    before = problem.end[ways[0]] if first else problem.depot
    for position in range(first, last + 1):
        after = following = problem.depot
        if position < length:
            way = ways[np.uint32(position)]
            after, following = problem.start[way], problem.end[way]
        forwards = into_forward[before] + from_forward[after]
        backwards = into_reverse[before] + from_reverse[after]
        added = min(forwards, backwards) - problem.cost[before, after]
        if added < bound and (bound == np.inf or uniform(search.chance) >= BLINK_RATE):
            bound, best_position = added, position
            best_way = reverse if backwards < forwards else forward
        before = following
    return bound, best_position, best_way


@step
def _insert(problem: Problem, search: Search, route: int, position: int, way: int) -> None:
    trial, task = search.trial, way >> 1
    ways = trial.ways[route]
    for later in range(trial.length[route], position, -1):
        ways[later] = ways[later - 1]
    ways[position] = way
    if trial.length[route] == 0 or task < problem.virtual_tasks:
        trial.vehicle[route] = problem.holder[task]
    trial.length[route] += 1
    trial.load[route] += problem.demand[task]
    search.route_of[task] = route
    add(search.touched, route)
