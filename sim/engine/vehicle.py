"""A vehicle's state, and the moves that change it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import simpy

from byway.events.task import Task
from byway.events.types import round_time
from byway.sim.cargo import Cargo, CargoState
from byway.sim.engine.clock import Signal
from byway.sim.fleet import Vehicle
from byway.sim.roads.paths import Paths
from byway.sim.schedule import Stop
from byway.sim.snapshot import VehicleStatus


class Move(NamedTuple):
    """One road, service or tow. Its cost and time are fixed when it begins."""

    type: Literal["drive", "serve", "tow"]
    target: int
    cost: float
    start: float
    due: float  # when the dispatcher expects it to end
    end: float  # when it really will
    road: int | None = None
    task: Task | None = None
    stop: Stop | None = None
    penalty: float = 0.0  # the part of the cost that is for being early or late
    load_cost: float = 0.0  # and the part that is for the load


@dataclass(slots=True, eq=False)
class VehicleState:
    id: str
    spec: Vehicle
    paths: Paths  # with nothing aboard
    signal: Signal
    node: int  # where it is; during a move, where that began
    hold: CargoState
    under_way: bool
    trips_left: float
    fuel: float  # as a length
    ready_at: float  # when its shift begins, or its reloading ends
    counted: bool = False  # whether the trip under way is already out of `trips_left`
    used: bool = False
    process: simpy.Process | None = None
    move: Move | None = None
    waiting_since: float | None = None  # at a task that cannot yet be served
    lost: bool = False
    repair_due: float = 0.0  # the time that it must stand once its move is over
    repair: tuple[float, float] | None = None  # from when to when it is standing
    _foreseen: tuple[CargoState, Task, CargoState | None] | None = None

    @classmethod
    def initial(cls, spec: Vehicle, cargo: Cargo, paths: Paths, signal: Signal) -> "VehicleState":
        at = VehicleStatus.initial(spec, cargo)
        return cls(
            spec.id,
            spec,
            paths,
            signal,
            at.node,
            at.hold,
            at.under_way,
            at.trips_left,
            at.fuel,
            at.time,
        )

    @property
    def home(self) -> int | None:
        """Where it has to end the day, if anywhere."""
        return self.spec.depot if self.lost else self.spec.end if self.used else None

    @property
    def next_node(self) -> int:
        return self.move.target if self.move else self.node

    def paths_with(self, hold: CargoState) -> Paths:
        return (
            self.paths.with_load(self.spec.load_cost_rate(hold.load))
            if self.spec.load_rates
            else self.paths
        )

    def hold_after(self, task: Task) -> CargoState | None:
        """It is asked on setting out, on arriving and on finishing, so the answer is kept."""
        known = self._foreseen
        if known is None or known[0] is not self.hold or known[1] is not task:
            known = self._foreseen = self.hold, task, self.hold.after(task)
        return known[2]

    def position(self, now: float) -> VehicleStatus:
        """Where and when it will next be free, as far as anyone knows."""
        move, hold = self.move, self.hold
        if move:
            time = max(now, move.due) + self.repair_due
            hold = (move.task and self.hold_after(move.task)) or hold
        else:
            time = max(now, self.ready_at, self.repair[1] if self.repair else now)
        return VehicleStatus(
            node=self.next_node,
            time=time,
            hold=hold,
            under_way=self.under_way,
            trips_left=self.trips_left,
            fuel=self.fuel_after(move) if move else self.fuel,
            counted=self.counted,
            used=self.used,
        )

    def fuel_after(self, move: Move) -> float:
        if move.task and move.task.terms.refuels:
            return self.spec.tank
        return self.fuel - (
            0.0 if move.road is None else self.paths.network.roads[move.road].length
        )

    def count_trip(self) -> None:
        if not self.counted:
            self.trips_left, self.counted = self.trips_left - 1, True

    def start_repair(self, now: float, repair_time: float) -> None:
        """Begin a repair. One that is already going on runs alongside."""
        since, until = self.repair or (now, now)
        self.repair = since, max(until, round_time(now + repair_time))
        self.repair_due = 0.0
