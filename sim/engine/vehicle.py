"""A vehicle's state, and the moves that change it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import simpy

from byway.events.task import Task
from byway.sim.engine.clock import Bell
from byway.sim.planning.schedule import Stop
from byway.sim.planning.snapshot import Position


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


@dataclass(slots=True, eq=False)
class Vehicle:
    id: str
    node: int  # where it is; during a move, where that began
    bell: Bell
    process: simpy.Process | None = None
    load: float = 0.0  # the capacity used: goods taken in, or bulk given out
    move: Move | None = None
    on_trip: bool = False  # whether it has moved since it was last unloaded
    lost: bool = False
    repair_due: float = 0.0  # the time that it must stand once its move is over
    repair: tuple[float, float] | None = None  # from when to when it is standing

    def position(self, now: float) -> Position:
        """Where and when it will next be free, as far as anyone knows."""
        if move := self.move:
            load = self.load + (move.task.demand if move.task else 0.0)
            return Position(move.target, max(now, move.due) + self.repair_due, load)
        return Position(self.node, max(now, self.repair[1]) if self.repair else now, self.load)
