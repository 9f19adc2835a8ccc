"""The main loop: change the plan, and accept or undo that by simulated annealing."""

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import add, clear, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.packed import (
    PackedInstance,
    as_index,
    is_depot,
    overload,
    price_of_move,
    task_of,
)
from byway.solvers.sisr.plain.linked_list import (
    head_of,
    is_head,
    join,
    move_to_route,
    nowhere,
    set_visit,
    undo,
)
from byway.solvers.sisr.plain.orientation import orient
from byway.solvers.sisr.plain.recreate import reinsert
from byway.solvers.sisr.plain.ruin import remove_strings
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.plain.two_opt import cross
from byway.solvers.sisr.sampling import Settings
from byway.support.arrays import Indices
from byway.support.jit import kernel, large_step, step

CROSSINGS = 2  # tried for each ruin
STAY_RATE = 0.9  # how often the next change is near the last, and so finds its costs in the cache


@kernel
def begin(problem: PackedInstance, search: PlainState, tour: Indices) -> None:
    """Link up a tour, which is cut before each virtual task."""
    for link in range(len(search.links)):
        search.links[link].route = nowhere(search)
    for route in search.own_routes:
        head, is_virtual = head_of(problem, route), route < problem.virtual_tasks
        set_visit(problem, search, head, 2 * (route if is_virtual else problem.tasks))
        search.links[head].route = route
        join(problem, search, head, head)
    link, route, spare = head_of(problem, 0), -1, problem.virtual_tasks
    for visit in tour:
        task = int(np.int64(task_of(visit)))
        if is_depot(problem, visit):
            route = -1
        elif task < problem.virtual_tasks:
            link, route = head_of(problem, task), task
        else:
            if route < 0:
                link, route, spare = head_of(problem, spare), spare, spare + 1
            set_visit(problem, search, task, visit)
            move_to_route(problem, search, as_index(task), route)
            join(problem, search, link, as_index(task))
            link = as_index(task)
            join(problem, search, link, head_of(problem, route))
    for route in search.own_routes:
        search.tally[0].notes = 0
        orient(problem, search, route)
        _reprice(problem, search, route)


@kernel
def take_stock(problem: PackedInstance, search: PlainState) -> None:
    """Add up the search's own routes, and take them for its best plan if they are legal."""
    tally = search.tally[0]
    tally.spare_route = search.own_routes[0]
    _add_up(problem, search)
    tally.best_cost = np.inf if tally.overloaded else tally.cost
    for link in range(len(search.links)):
        search.best[link] = search.links[link]
    clear(search.drifted)


@step
def _add_up(problem: PackedInstance, search: PlainState) -> None:
    """Afresh, since sums that are only ever adjusted drift by their rounding."""
    tally = search.tally[0]
    tally.cost, tally.overloaded = 0.0, 0
    for route in search.own_routes:
        own, link = search.routes[route], head_of(problem, route)
        own.load = 0.0
        for _ in range(own.length + 1):
            own.load += problem.demand[task_of(search.links[link].visit)]
            tally.cost += search.links[link].gap
            link = search.links[link].next
        tally.cost += own.price
        tally.overloaded += own.load > problem.capacity


@kernel
def anneal(problem: PackedInstance, search: PlainState, settings: Settings, iterations: int) -> int:
    """Search on, in place. Returns how many iterations ended with no route overloaded."""
    return _anneal(problem, search, settings, iterations)


@step
def _anneal(
    problem: PackedInstance, search: PlainState, settings: Settings, iterations: int
) -> int:
    tally, seed, legal_iterations = search.tally[0], search.seeds[0], 0
    _add_up(problem, search)
    _find_spare_route(problem, search)
    for turn in range(iterations * (CROSSINGS + 1)):
        seed = _next_seed(problem, search, seed, stays=turn > 0)
        allowed = -settings.temperature * np.log(1 - uniform(search.chance))
        tally.change, tally.notes = 0.0, 0
        if turn % (CROSSINGS + 1) == 0:
            reinsert(
                problem, search, remove_strings(problem, search, settings, seed), settings.penalty
            )
            legal_iterations += tally.overloaded == 0
        elif not cross(problem, search, seed, allowed, settings.penalty):
            continue
        _judge(problem, search, allowed, settings.penalty)
        clear(search.touched)
    return legal_iterations


@step
def _next_seed(problem: PackedInstance, search: PlainState, seed: int, stays: bool) -> int:
    if stays and uniform(search.chance) < STAY_RATE:
        near = search.neighbours[seed, below(search.chance, search.neighbours.shape[1])]
        if search.links[near].route != nowhere(search):
            return int(near)
    return int(search.seeds[below(search.chance, len(search.seeds))])


@step
def _judge(problem: PackedInstance, search: PlainState, allowed: float, penalty: float) -> None:
    tally, newly_overloaded = search.tally[0], 0
    for route in members(search.touched):
        load, was = search.routes[route].load, search.noted_routes[route].load
        allowed -= penalty * (overload(problem, load) - overload(problem, was))
        newly_overloaded += int(load > problem.capacity) - int(was > problem.capacity)
        _reprice(problem, search, route)
    if tally.change > allowed:
        undo(search)
        return
    is_new = tally.change != 0  # as most are not, the tasks having gone back where they were
    for route in members(search.touched):
        add(search.drifted, route)
        if is_new:
            orient(problem, search, route)
    tally.cost += tally.change
    tally.overloaded += newly_overloaded
    if tally.overloaded == 0 and tally.cost < tally.best_cost * (1 - 1e-12):
        _keep_as_best(problem, search)
    if search.routes[tally.spare_route].length:
        _find_spare_route(problem, search)


@step
def _keep_as_best(problem: PackedInstance, search: PlainState) -> None:
    search.tally[0].best_cost = search.tally[0].cost
    for route in members(search.drifted):
        link = head_of(problem, route)
        for _ in range(search.routes[route].length + 1):
            search.best[link] = search.links[link]
            link = search.links[link].next
    clear(search.drifted)


@step
def _find_spare_route(problem: PackedInstance, search: PlainState) -> None:
    for route in search.own_routes:
        if route >= problem.virtual_tasks and not search.routes[route].length:
            search.tally[0].spare_route = route
            return


@step
def _reprice(problem: PackedInstance, search: PlainState, route: int) -> None:
    if problem.move_price > 0:
        _price_moves(problem, search, route)


@large_step
def _price_moves(problem: PackedInstance, search: PlainState, route: int) -> None:
    """A route is its virtual task's vehicle's, or else wins the Boyer-Moore vote of its tasks.

    With no outright majority the vote can miss the commonest, which only overstates the price.
    """
    own, first = search.routes[route], search.links[head_of(problem, route)].next
    own.vehicle, lead, task = NO_INDEX, 0, first
    while not is_head(problem, task):
        if problem.holder[task] != NO_INDEX:
            own.vehicle = own.vehicle if lead else problem.holder[task]
            lead += 1 if problem.holder[task] == own.vehicle else -1
        task = search.links[task].next
    if route < problem.virtual_tasks:
        own.vehicle = problem.holder[route]
    price, task = 0.0, first
    while not is_head(problem, task):
        price, task = price + price_of_move(problem, task, own.vehicle), search.links[task].next
    search.tally[0].change += price - own.price
    own.price = price


@kernel
def tour_of(problem: PackedInstance, links: np.ndarray) -> Indices:
    """The plan that some links make, with a call at the depot before and after each route."""
    tour, count = np.full(len(links) + 1, 2 * problem.tasks, np.uint32), 1
    for head in range(problem.tasks, len(links)):
        if head - problem.tasks < problem.virtual_tasks:
            tour[count], count = links[head].visit, count + 1
        task = links[head].next
        while task != head:
            tour[count], count, task = links[task].visit, count + 1, links[task].next
        count += 1
    return tour
