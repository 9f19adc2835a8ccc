"""Ruin and recreate with annealing, on one future's plan."""

import numpy as np

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import clear, members
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.packed import as_index, signed
from byway.solvers.routes.visits import insert
from byway.solvers.sisr.sampling import (
    BLINK_RATE,
    SearchParams,
    choose_string,
    count_strings,
    sort_by_keys,
)
from byway.solvers.sisr.waves.state import (
    BUSY,
    EARLIEST,
    LATEST,
    LEAVES_BY,
    WavePlan,
    WaveProblem,
    price_of_trip,
    save_trip,
    update_trip,
)
from byway.solvers.sisr.waves.tails import try_swapping_tails
from byway.support.arrays import Indices
from byway.support.jit import kernel, large_step, step

SWAP_TRIES = 2  # for each ruin


@kernel
def anneal_waves(
    problem: WaveProblem, plan: WavePlan, params: SearchParams, iterations: int
) -> None:
    """Insert any orders that the plan lacks, and run iterations in place."""
    _anneal(problem, plan, params, iterations)  # a step counts no references


@step
def _anneal(problem: WaveProblem, plan: WavePlan, params: SearchParams, iterations: int) -> None:
    for trip in range(plan.in_use[0]):  # since prices may have changed
        update_trip(problem, plan, trip)
    missing = signed(0)
    for order in range(len(problem.orders) - 1):
        if plan.trip_of[order] == NO_INDEX:
            plan.removed[missing], missing = order, missing + 1
    _recreate(problem, plan, plan.removed[:missing])
    clear(plan.touched)
    for attempt in range(iterations * (SWAP_TRIES + 1)):
        seed = below(plan.rng, len(problem.orders) - 1)
        threshold = -params.temperature * np.log(1 - uniform(plan.rng))
        if attempt % (SWAP_TRIES + 1) == 0:
            count = _ruin(problem, plan, params, seed)
            _recreate(problem, plan, plan.removed[:count])
        elif not try_swapping_tails(problem, plan, seed, threshold):
            continue
        for trip in members(plan.touched):
            now, before = plan.trips[trip], plan.saved_trips[trip]
            threshold -= now.cost + now.price - before.cost - before.price
        if not threshold >= 0:
            _undo(problem, plan)
        clear(plan.touched)


@step
def _undo(problem: WaveProblem, plan: WavePlan) -> None:
    for trip in members(plan.touched):
        plan.trips[trip].length = plan.saved_trips[trip].length
        for pos in range(plan.trips[trip].length):
            plan.stops[trip, pos] = plan.saved_stops[trip, pos]
        update_trip(problem, plan, trip)


@step
def _ruin(problem: WaveProblem, plan: WavePlan, params: SearchParams, seed: int) -> int:
    """Take strings out of the trips near an order, list them, and return how many there are."""
    strings, count = count_strings(plan.rng, params), 0
    for order in problem.neighbours[seed]:
        trip = plan.trip_of[order]
        if plan.touched.contains[trip]:
            continue
        save_trip(plan, trip)
        stops, length, centre = plan.stops[trip], plan.trips[trip].length, plan.position[order]
        taken, spared, more = choose_string(plan.rng, length, params.longest_string)
        span = taken + spared + more
        earliest, latest = max(0, centre - span + 1), min(centre, length - span)
        first = kept = earliest + below(plan.rng, latest - earliest + 1)
        for pos in range(first, length):
            if pos < first + taken or first + taken + spared <= pos < first + span:
                plan.removed[count], count = stops[pos], count + 1
            else:
                stops[kept], kept = stops[pos], kept + 1
        plan.trips[trip].length = kept
        update_trip(problem, plan, trip)
        if plan.touched.size[0] >= strings:
            break
    return count


@large_step
def _recreate(problem: WaveProblem, plan: WavePlan, orders: Indices) -> None:
    _sort(problem, plan, orders)
    for order in orders:
        trip, pos = _best_insertion(problem, plan, order)
        save_trip(plan, trip)
        plan.trips[trip].length = insert(plan.stops[trip], plan.trips[trip].length, pos, order)
        plan.in_use[0] = max(plan.in_use[0], trip + 1)
        update_trip(problem, plan, trip)


@step
def _sort(problem: WaveProblem, plan: WavePlan, orders: Indices) -> None:
    """Sort at random, or largest, farthest, nearest, most urgent or last released first."""
    kind, from_depot = below(plan.rng, 16), problem.cost[len(problem.orders) - 1]
    for slot, index in enumerate(orders):
        order, key = problem.orders[index], uniform(plan.rng)
        if 5 <= kind < 7:
            key = -order.demand
        elif 7 <= kind < 11:
            key = -from_depot[index] if kind < 10 else from_depot[index]
        elif kind >= 11:
            key += order.closes if kind < 14 else -order.release
        plan.sort_keys[slot] = key
    sort_by_keys(orders, plan.sort_keys)


@step
def _best_insertion(problem: WaveProblem, plan: WavePlan, index: int) -> tuple[int, int]:
    """Return the trip and the position, which may be in an empty trip."""
    order, depot = problem.orders[index], as_index(len(problem.orders) - 1)
    into, onward, home = problem.cost_into[index], problem.cost[index], problem.orders[depot]
    alone_by = home.closes - problem.time[index, depot] - order.service_time
    alone_by = min(order.closes, alone_by) - problem.time[depot, index]
    least = (
        into[depot] + onward[depot] + price_of_trip(problem, order.release, alone_by, order.price)
    )
    best, best_pos = NO_INDEX, 0
    for trip in range(plan.in_use[0]):
        record = plan.trips[trip]
        release, prices = max(record.release, order.release), record.prices + order.price
        if not 0 < record.length < plan.stops.shape[1] - 1 or release > min(
            record.leaves_by, alone_by
        ):
            continue
        if record.load + order.demand > problem.capacity:
            continue
        least_price = price_of_trip(problem, release, record.leaves_by, prices) - record.price
        stops, legs, before = plan.stops[trip], plan.legs[trip], depot
        for pos in range(record.length + 1):
            after = stops[as_index(pos)]
            added = into[before] + onward[after] - legs[as_index(pos)]
            if added + least_price < least:
                leaves_by = _leaves_by(problem, plan, trip, pos, (before, index, after))
                added += price_of_trip(problem, release, leaves_by, prices) - record.price
                if leaves_by >= release and added < least and uniform(plan.rng) >= BLINK_RATE:
                    least, best, best_pos = added, trip, pos
            before = after
    if best == NO_INDEX:
        best = 0
        while plan.trips[best].length:
            best += 1
    return best, best_pos


@step
def _leaves_by(
    problem: WaveProblem,
    plan: WavePlan,
    trip: int,
    pos: int,
    stops: tuple[int, int, int],
) -> float:
    """Return a trip's latest departure with an order inserted; minus infinity if it is late."""
    (before, index, after), labels = stops, plan.labels[trip, pos]
    order = problem.orders[index]
    if labels[EARLIEST] > order.closes or labels[LATEST] < order.opens:
        return -np.inf
    time_in = problem.time[before, index]
    latest = min(order.closes, labels[LATEST] - problem.time[index, after] - order.service_time)
    if max(labels[EARLIEST] + time_in, order.opens) > latest:
        return -np.inf
    return float(min(labels[LEAVES_BY], latest - time_in - labels[BUSY]))
