"""A vehicle's state, and the moves that change it."""

from dataclasses import dataclass, field
from operator import le
from typing import Literal, NamedTuple

import simpy

from byway.events.task import Load, Task
from byway.events.types import round_time
from byway.sim.engine.clock import Signal
from byway.sim.facilities import Facility
from byway.sim.fleet import Vehicle
from byway.sim.resources import Resources, VehicleStatus
from byway.sim.roads.paths import Paths
from byway.sim.schedule import Stop
from byway.solvers.instance import load_limit


class Move(NamedTuple):
    """One road, service, call at a facility or tow. Its cost and time are fixed when it begins."""

    type: Literal["drive", "serve", "facility", "tow"]
    target: int  # a place
    start: float
    cost: float  # these two are as it turns out, which nobody knows until it ends
    end: float
    expected_cost: float
    expected_end: float
    resources: Resources  # once it is over
    road: int | None = None
    load_cost: float = 0.0  # the part of the cost that is for the load
    task: Task | None = None
    stop: Stop | None = None
    facility: Facility | None = None
    rest_time: float = 0.0  # part-way, where a road takes more than the driving limit
    turn_cost: float = 0.0  # these two are part of its cost and time
    turn_time: float = 0.0


def after_delay(move: Move) -> Resources:
    """Return the resources after a move that has not taken the expected time."""
    duty, delay = move.resources.duty(move.end), move.end - move.expected_end
    driven = max(0.0, duty.driven + delay * (move.road is not None))
    return move.resources.with_duty(duty._replace(stopped_at=move.end, driven=driven))


@dataclass(slots=True, eq=False)
class VehicleState:
    """A vehicle as the simulation has it now."""

    id: str
    spec: Vehicle
    paths: Paths  # with nothing aboard
    signal: Signal  # that wakes its driver
    node: int  # during a move, these three are as that began
    place: int  # the node or, where that matters, its heading there
    resources: Resources
    ready_at: float  # when its shift begins, or its reloading ends
    parcels: dict[str, Load] = field(default_factory=dict)  # loaded for the current trip, by task
    used: bool = False
    has_moved: bool = False  # kept only for a vehicle with breaks
    process: simpy.Process | None = None
    move: Move | None = None
    waiting_since: float | None = None  # at a task or a facility
    last_task: str | None = None  # that it has served since its plan was made
    lost: bool = False
    repair_due: float = 0.0  # the time that it must stand once its move is over
    repair: tuple[float, float] | None = None  # from when to when it is standing

    @property
    def under_way(self) -> bool:
        return bool(self.resources.record.under_way)

    @property
    def home(self) -> int | None:
        """Where it has to end the day, if anywhere."""
        return self.spec.depot if self.lost else self.spec.end if self.used else None

    @property
    def next_place(self) -> int:
        return self.move.target if self.move else self.place

    @property
    def next_resources(self) -> Resources:
        return self.move.resources if self.move else self.resources

    def has_parcel(self, task: Task) -> bool:
        """Return whether a task's goods are aboard. If it has grown since loading, they are not."""
        aboard = self.parcels.get(task.id)
        return aboard is not None and all(map(le, task.demand, map(load_limit, aboard)))

    def status(self, now: float) -> VehicleStatus:
        """Return where and when it will next be free, as far as anyone knows."""
        if move := self.move:
            time = max(now, move.expected_end) + self.repair_due
            return VehicleStatus(move.target, time, move.resources, self.used)
        time = max(now, self.ready_at, self.repair[1] if self.repair else now)
        return VehicleStatus(self.place, time, self.resources, self.used)

    def start_repair(self, now: float, repair_time: float) -> None:
        """Begin a repair. One that is already going on runs alongside."""
        since, until = self.repair or (now, now)
        self.repair = since, max(until, round_time(now + repair_time))
        self.repair_due = 0.0
