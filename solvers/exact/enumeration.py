"""Every set of tasks that fits in one trip, with its cheapest route (Held and Karp)."""

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices, Ints

MOST_TASKS = 62  # a set of tasks is the bits of one integer
MOST_SETS = 2**18


def task_sets(packed: PackedInstance) -> list[Ints] | None:
    """Return the feasible sets of each size, as sorted bit masks; None if there are too many."""
    if packed.tasks > MOST_TASKS:
        return None
    sets, loads = np.zeros(1, np.int64), np.zeros(1)
    for task in range(packed.tasks):
        fits = loads + packed.demand[task] <= packed.capacity
        if task < packed.virtual_tasks:
            fits &= sets == 0
        if len(sets) + fits.sum() > MOST_SETS:
            return None
        sets = np.append(sets, sets[fits] | 1 << task)
        loads = np.append(loads, loads[fits] + packed.demand[task])
    sizes = np.bitwise_count(sets)
    return [sets[sizes == size] for size in range(1, sizes.max() + 1)]


class RouteEnumeration:
    """The cheapest route through each set. If time runs out, only through the smaller sets."""

    def __init__(self, packed: PackedInstance, by_size: list[Ints], budget: Budget) -> None:
        visits = np.arange(2 * packed.tasks)
        start, end = packed.start[visits], packed.end[visits]
        self._leg_cost = packed.cost[np.ix_(end, start)]
        self._leg_cost[:, : 2 * packed.virtual_tasks] = np.inf  # these only ever begin a route
        self._to_depot = packed.cost[end, packed.depot]
        self._by_size = by_size
        # For each size: (sets, visits) the cheapest drive through a set that ends with a visit.
        self._paths = [np.full((packed.tasks, len(start)), np.inf)]
        self._paths[0][visits // 2, visits] = packed.cost[packed.depot, start]
        while len(self._paths) < len(by_size) and not budget.out_of_time():
            self._paths.append(self._one_task_longer())
        self.complete = len(self._paths) == len(by_size)
        self.sets = np.concatenate(by_size[: len(self._paths)])
        self.costs = np.concatenate([(path + self._to_depot).min(axis=1) for path in self._paths])

    def route(self, tasks: int) -> Indices:
        """Return the cheapest route through one of the sets."""
        visits, onward = [], self._to_depot
        for size in range(tasks.bit_count() - 1, -1, -1):
            row = np.searchsorted(self._by_size[size], tasks)
            visit = int((self._paths[size][row] + onward).argmin())
            visits.append(visit)
            tasks, onward = tasks ^ 1 << visit // 2, self._leg_cost[:, visit]
        return np.array(visits[::-1], dtype=np.uint32)

    def _one_task_longer(self) -> Floats:
        shorter, sets = self._by_size[len(self._paths) - 1 : len(self._paths) + 1]
        paths = np.full((len(sets), len(self._leg_cost)), np.inf)
        for task in range(len(self._leg_cost) // 2):
            rows = np.flatnonzero(sets >> task & 1)
            # Rounding in the loads can, very rarely, leave a set without one of its subsets.
            before = np.searchsorted(shorter, sets[rows] ^ 1 << task).clip(max=len(shorter) - 1)
            found = shorter[before] == sets[rows] ^ 1 << task
            so_far = self._paths[-1][before[found]]
            for visit in (2 * task, 2 * task + 1):
                paths[rows[found], visit] = (so_far + self._leg_cost[:, visit]).min(axis=1)
        return paths
