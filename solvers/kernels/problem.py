"""An instance and its plans, in the form that kernels take."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from byway.solvers.instance import NOBODY, Instance, load_limit
from byway.solvers.plan import Plan, Route
from byway.support.arrays import Floats, Indices, Ints, frozen
from byway.support.jit import kernel, step


class Problem(NamedTuple):
    cost: Floats  # (places, places)
    cost_into: Floats  # the transpose, so that a scan reads along rows in both directions
    start: Indices  # (ways,) both ways of a one-way task are the same, which saves a branch
    end: Indices  # (ways,)
    demand: Floats  # (tasks,)
    holder: Ints  # (tasks,)
    depot: np.uint32
    capacity: float
    virtual_tasks: int
    move_price: float


def pack(instance: Instance) -> Problem:
    start, end, reversible = instance.start, instance.end, instance.reversible
    cost, moves = instance.cost, instance.move_price
    return Problem(
        cost=cost,
        cost_into=cost if _is_symmetric(cost) else frozen(cost.T, np.float64),
        start=np.column_stack([start, np.where(reversible, end, start)]).astype(np.uint32).ravel(),
        end=np.column_stack([end, np.where(reversible, start, end)]).astype(np.uint32).ravel(),
        demand=instance.demand,
        holder=moves.holder if moves else frozen(np.full(instance.size, NOBODY), np.int64),
        depot=np.uint32(instance.depot),
        # A shade tighter than the evaluator, which adds loads up in another order.
        capacity=max((instance.capacity + load_limit(instance.capacity)) / 2, *instance.demand),
        virtual_tasks=int(instance.virtual_tasks),
        move_price=float(moves.price) if moves else 0.0,
    )


def to_ways(route: Route) -> Indices:
    return np.array([2 * task + reverse for task, reverse in route], dtype=np.uint32)


def to_plan(instance: Instance, routes: Iterable[Indices]) -> Plan:
    reversible = instance.reversible.tolist()
    return Plan(
        [(way >> 1, way & 1 and reversible[way >> 1]) for way in ways.tolist()] for ways in routes
    )


@step
def task_of(way: int) -> int:
    return way >> 1


@kernel
def _is_symmetric(matrix: Floats) -> bool:
    """Compared in tiles, since reading a large matrix down its columns is slow."""
    size, tile = len(matrix), 32
    for top in range(0, size, tile):
        for left in range(top, size, tile):
            for row in range(top, min(top + tile, size)):
                for column in range(left, min(left + tile, size)):
                    if matrix[row, column] != matrix[column, row]:
                        return False
    return True
