"""One future's problem, and a plan for it: trips with labels for insertion in constant time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway.solvers.common.rng import Rng, new_rng
from byway.solvers.common.route_set import RouteSet, add, empty_route_set
from byway.solvers.details import NO_INDEX
from byway.support.arrays import Floats, Indices, Ints, Records
from byway.support.jit import large_step, step

Matrix = NDArray[np.float32]  # half the size, so that more rows stay in the cache

MOST_STOPS = 200  # of one trip
ORDER = np.dtype(
    [(name, np.float64) for name in ("demand", "service_time", "opens", "closes", "release")]
    + [("price", np.float64)]  # of sending it now
)
TRIP = np.dtype(
    [(name, np.float64) for name in ("cost", "load", "release", "leaves_by", "prices", "price")]
    + [("length", np.int64)]
)
# For the part of a trip before a position: the earliest that it can end, the time that it takes
# without waiting, its latest departure, its load and its release. Then, for the rest of the trip,
# the latest arrival and the release.
EARLIEST, BUSY, LEAVES_BY, LOAD, HEAD_RELEASE, LATEST, TAIL_RELEASE = range(7)
LABELS = 7


class WaveProblem(NamedTuple):
    """Orders to be served by trips from a depot, which is the last order."""

    cost: Matrix  # (orders + 1, orders + 1), as are the next two
    cost_into: Matrix  # the transpose
    time: Matrix
    orders: Records  # those that are known come first, and are released before `next_wave`
    neighbours: Indices
    capacity: float
    next_wave: float


class WavePlan(NamedTuple):
    """A feasible plan, with what is needed to undo an iteration. All is changed in place."""

    stops: Indices  # (trips, positions), with the depot after each trip's last order
    legs: Matrix  # (trips, positions) the cost of getting to each stop
    labels: Floats  # (trips, positions, LABELS)
    trips: Records
    in_use: Ints  # (1,) the trips from there on are empty
    trip_of: Ints  # (orders + 1,), as is the next
    position: Ints
    touched: RouteSet
    saved_stops: Indices
    saved_trips: Records
    removed: Indices  # scratch, as is the next
    sort_keys: Floats
    rng: Rng


def empty_plan(problem: WaveProblem, rng: np.random.Generator) -> WavePlan:
    count = len(problem.orders)
    shape = count + 1, min(count, MOST_STOPS) + 1
    return WavePlan(
        stops=np.zeros(shape, np.uint32),
        legs=np.zeros(shape, np.float32),
        labels=np.zeros((*shape, LABELS)),
        trips=np.zeros(shape[0], TRIP),
        in_use=np.zeros(1, np.int64),
        trip_of=np.full(count, NO_INDEX),
        position=np.zeros(count, np.int64),
        touched=empty_route_set(shape[0]),
        saved_stops=np.zeros(shape, np.uint32),
        saved_trips=np.zeros(shape[0], TRIP),
        removed=np.zeros(count, np.uint32),
        sort_keys=np.zeros(count),
        rng=new_rng(rng),
    )


@step
def price_of_trip(problem: WaveProblem, release: float, leaves_by: float, prices: float) -> float:
    """Return what a trip pays for its orders: their prices if it has to leave now, or gains so."""
    if release >= problem.next_wave:
        return 0.0
    return prices if leaves_by < problem.next_wave else min(prices, 0.0)


@step
def save_trip(plan: WavePlan, trip: int) -> None:
    """Save a trip for undoing, and mark it as touched. Call this before changing it."""
    if not plan.touched.contains[trip]:
        add(plan.touched, trip)
        plan.saved_trips[trip] = plan.trips[trip]
        for pos in range(plan.trips[trip].length):
            plan.saved_stops[trip, pos] = plan.stops[trip, pos]


@large_step
def update_trip(problem: WaveProblem, plan: WavePlan, trip: int) -> None:
    """Work out a trip's figures and labels afresh. Its cost is infinite if it is late."""
    record, stops, labels = plan.trips[trip], plan.stops[trip], plan.labels[trip]
    depot = before = np.uint32(len(problem.orders) - 1)
    stops[record.length] = depot
    earliest = release = problem.orders[depot].release
    busy = cost = load = prices = 0.0
    leaves_by, is_late = np.inf, False
    for pos in range(record.length + 1):
        labels[pos, EARLIEST], labels[pos, BUSY], labels[pos, LEAVES_BY] = earliest, busy, leaves_by
        labels[pos, LOAD], labels[pos, HEAD_RELEASE], stop = load, release, stops[pos]
        order, time = problem.orders[stop], problem.time[before, stop]
        plan.legs[trip, pos], plan.trip_of[stop] = problem.cost[before, stop], trip
        plan.position[stop] = pos
        is_late |= earliest + time > order.closes
        leaves_by = min(leaves_by, order.closes - busy - time)
        earliest = max(earliest + time, order.opens) + order.service_time
        busy, cost = busy + time + order.service_time, cost + plan.legs[trip, pos]
        load, prices, release = (
            load + order.demand,
            prices + order.price,
            max(release, order.release),
        )
        before = stop
    latest = labels[record.length, LATEST] = problem.orders[depot].closes
    labels[record.length, TAIL_RELEASE] = 0.0
    for pos in range(record.length - 1, -1, -1):
        order = problem.orders[stops[pos]]
        latest -= problem.time[stops[pos], stops[pos + 1]] + order.service_time
        latest = labels[pos, LATEST] = min(latest, order.closes)
        labels[pos, TAIL_RELEASE] = max(labels[pos + 1, TAIL_RELEASE], order.release)
    record.cost = np.inf if is_late or release > leaves_by else cost
    record.load, record.release, record.leaves_by, record.prices = load, release, leaves_by, prices
    record.price = price_of_trip(problem, release, leaves_by, prices)
