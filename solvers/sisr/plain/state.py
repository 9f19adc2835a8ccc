"""The state of the plain search: a circular doubly linked list for each route.

Each list begins at a link of its own, its head, which is numbered after the tasks. A head starts at
the depot. It also ends there, unless it stands for a virtual task, which is thereby pinned to the
front of that route.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.modes import mode_scratch
from byway.solvers.common.rng import Rng
from byway.solvers.common.route_set import RouteSet, empty_route_set
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices, Ints, Records

LINK = np.dtype(
    [
        *((name, np.uint32) for name in ("next", "previous", "route", "visit", "start", "end")),
        ("leg_cost", np.float64),  # of driving on to the next link
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("load", np.float64),
        ("length", np.int64),  # in real tasks
        ("vehicle", np.int64),  # whose it is; this and `price` are kept only if moves have a price
        ("price", np.float64),
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("cost", np.float64),  # of the driving and the moves, when last accepted
        ("best_cost", np.float64),
        ("delta", np.float64),  # since then
        *((name, np.int64) for name in ("overloaded", "saved", "holes", "spare_route")),
    ],
    align=True,
)
SAVES_PER_LINK = 12  # more than any one move takes


class PlainState(NamedTuple):
    """One thread's current and best plans, undo log and scratch, all changed in place."""

    links: Records
    routes: Records  # the last is for tasks that are in no route of this search
    best: Records  # the links of the cheapest plan yet with no overload
    totals: Records  # (1,)
    seeds: Indices  # the links around which it may ruin
    own_routes: Ints
    neighbours: Indices  # (links, some) the nearest links, beginning with itself
    # The undo log.
    saved_links: Records
    saved_indices: Indices
    saved_routes: Records
    touched: RouteSet
    changed_since_best: RouteSet  # where the last accepted plan differs from `best`
    # Scratch.
    removed: Indices
    holes: Indices  # the links after which strings were taken out
    sort_keys: Floats
    visits: Indices
    flips: Indices
    mode_costs: Floats
    rng: Rng


def empty_state(packed: PackedInstance, routes: int, neighbours: Indices, rng: Rng) -> PlainState:
    tasks = packed.tasks
    links = tasks + routes
    removed, holes, visits, flips = np.zeros((4, links), np.uint32)
    return PlainState(
        links=np.zeros(links, LINK),
        routes=np.zeros(routes + 1, ROUTE),
        best=np.zeros(links, LINK),
        totals=np.zeros(1, TOTALS),
        seeds=np.arange(tasks, dtype=np.uint32),
        own_routes=np.arange(routes),
        neighbours=neighbours,
        saved_links=np.empty(SAVES_PER_LINK * links, LINK),
        saved_indices=np.empty(SAVES_PER_LINK * links, np.uint32),
        saved_routes=np.zeros(routes, ROUTE),
        touched=empty_route_set(routes),
        changed_since_best=empty_route_set(routes),
        removed=removed,
        holes=holes,
        sort_keys=np.zeros(links),
        visits=visits,
        flips=flips,
        mode_costs=mode_scratch(packed),
        rng=rng,
    )
