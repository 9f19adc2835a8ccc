"""An instance and its plans, in the form that kernels take."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.instance import MOST_TASKS, Instance, load_limit
from byway.solvers.plan import Plan, Route, Visit
from byway.support.arrays import Floats, Indices, Ints, frozen
from byway.support.jit import kernel, shared_step, step

# A visit is twice its task, and 1 more for the second of a pair of modes. Few tasks have more than
# one pair; each further pair adds this.
NEXT_PAIR = 2 * (MOST_TASKS + 2)


class PackedInstance(NamedTuple):
    """An instance as arrays for kernels. A dummy task after the real ones is the depot visit."""

    cost: Floats  # (places, places)
    cost_into: Floats  # the transpose, so that a scan reads along rows in both directions
    start: Indices  # (visits,) both visits of a one-way task are the same, which saves a branch
    end: Indices  # (visits,)
    demand: Floats  # (tasks + 1,), as are the three below
    service_cost: Floats
    holder: Ints
    modes: Ints  # how many each has
    tasks: int
    virtual_tasks: int
    depot: np.uint32
    capacity: float
    move_price: float
    has_turns: bool


def pack(instance: Instance) -> PackedInstance:
    if modes := instance.modes:
        count, start, end = modes.count, modes.start, modes.end
    else:
        ends, turns = np.column_stack([instance.start, instance.end]), instance.reversible[:, None]
        start, end = (np.where(turns, each, each[:, :1]) for each in (ends, ends[:, ::-1]))
        count = 1 + (start[:, 0] != start[:, 1])
    cost, moves = instance.cost, instance.move_price
    return PackedInstance(
        cost=cost,
        cost_into=cost if _is_symmetric(cost) else frozen(cost.T, np.float64),
        start=_by_visit(start, instance.depot),
        end=_by_visit(end, instance.depot),
        demand=np.append(instance.demand, 0.0),
        service_cost=np.append(instance.service_cost, 0.0),
        holder=np.append(moves.holder if moves else np.full(instance.size, NO_INDEX), NO_INDEX),
        modes=np.append(count, 1),
        tasks=instance.size,
        virtual_tasks=int(instance.virtual_tasks),
        depot=np.uint32(instance.depot),
        # A shade tighter than the evaluator, which adds loads up in another order.
        capacity=float(
            instance.demand.max(initial=(instance.capacity + load_limit(instance.capacity)) / 2)
        ),
        move_price=float(moves.price) if moves else 0.0,
        has_turns=bool(modes),
    )


def _by_visit(places: Ints, depot: int) -> Indices:
    """Return a table of places by task and mode as a row by visit, with the depot's."""
    tasks, width = places.shape
    pairs = (width + 1) // 2
    row = np.zeros((pairs - 1) * NEXT_PAIR + 2 * tasks + 2, np.uint32)
    for mode in range(2 * pairs):
        row[visit_of(0, mode) : visit_of(tasks, mode) : 2] = places[:, min(mode, width - 1)]
    row[2 * tasks : 2 * tasks + 2] = depot
    return row


def to_visits(route: Route) -> Indices:
    return np.array([visit_of(task, mode) for task, mode in route], dtype=np.uint32)


def to_route(packed: PackedInstance, visits: Indices) -> Route:
    return _decoded(visits, packed.modes)


def to_plan(instance: Instance, routes: Iterable[Indices]) -> Plan:
    counts = instance.modes.count if instance.modes else 1 + instance.reversible
    return Plan(_decoded(visits, counts) for visits in routes)


def _decoded(visits: Indices, counts: Ints) -> Route:
    tasks: Ints = task_of(visits)  # type: ignore[arg-type, assignment]
    modes = np.minimum(visits // NEXT_PAIR * 2 + (visits & 1), counts[tasks] - 1).tolist()
    pairs = zip(tasks.tolist(), modes, strict=True)
    return tuple([Visit(task, mode if mode > 1 else mode == 1) for task, mode in pairs])


def to_tour(instance: Instance, plan: Plan) -> Indices:
    """Return a plan as a giant tour, with a depot visit before, between and after its trips."""
    depot = np.array([2 * instance.size], dtype=np.uint32)
    return np.concatenate([depot, *(np.append(to_visits(route), depot) for route in plan.routes)])


def from_tour(instance: Instance, tour: Indices) -> Plan:
    depots = np.flatnonzero(tour >> 1 == instance.size)
    return to_plan(instance, (tour[first + 1 : last] for first, last in pairwise(depots)))


@step
def as_index(number: int) -> int:
    """Return a number unsigned, so that Numba does not check it for wrap-around."""
    return np.uint32(number)  # type: ignore[return-value]


@step
def signed(index: int) -> int:
    """Return an index signed: Numba makes a float of a variable that is given both kinds."""
    return int(np.int64(index))


@shared_step
def task_of(visit: int) -> int:
    return (visit & NEXT_PAIR - 1) >> 1


@shared_step
def visit_of(task: int, mode: int) -> int:
    return (mode >> 1) * NEXT_PAIR + 2 * task + (mode & 1)


@step
def is_depot(packed: PackedInstance, visit: int) -> bool:
    return task_of(visit) == packed.tasks


@step
def directions(packed: PackedInstance, task: int) -> int:
    """Return in how many directions, 1 or 2, a task can be served."""
    return int(min(packed.modes[task], 2))


@step
def leg_cost(packed: PackedInstance, visit: int, next_visit: int) -> float:
    """Return the cost of driving from one visit to the next."""
    return float(packed.cost[packed.end[visit], packed.start[next_visit]])


@step
def insertion_delta(cost_in: float, cost_out: float, cost_replaced: float) -> float:
    """Return the cost that a visit adds, from the costs of its two legs and the one replaced."""
    return cost_in + cost_out - cost_replaced


@step
def overload(packed: PackedInstance, load: float) -> float:
    return max(0.0, load - packed.capacity)


@step
def price_of_move(packed: PackedInstance, task: int, vehicle: int) -> float:
    holder = packed.holder[task]
    return packed.move_price if holder != NO_INDEX and holder != vehicle else 0.0


@kernel
def _is_symmetric(matrix: Floats) -> bool:
    """Return whether it is, comparing by tiles: reading a large matrix by columns is slow."""
    size, tile = len(matrix), 32
    for top in range(0, size, tile):
        for left in range(top, size, tile):
            for row in range(top, min(top + tile, size)):
                for column in range(left, min(left + tile, size)):
                    if matrix[row, column] != matrix[column, row]:
                        return False
    return True
