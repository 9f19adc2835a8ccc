"""The main loop: ruin and recreate, or 2-opt, then accept or undo by simulated annealing."""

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
    set_visit,
    undo,
    unrouted,
)
from byway.solvers.sisr.plain.orientation import orient
from byway.solvers.sisr.plain.recreate import recreate
from byway.solvers.sisr.plain.ruin import ruin
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.plain.two_opt import try_two_opt
from byway.solvers.sisr.sampling import SearchParams
from byway.support.arrays import Indices
from byway.support.jit import kernel, large_step, step

TWO_OPT_TRIES = 2  # tried for each ruin
STAY_RATE = 0.9  # how often the next change is near the last, and so finds its costs in the cache


@kernel
def load_tour(packed: PackedInstance, state: PlainState, tour: Indices) -> None:
    """Build the linked lists from a giant tour, which is cut before each virtual task."""
    for link in range(len(state.links)):
        state.links[link].route = unrouted(state)
    for route in state.own_routes:
        head, is_virtual = head_of(packed, route), route < packed.virtual_tasks
        set_visit(packed, state, head, 2 * (route if is_virtual else packed.tasks))
        state.links[head].route = route
        join(packed, state, head, head)
    link, route, spare = head_of(packed, 0), -1, packed.virtual_tasks
    for visit in tour:
        task = int(np.int64(task_of(visit)))
        if is_depot(packed, visit):
            route = -1
        elif task < packed.virtual_tasks:
            link, route = head_of(packed, task), task
        else:
            if route < 0:
                link, route, spare = head_of(packed, spare), spare, spare + 1
            set_visit(packed, state, task, visit)
            move_to_route(packed, state, as_index(task), route)
            join(packed, state, link, as_index(task))
            link = as_index(task)
            join(packed, state, link, head_of(packed, route))
    for route in state.own_routes:
        state.totals[0].saved = 0
        orient(packed, state, route)
        _reprice(packed, state, route)


@kernel
def reset_best(packed: PackedInstance, state: PlainState) -> None:
    """Recompute the totals of the state's own routes, and make them its best plan if feasible."""
    totals = state.totals[0]
    totals.spare_route = state.own_routes[0]
    _recompute_totals(packed, state)
    totals.best_cost = np.inf if totals.overloaded else totals.cost
    for link in range(len(state.links)):
        state.best[link] = state.links[link]
    clear(state.changed_since_best)


@step
def _recompute_totals(packed: PackedInstance, state: PlainState) -> None:
    """Sum costs and loads afresh, since sums that are only ever adjusted drift by rounding."""
    totals = state.totals[0]
    totals.cost, totals.overloaded = 0.0, 0
    for route in state.own_routes:
        record, link = state.routes[route], head_of(packed, route)
        record.load = 0.0
        for _ in range(record.length + 1):
            record.load += packed.demand[task_of(state.links[link].visit)]
            totals.cost += state.links[link].leg_cost
            link = state.links[link].next
        totals.cost += record.price
        totals.overloaded += record.load > packed.capacity


@kernel
def anneal(packed: PackedInstance, state: PlainState, params: SearchParams, iterations: int) -> int:
    """Run iterations in place, and return how many ended with no route overloaded."""
    return _anneal(packed, state, params, iterations)  # a step counts no references


@step
def _anneal(
    packed: PackedInstance, state: PlainState, params: SearchParams, iterations: int
) -> int:
    totals, seed, feasible_iterations = state.totals[0], state.seeds[0], 0
    _recompute_totals(packed, state)
    _find_spare_route(packed, state)
    for attempt in range(iterations * (TWO_OPT_TRIES + 1)):
        seed = _next_seed(packed, state, seed, stays=attempt > 0)
        threshold = -params.temperature * np.log(1 - uniform(state.rng))
        totals.delta, totals.saved = 0.0, 0
        if attempt % (TWO_OPT_TRIES + 1) == 0:
            recreate(packed, state, ruin(packed, state, params, seed), params.penalty)
            feasible_iterations += totals.overloaded == 0
        elif not try_two_opt(packed, state, seed, threshold, params.penalty):
            continue
        _accept_or_undo(packed, state, threshold, params.penalty)
        clear(state.touched)
    return feasible_iterations


@step
def _next_seed(packed: PackedInstance, state: PlainState, seed: int, stays: bool) -> int:
    if stays and uniform(state.rng) < STAY_RATE:
        near = state.neighbours[seed, below(state.rng, state.neighbours.shape[1])]
        if state.links[near].route != unrouted(state):
            return int(near)
    return int(state.seeds[below(state.rng, len(state.seeds))])


@step
def _accept_or_undo(
    packed: PackedInstance, state: PlainState, threshold: float, penalty: float
) -> None:
    totals, newly_overloaded = state.totals[0], 0
    for route in members(state.touched):
        load, was = state.routes[route].load, state.saved_routes[route].load
        threshold -= penalty * (overload(packed, load) - overload(packed, was))
        newly_overloaded += int(load > packed.capacity) - int(was > packed.capacity)
        _reprice(packed, state, route)
    if totals.delta > threshold:
        undo(state)
        return
    is_new = totals.delta != 0  # as most are not, the tasks having gone back where they were
    for route in members(state.touched):
        add(state.changed_since_best, route)
        if is_new:
            orient(packed, state, route)
    totals.cost += totals.delta
    totals.overloaded += newly_overloaded
    if totals.overloaded == 0 and totals.cost < totals.best_cost * (1 - 1e-12):
        _keep_as_best(packed, state)
    if state.routes[totals.spare_route].length:
        _find_spare_route(packed, state)


@step
def _keep_as_best(packed: PackedInstance, state: PlainState) -> None:
    state.totals[0].best_cost = state.totals[0].cost
    for route in members(state.changed_since_best):
        link = head_of(packed, route)
        for _ in range(state.routes[route].length + 1):
            state.best[link] = state.links[link]
            link = state.links[link].next
    clear(state.changed_since_best)


@step
def _find_spare_route(packed: PackedInstance, state: PlainState) -> None:
    for route in state.own_routes:
        if route >= packed.virtual_tasks and not state.routes[route].length:
            state.totals[0].spare_route = route
            return


@step
def _reprice(packed: PackedInstance, state: PlainState, route: int) -> None:
    if packed.move_price > 0:  # tested inline, since a large step is costly to call
        _price_moves(packed, state, route)


@large_step
def _price_moves(packed: PackedInstance, state: PlainState, route: int) -> None:
    """Update a route's vehicle, and the price of the tasks that it takes from other vehicles.

    Its vehicle is its virtual task's, or else wins the Boyer-Moore vote of its tasks. With no
    outright majority the vote can miss the commonest, which only overstates the price.
    """
    record, first = state.routes[route], state.links[head_of(packed, route)].next
    record.vehicle, lead, task = NO_INDEX, 0, first
    while not is_head(packed, task):
        if packed.holder[task] != NO_INDEX:
            record.vehicle = record.vehicle if lead else packed.holder[task]
            lead += 1 if packed.holder[task] == record.vehicle else -1
        task = state.links[task].next
    if route < packed.virtual_tasks:
        record.vehicle = packed.holder[route]
    price, task = 0.0, first
    while not is_head(packed, task):
        price, task = price + price_of_move(packed, task, record.vehicle), state.links[task].next
    state.totals[0].delta += price - record.price
    record.price = price


@kernel
def tour_of(packed: PackedInstance, links: np.ndarray) -> Indices:
    """Return the links as a giant tour, with a depot visit before and after each route."""
    tour, count = np.full(len(links) + 1, 2 * packed.tasks, np.uint32), 1
    for head in range(packed.tasks, len(links)):
        if head - packed.tasks < packed.virtual_tasks:
            tour[count], count = links[head].visit, count + 1
        task = links[head].next
        while task != head:
            tour[count], count, task = links[task].visit, count + 1, links[task].next
        count += 1
    return tour
