"""Choosing which parcels to send now, and which to hold for neighbours that may yet be ordered."""

import heapq
from collections.abc import Sequence
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from byway.sim.planning.waves import Wave
from byway.sim.snapshot import Snapshot
from byway.solvers.budget import Budget
from byway.solvers.sisr.waves.search import Orders, best_trips, hedge
from byway.solvers.sisr.waves.state import ORDER
from byway.support.arrays import Ints

# The default budgets, for each order that is known, and at most.
ITERATIONS_PER_ORDER, MOST_ITERATIONS = 1000, 130_000
PER_SOLVER_ITERATION = 20  # of the policy's `iterations`, since these are much quicker
SHARE_FOR_FUTURES = 0.85
MOST_WITHOUT_VEHICLE = 0.02  # the share of the futures' trips for which none is free in time


class Dispatch(NamedTuple):
    """Trips of task ids: those to send now, and a way to serve the others from the next wave on."""

    sent: list[list[str]]
    held: list[list[str]]


def choose_dispatch(
    snapshot: Snapshot, wave: Wave, budget: Budget, rng: np.random.Generator
) -> Dispatch | None:
    """Return the decision; None if the fleet is too busy for vehicles to be taken as unlimited."""
    known, orders = len(wave.known), wave.orders
    iterations = min(ITERATIONS_PER_ORDER * known, MOST_ITERATIONS)
    if budget.iterations is not None:
        iterations = PER_SOLVER_ITERATION * budget.iterations
    is_sent, held, share = np.ones(known, np.bool_), [], 0.0
    if orders.next_wave < inf:
        share = SHARE_FOR_FUTURES
        is_sent, plans = hedge(orders, known, wave.futures, _part(budget, iterations, share), rng)
        free_at = _free_again(snapshot)
        late = sum(_without_vehicle(sorted(free_at), orders, trips) for trips in plans)
        if late > MOST_WITHOUT_VEHICLE * sum(map(len, plans)):
            return None
        held = [[row for row in trip if row < known and not is_sent[row]] for trip in plans[0]]
    rest = _part(budget, round(iterations * (1 - share)), 1.0)
    sent = best_trips(orders, np.flatnonzero(is_sent), rest, rng) if is_sent.any() else []
    return Dispatch(
        *(
            [[wave.known[row] for row in trip] for trip in trips if len(trip)]
            for trips in (sent, held)
        )
    )


@cache
def warm_up_dispatch() -> None:
    """Compile or load the kernels, which is no part of a time limit."""
    places, legs = np.zeros(2, np.int64), np.zeros((1, 1))
    orders = Orders(np.zeros(2, ORDER), places, places, legs, legs, 1.0, inf)
    best_trips(orders, places[:1], Budget(0), np.random.default_rng(0))


def _part(budget: Budget, iterations: int, share: float) -> Budget:
    """Return a share of these iterations, or of the seconds that are left."""
    if budget.seconds is None:
        return Budget(round(iterations * share))
    return Budget(seconds=max((budget.seconds - budget.elapsed()) * share, 1e-3))


def _without_vehicle(free_at: list[float], orders: Orders, trips: Sequence[Ints]) -> int:
    """Return how many trips find no vehicle in time, if the most urgent take the first free."""
    late = 0
    for leaves_by, release, busy, earliest_end in sorted(map(orders.times_of, trips)):
        if free_at[0] > leaves_by:
            late += 1
        else:
            heapq.heapreplace(free_at, max(max(free_at[0], release) + busy, earliest_end))
    return late


def _free_again(snapshot: Snapshot) -> list[float]:
    """Return about when each vehicle is at the depot, after the trip that it is on."""
    times = []
    for name, status in snapshot.connected.items():
        vehicle, time, place = snapshot.fleet[name], status.time, status.place
        paths = snapshot.roads.paths(vehicle.profile)
        for stop in snapshot.schedule.trips[name][0] if status.under_way else ():
            task = snapshot.tasks[stop.task]
            start, end = snapshot.roads.ends(task, stop.mode)
            time = max(time + paths.leg(place, start)[1], task.window[0]) + task.service_time
            place = end
        times.append(time + paths.leg(place, vehicle.depot)[1])
    return times
