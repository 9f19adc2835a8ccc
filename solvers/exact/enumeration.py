"""Every set of tasks that fits in one trip, with its cheapest route (Held and Karp)."""

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.routes.packed import PackedInstance
from byway.support.arrays import Floats, Indices, Ints

MOST_TASKS = 62  # a set of tasks is the bits of one integer
MOST_SETS = 2**18


def task_sets(problem: PackedInstance) -> list[Ints] | None:
    """The sets of one task, of two tasks and so on, each list in order; None if too many."""
    if problem.tasks > MOST_TASKS:
        return None
    sets, loads = np.zeros(1, np.int64), np.zeros(1)
    for task in range(problem.tasks):
        fits = loads + problem.demand[task] <= problem.capacity
        if task < problem.virtual_tasks:
            fits &= sets == 0
        if len(sets) + fits.sum() > MOST_SETS:
            return None
        sets = np.append(sets, sets[fits] | 1 << task)
        loads = np.append(loads, loads[fits] + problem.demand[task])
    sizes = np.bitwise_count(sets)
    return [sets[sizes == size] for size in range(1, sizes.max() + 1)]


class AllRoutes:
    def __init__(self, problem: PackedInstance, by_size: list[Ints], budget: Budget) -> None:
        """Stops short, with only the smaller sets, if time runs out."""
        visits = slice(2 * problem.tasks)
        start, end = problem.start[visits], problem.end[visits]
        self._link = problem.cost[np.ix_(end, start)]
        self._link[:, : 2 * problem.virtual_tasks] = np.inf  # these only ever begin a route
        self._way_home = problem.cost[end, problem.depot]
        self._by_size = by_size
        # For each size: (sets, ways) the cheapest drive through a set that ends with a way.
        self._paths = [np.full((problem.tasks, len(start)), np.inf)]
        self._paths[0][np.arange(len(start)) // 2, np.arange(len(start))] = problem.cost[
            problem.depot, start
        ]
        while len(self._paths) < len(by_size) and not budget.out_of_time():
            self._paths.append(self._one_task_longer())
        self.complete = len(self._paths) == len(by_size)
        self.sets = np.concatenate(by_size[: len(self._paths)])
        self.costs = np.concatenate([(path + self._way_home).min(axis=1) for path in self._paths])

    def route(self, tasks: int) -> Indices:
        """The cheapest route through one of the sets."""
        visits, onward = [], self._way_home
        for size in range(tasks.bit_count() - 1, -1, -1):
            row = np.searchsorted(self._by_size[size], tasks)
            visit = int((self._paths[size][row] + onward).argmin())
            visits.append(visit)
            tasks, onward = tasks ^ 1 << visit // 2, self._link[:, visit]
        return np.array(visits[::-1], dtype=np.uint32)

    def _one_task_longer(self) -> Floats:
        shorter, sets = self._by_size[len(self._paths) - 1 : len(self._paths) + 1]
        paths = np.full((len(sets), len(self._link)), np.inf)
        for task in range(len(self._link) // 2):
            rows = np.flatnonzero(sets >> task & 1)
            # Rounding in the loads can, very rarely, leave a set without one of its subsets.
            before = np.searchsorted(shorter, sets[rows] ^ 1 << task).clip(max=len(shorter) - 1)
            found = shorter[before] == sets[rows] ^ 1 << task
            so_far = self._paths[-1][before[found]]
            for visit in (2 * task, 2 * task + 1):
                paths[rows[found], visit] = (so_far + self._link[:, visit]).min(axis=1)
        return paths
