"""The state of a search over loose routes: rings of linked tasks, changed in place.

Each route's ring begins at a link of its own, its head, which is numbered after the tasks. A head
is entered at the depot. So is it left there, unless it stands for a virtual task, which is thereby
pinned to the front of that route.
"""

from typing import NamedTuple

import numpy as np

from byway.solvers.common.rng import Rng
from byway.solvers.common.route_set import RouteSet, empty_route_set
from byway.support.arrays import Floats, Indices, Ints, Records

LINK = np.dtype(
    [
        *((name, np.uint32) for name in ("next", "previous", "route", "visit", "enters", "leaves")),
        ("gap", np.float64),  # the cost of driving on to the next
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
TALLY = np.dtype(
    [
        ("cost", np.float64),  # of the driving and the moves, when last accepted
        ("best_cost", np.float64),
        ("change", np.float64),  # since then
        *((name, np.int64) for name in ("overloaded", "notes", "holes", "spare_route")),
    ],
    align=True,
)
NOTES_PER_LINK = 12  # more than any one move takes


class PlainState(NamedTuple):
    links: Records
    routes: Records  # the last is for tasks that are in no route of this search
    best: Records  # the links of the cheapest plan yet with no overload
    tally: Records  # (1,)
    seeds: Indices  # the links around which it may ruin
    own_routes: Ints
    neighbours: Indices  # (links, some) the nearest links, beginning with itself
    # What it takes to undo a move.
    noted: Records
    noted_at: Indices
    noted_routes: Records
    touched: RouteSet
    drifted: RouteSet  # where the last accepted plan differs from `best`
    # Scratch.
    removed: Indices
    holes: Indices  # the links after which strings were taken out
    sort_keys: Floats
    visits: Indices
    turns: Indices
    chance: Rng


def blank_search(tasks: int, routes: int, neighbours: Indices, chance: Rng) -> PlainState:
    links = tasks + routes
    removed, holes, visits, turns = np.zeros((4, links), np.uint32)
    return PlainState(
        links=np.zeros(links, LINK),
        routes=np.zeros(routes + 1, ROUTE),
        best=np.zeros(links, LINK),
        tally=np.zeros(1, TALLY),
        seeds=np.arange(tasks, dtype=np.uint32),
        own_routes=np.arange(routes),
        neighbours=neighbours,
        noted=np.empty(NOTES_PER_LINK * links, LINK),
        noted_at=np.empty(NOTES_PER_LINK * links, np.uint32),
        noted_routes=np.zeros(routes, ROUTE),
        touched=empty_route_set(routes),
        drifted=empty_route_set(routes),
        removed=removed,
        holes=holes,
        sort_keys=np.zeros(links),
        visits=visits,
        turns=turns,
        chance=chance,
    )
