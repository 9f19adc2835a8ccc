"""The static routing problem that every solver is given."""

from copy import copy
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from byway.solvers.details import MOVE_PRICE, Details, TaskTerms, Travel, Work
from byway.support.arrays import Bools, Floats, Ints, checked
from byway.support.errors import InputError
from byway.support.limits import check_count

SPLIT, TURNS = "split", "turns"
MOST_TASKS = 2**18 - 2  # so that a visit has bits left for its mode
MOST_MODES = 4096


def load_limit(capacity: float) -> float:
    """Return the most that fits, allowing for rounding: 0.1 + 0.2 fits in 0.3."""
    return capacity * (1 + 1e-12)


@dataclass(frozen=True, eq=False)
class MovePrice:
    """A price for each task that leaves the vehicle which has it now."""

    price: float
    holder: Ints  # (tasks,) a vehicle's number, or -1; for a virtual task, its own vehicle

    def __post_init__(self) -> None:
        _freeze(self, holder=np.int64)
        if not (isinstance(self.price, Real) and 0 <= self.price < np.inf):
            raise InputError("price: must be finite and not negative")


@dataclass(frozen=True, eq=False)
class Splitting:
    """The tasks whose goods may be shared among several calls, each paying a whole service."""

    group: Ints  # (tasks,) equal for the parts of one task, whose goods are pooled; else -1
    unit_cost: Floats  # (profiles, tasks) the part of a service's cost for each unit of its goods

    def __post_init__(self) -> None:
        _freeze(self, group=np.int64, unit_cost=np.float64)
        if not ((self.unit_cost >= 0) & (self.unit_cost < np.inf)).all():
            raise InputError("unit_cost: must be finite and not negative")


@dataclass(frozen=True, eq=False)
class Modes:
    """The ways in which each task can be served, where turns make a vehicle's heading matter.

    A node then has several places, one for each heading, which all have its id.
    """

    count: Ints  # (tasks,)
    start: Ints  # (tasks, modes), as is the next: a row's last mode is repeated to fill it
    end: Ints

    def __post_init__(self) -> None:
        _freeze(self, count=np.int64, start=np.int64, end=np.int64)
        if not self.start.size:  # JSON keeps no width for a table with no rows
            for name in ("start", "end"):
                object.__setattr__(self, name, getattr(self, name).reshape(0, 1))
        if self.start.ndim != 2 or self.start.shape != self.end.shape:
            raise InputError("start and end must be tables of one shape")
        if not ((self.count >= 1) & (self.count <= min(self.start.shape[1], MOST_MODES))).all():
            raise InputError("count: must be from 1 to the width of start")


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Tasks to be served by any number of trips from one depot. All arrays are read-only.

    A task is entered at the place `start` and left at `end`, or the other way round if it is
    `reversible`. For a task at a node the two are equal.

    The first `virtual_tasks` tasks each stand for a vehicle on the road: a one-way task from the
    depot to where the vehicle will next be free, whose demand is the capacity that it has used.
    A solver may treat them as any other task.

    With `details`, those decide what is feasible and what it costs; the rest is only an outline.
    With `modes`, a visit's `reverse` is the number of its mode, which gives its start and end.
    """

    cost: Floats  # (places, places), the cheapest drive; always finite
    depot: int
    capacity: float
    start: Ints  # (tasks,), as are the four below
    end: Ints
    reversible: Bools
    demand: Floats
    service_cost: Floats
    task_ids: tuple[str, ...]
    place_ids: tuple[str, ...]
    virtual_tasks: int = 0
    details: Details | None = None
    move_price: MovePrice | None = None
    splitting: Splitting | None = None  # only with details
    modes: Modes | None = None

    def __post_init__(self) -> None:
        _freeze(self, start=np.int64, end=np.int64, reversible=np.bool_)
        _freeze(self, cost=np.float64, demand=np.float64, service_cost=np.float64)
        for name in ("task_ids", "place_ids"):
            object.__setattr__(self, name, tuple(map(str, getattr(self, name))))
        for name in ("depot", "virtual_tasks"):
            if not isinstance(getattr(self, name), Integral):
                raise InputError(f"{name}: must be a whole number")
        if not (isinstance(self.capacity, Real) and 0 < self.capacity < np.inf):
            raise InputError("capacity: must be a finite number above 0")
        self._check_shapes()
        self._check_values()
        if self.details:
            self.details.check_fit(len(self.place_ids), self.size, self.virtual_tasks)

    def __repr__(self) -> str:
        return (
            f"Instance({self.size} tasks of which {self.virtual_tasks} virtual, "
            f"{len(self.place_ids)} places, capacity {self.capacity:g})"
        )

    @property
    def size(self) -> int:
        """The number of tasks, virtual ones included."""
        return len(self.task_ids)

    @property
    def features(self) -> frozenset[str]:
        """What a solver must handle here, beyond plain capacitated arc routing."""
        own = frozenset([MOVE_PRICE] * bool(self.move_price) + [SPLIT] * bool(self.splitting))
        own |= {TURNS} if self.modes else set()
        return own | self.details.features if self.details else own

    def outline(self) -> "Instance":
        """Return a copy without the details."""
        plain = copy(self)
        object.__setattr__(plain, "details", None)
        object.__setattr__(plain, "splitting", None)
        return plain

    def scrap(self) -> "Instance":
        """Return a copy with the virtual tasks and two others: enough to compile a solver on."""
        kept = np.arange(min(self.size, self.virtual_tasks + 2))
        return replace(self.of_tasks(kept), move_price=None)

    def of_tasks(self, kept: Ints) -> "Instance":
        """Return a copy with the tasks at these positions, which begin with the virtual ones."""
        names = ("start", "end", "reversible", "demand", "service_cost")
        if details := self.details:
            travel = Travel(*details.travel[:2], *(part[:, kept] for part in details.travel[2:]))
            work = Work._make(column[kept] for column in details.work)
            terms = details.task_terms and TaskTerms._make(c[kept] for c in details.task_terms)
            rules = details.rules and replace(
                details.rules, tasks={name: c[kept] for name, c in details.rules.tasks.items()}
            )
            details = replace(details, travel=travel, work=work, task_terms=terms, rules=rules)
        columns: dict[str, Any] = {name: getattr(self, name)[kept] for name in names}
        if moves := self.move_price:
            columns["move_price"] = MovePrice(moves.price, moves.holder[kept])
        if split := self.splitting:
            columns["splitting"] = Splitting(split.group[kept], split.unit_cost[:, kept])
        if modes := self.modes:
            columns["modes"] = Modes(modes.count[kept], modes.start[kept], modes.end[kept])
        task_ids = tuple(self.task_ids[task] for task in kept)
        return replace(self, details=details, task_ids=task_ids, **columns)

    def _check_shapes(self) -> None:
        # Kernels do not check bounds, so nothing malformed may reach them.
        square = (len(self.place_ids),) * 2
        matrices = {"cost": self.cost}
        columns = {
            name: getattr(self, name)
            for name in ("start", "end", "reversible", "demand", "service_cost")
        }
        if self.move_price:
            columns["move_price.holder"] = self.move_price.holder
        if split := self.splitting:
            if not self.details or split.unit_cost.shape != self.details.travel.service_cost.shape:
                raise InputError("splitting: needs details, and a unit cost for each service cost")
            columns["splitting.group"] = split.group
        if self.modes:
            columns |= {"modes.count": self.modes.count, "modes.start": self.modes.start[:, 0]}
        check_count(self.size, MOST_TASKS, "tasks")
        for arrays, shape in ((matrices, square), (columns, (self.size,))):
            for name, array in arrays.items():
                if array.shape != shape:
                    raise InputError(f"{name}: has shape {array.shape}, not {shape}")

    def _check_values(self) -> None:
        of_modes = (self.modes.start.ravel(), self.modes.end.ravel()) if self.modes else ()
        places = np.concatenate([self.start, self.end, [self.depot], *of_modes])
        if places.min() < 0 or places.max() >= len(self.place_ids):
            raise InputError("start, end and depot must be positions in place_ids")
        for name in ("cost", "demand", "service_cost"):
            values = getattr(self, name)
            if not (values.min(initial=0) >= 0 and values.max(initial=0) < np.inf):
                raise InputError(f"{name}: must be finite and not negative")
        if not self.demand.max(initial=0) <= load_limit(self.capacity):
            raise InputError("demand: no task may be larger than the capacity")
        virtual = slice(self.virtual_tasks)
        if not 0 <= self.virtual_tasks <= self.size:
            raise InputError("virtual_tasks: must be from 0 to the number of tasks")
        if self.reversible[virtual].any() or (self.start[virtual] != self.depot).any():
            raise InputError("virtual_tasks: each must be one-way and start at the depot")
        if self.modes and (self.modes.count[virtual] > 1).any():
            raise InputError("modes: a virtual task has only one")
        if self.splitting and (self.splitting.group[virtual] >= 0).any():
            raise InputError("splitting: a virtual task cannot be split")


def _freeze(part: object, **dtypes: type[np.generic]) -> None:
    for name, dtype in dtypes.items():
        object.__setattr__(part, name, checked(name, getattr(part, name), dtype))
