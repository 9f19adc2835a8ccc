"""Tasks as the records that the rules read: one at a time, or as arrays for a whole replan."""

from collections import namedtuple
from collections.abc import Collection, Iterable, Sequence
from math import inf
from operator import add
from typing import NamedTuple

import numpy as np

from byway.events.task import Load, Task
from byway.sim.fleet import Cargo
from byway.solvers.details import NO_INDEX
from byway.solvers.rules.records import FLOW, TASK, dtype_of
from byway.solvers.rules.rule import Record
from byway.support.arrays import Records

_TaskFields = namedtuple("_TaskFields", TASK, defaults=TASK.values())  # type: ignore[misc]
_Flow = namedtuple("_Flow", FLOW)  # type: ignore[misc]
_SERVICE = {"start": 0, "end": 0, "road": 0, "reversible": False, "cost": 0.0, "time": 0.0}


class TaskRecord(NamedTuple):
    """A task's fields under the rules, and what it delivers and picks up in each compartment."""

    fields: Record
    flows: tuple[Record, ...]

    @classmethod
    def of(cls, task: Task, cargo: Cargo) -> "TaskRecord":
        happy_until, unhappy_from = task.terms.satisfaction or (inf, inf)
        fields = {
            "opens": task.window[0],
            "closes": task.window[1],
            "early_price": task.early_price,
            "late_price": task.late_price,
            "not_before": max(task.not_before, task.limits[0]),
            "not_after": task.latest,
            "is_driven": task.road is not None,
            "then_facility": task.terms.then_facility,
            "refuels": task.terms.refuels,
            "refusal": task.terms.refusal,
            "happy_until": happy_until,
            "unhappy_from": unhappy_from,
        }
        delivery, pickup = task.demand, task.pickup
        if cargo == "collect":
            delivery, pickup = (0.0,) * len(delivery), tuple(map(add, delivery, pickup))
        return cls(
            _TaskFields(**fields), tuple(map(_Flow._make, zip(delivery, pickup, strict=True)))
        )

    @classmethod
    def empty(cls, like: Load) -> "TaskRecord":
        """Return a task with no window and no goods, in as many compartments as `like` has."""
        return cls(_TaskFields(), tuple(_Flow._make((0.0, 0.0)) for _ in like))

    def carried_by(self, vehicle: int) -> "TaskRecord":
        return TaskRecord(self.fields._replace(carrier=vehicle), self.flows)


class TaskColumns(NamedTuple):
    """Structured arrays with a row for each task."""

    service: Records  # its nodes, road (or NO_INDEX), whether reversible, and own cost and time
    records: Records
    flows: Records  # (tasks, compartments)


class TaskRows:
    """Converts tasks to records. The initial ones are converted once, and others when asked for."""

    def __init__(self, initial: Collection[Task], cargo: Cargo, compartments: int) -> None:
        self._cargo, self._compartments = cargo, compartments
        self._known = {t.id: (row, t, TaskRecord.of(t, cargo)) for row, t in enumerate(initial)}
        self._columns = self._converted(list(initial))

    def record(self, task: Task) -> TaskRecord:
        known = self._known.get(task.id)
        return known[2] if known and known[1] is task else TaskRecord.of(task, self._cargo)

    def columns(self, tasks: Iterable[Task]) -> TaskColumns:
        """Return new arrays, which the caller may change."""
        rows: list[int] = []
        others = {}
        for task in tasks:
            row, known, _ = self._known.get(task.id, (0, None, None))
            if known is not task:
                others[len(rows)] = task
            rows.append(row)
        if len(others) == len(rows):
            return self._converted(list(others.values()))
        picked = np.array(rows)
        columns = TaskColumns._make(array.take(picked, axis=0) for array in self._columns)
        if others:
            for array, new in zip(columns, self._converted(list(others.values())), strict=True):
                array[list(others)] = new
        return columns

    def _converted(self, tasks: Sequence[Task]) -> TaskColumns:
        service = [
            (t.start, t.end, road, t.reversible, t.service_cost, t.service_time)
            for t in tasks
            for road in [NO_INDEX if t.road is None else t.road]
        ]
        records = list(map(self.record, tasks))
        flows = np.array([flow for record in records for flow in record.flows], dtype_of(FLOW))
        return TaskColumns(
            np.array(service, dtype_of(_SERVICE)),
            np.array([record.fields for record in records], dtype_of(TASK)),
            flows.reshape(len(tasks), self._compartments),
        )
