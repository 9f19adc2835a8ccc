"""Tasks as arrays, so that a replan need not look at each of them in Python."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from byway.events.task import Task
from byway.sim.cargo import Cargo, flows
from byway.support.arrays import Bools, Floats, Ints

NO_ROAD = -1


class TaskColumns(NamedTuple):
    start: Ints  # (tasks,) as are all but the last two
    end: Ints
    road: Ints
    reversible: Bools
    service_cost: Floats
    service_time: Floats
    opens: Floats
    closes: Floats
    early_price: Floats
    late_price: Floats
    not_before: Floats  # whatever the price
    earliest: Floats
    latest: Floats
    delivery: Floats  # (tasks, compartments)
    pickup: Floats


_SINGLE_COLUMNS = TaskColumns._fields.index("delivery")


class TaskRows:
    """The morning's tasks are turned into numbers once. Any others are as they are asked for."""

    def __init__(self, morning: Collection[Task], cargo: Cargo, compartments: int) -> None:
        self._cargo = cargo
        self._width = _SINGLE_COLUMNS + 2 * compartments
        self._known = {task.id: (row, task) for row, task in enumerate(morning)}
        self._rows = self._made(morning)

    def columns(self, tasks: Iterable[Task]) -> TaskColumns:
        picked = []
        others: list[Task] = []
        for task in tasks:
            row, known = self._known.get(task.id, (0, None))
            if known is not task:
                row = len(self._rows) + len(others)
                others.append(task)
            picked.append(row)
        table = np.concatenate([self._rows, self._made(others)])[picked].T.copy()
        start, end, road, reversible, *figures = table[:_SINGLE_COLUMNS]
        places = (column.astype(np.int64) for column in (start, end, road))
        flowing = np.split(table[_SINGLE_COLUMNS:].T, 2, axis=1)
        return TaskColumns._make((*places, reversible > 0, *figures, *flowing))

    def _made(self, tasks: Iterable[Task]) -> Floats:
        rows = [
            (
                *(task.start, task.end, NO_ROAD if task.road is None else task.road),
                *(task.reversible, task.service_cost, task.service_time, *task.window),
                *(task.early_price, task.late_price, max(task.not_before, task.limits[0])),
                *(task.earliest, task.latest),
                *(amount for flow in flows(self._cargo, task) for amount in flow),
            )
            for task in tasks
        ]
        return np.array(rows, dtype=np.float64).reshape(-1, self._width)
