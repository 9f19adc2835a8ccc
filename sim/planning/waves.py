"""The parcels at the depot and those of sampled futures, as the orders of a dispatch wave."""

from collections.abc import Sequence
from math import inf
from statistics import median_low
from typing import NamedTuple

import numpy as np

from byway.events.task import Task
from byway.events.types import Event, TaskAdded
from byway.sim.fleet import Vehicle
from byway.sim.snapshot import ParcelLocation, Snapshot
from byway.solvers.sisr.waves.search import Orders
from byway.solvers.sisr.waves.state import ORDER
from byway.support.arrays import Bools, Ints

MOST_WAVES = 12  # in what is left of the time for orders, where they come one by one
FEWEST_AHEAD, MOST_AHEAD = 60, 400  # orders in one future


class Wave(NamedTuple):
    """The orders to decide on now. They are the first rows of `orders`."""

    known: list[str]
    orders: Orders
    futures: list[Ints]  # the rows of each one's orders


def wave_of(snapshot: Snapshot, futures: Sequence[Sequence[Event]]) -> Wave | None:
    """Return the wave, as the largest vehicle would serve it; None if no parcel is waiting."""
    fleet = [snapshot.fleet[name] for name in snapshot.connected]
    if not fleet or len({vehicle.depot for vehicle in fleet}) > 1:
        return None
    now = max(snapshot.time, min(vehicle.shift[0] for vehicle in fleet))
    waiting = [
        (task, max(now, goods.ready))
        for name, task in snapshot.tasks.items()
        for goods in [snapshot.goods.get(name, ParcelLocation())]
        if any(task.demand) and not goods.carrier and name not in snapshot.unservable
    ]
    added = [[e for e in events if isinstance(e, TaskAdded) and e.at > now] for events in futures]
    next_wave = _next_wave(now, added)
    ahead = [_soonest(own, next_wave) for own in added] if next_wave < inf else []
    coming = [(event.task, max(event.at, next_wave)) for own in ahead for event in own]
    if not waiting:
        return None
    orders = _orders(snapshot, fleet, [*waiting, *coming], now, next_wave)
    group = np.repeat(np.arange(-1, len(ahead)), [len(waiting), *map(len, ahead)])
    kept = np.flatnonzero(_can_be_served(orders))
    known = [waiting[row][0].id for row in kept[group[kept] < 0]]
    rows = [np.flatnonzero(group[kept] == future) for future in range(len(ahead))]
    return Wave(known, orders.of_rows(kept), rows) if known else None


def _next_wave(now: float, added: Sequence[Sequence[TaskAdded]]) -> float:
    """Return when more orders are likely to be in; never, if most futures have none."""
    first = median_low([own[0].at if own else inf for own in added] or [inf])
    last = max((own[-1].at for own in added if own), default=inf)
    return max(first, now + (last - now) / MOST_WAVES)


def _soonest(added: Sequence[TaskAdded], next_wave: float) -> list[TaskAdded]:
    """Return the next wave's orders, and later ones up to the fewest. More only slow the search."""
    horizon = max([next_wave, *(event.at for event in added[:FEWEST_AHEAD])])
    return [event for event in added[:MOST_AHEAD] if event.at <= horizon]


def _orders(
    snapshot: Snapshot,
    fleet: Sequence[Vehicle],
    released: Sequence[tuple[Task, float]],
    now: float,
    next_wave: float,
) -> Orders:
    roads, vehicle = snapshot.roads, max(fleet, key=lambda each: each.most_load)
    rows = [
        (
            sum(task.demand),
            roads.serving(vehicle.profile, task)[1],
            max(task.window[0], task.not_before),
            task.window[1],
            release,
            0.0,
        )
        for task, release in released
    ]
    depot = 0.0, 0.0, 0.0, max(each.shift[1] for each in fleet), now, 0.0
    ends = [*((task.start, task.end) for task, _ in released), (vehicle.depot, vehicle.depot)]
    nodes, place = np.unique(ends, return_inverse=True)
    table, (start, end) = roads.paths(vehicle.profile).table(nodes.tolist()), place.reshape(-1, 2).T
    records = np.array([*rows, depot], ORDER)
    return Orders(records, start, end, table.cost, table.time, vehicle.most_load, next_wave)


def _can_be_served(orders: Orders) -> Bools:
    """Return for each order whether a trip of its own is in time, with every window hard."""
    records, depot = orders.records[:-1], orders.start[-1]
    arrival = records["release"] + orders.time[depot, orders.start[:-1]]
    begin = np.maximum(arrival, records["opens"])
    home = begin + records["service_time"] + orders.time[orders.end[:-1], depot]
    is_in_time = (begin <= records["closes"]) & (home <= orders.records["closes"][-1])
    return np.asarray(is_in_time & (home < inf) & (records["demand"] <= orders.capacity))
