"""The way that each vehicle went: cheapest paths from stop to stop, in the logged order."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from byway.events.task import Task
from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.logs.log import LogRow
from byway.scenarios.replay.driven.network import tasks_of
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.schema.world import RoadsTable
from byway.sim.fleet import Profile
from byway.sim.roads.network import Road
from byway.sim.roads.paths import Paths
from byway.sim.roads.state import LiveNetwork
from byway.support.errors import InputError


class Step(NamedTuple):
    """A road driven, or a task served, or both at once."""

    start: int
    end: int
    road: Road | None
    task: Task | None = None


@dataclass
class DrivenLeg:
    """The drive to a logged stop, and the work there."""

    entry: LogRow
    drive: list[Step]
    work: list[Step]  # none at a depot, or where the customer took nothing
    breakdowns: list[tuple[LogRow, float | None]] = field(default_factory=list)  # with repair times
    defies_closure: bool = False

    @property
    def standing(self) -> float:
        return sum(repair_time or 0.0 for _, repair_time in self.breakdowns)

    @property
    def driving(self) -> float:
        """Minutes at the network's own speeds, as is `working`."""
        return sum(step.road.time for step in self.drive if step.road)

    @property
    def working(self) -> float:
        return sum(step.road.time for step in self.work if step.road)

    @property
    def length(self) -> float:
        return sum(step.road.length for step in (*self.drive, *self.work) if step.road)


def follow_routes(day: LoggedDay, setting: NameResolver) -> dict[str, list[DrivenLeg]]:
    """Round the roads that were closed when a vehicle left its last stop."""
    usual = LiveNetwork(setting.network).paths(Profile())
    changes = sorted(_road_changes(day, setting))
    routes = {}
    for vehicle, route in day.routes.items():
        roads, to_come = LiveNetwork(setting.network), deque(changes)
        paths = roads.paths(Profile()) if changes else usual
        legs: list[DrivenLeg] = []
        here = tasks_of(setting, route[0])[0].start
        for entry in route:
            left_at = legs[-1].entry.time if legs else None
            while to_come and left_at is not None and to_come[0][0] <= left_at:
                roads.set_closed(*to_come.popleft()[1:])
            legs.append(leg := _leg(entry, tasks_of(setting, entry), here, paths, usual))
            here = next((step.end for step in (*leg.drive, *leg.work)[::-1]), here)
        routes[vehicle] = _with_breakdowns(legs, [m for m in day.mishaps if m.vehicle == vehicle])
    return routes


def _leg(entry: LogRow, tasks: list[Task], here: int, paths: Paths, usual: Paths) -> DrivenLeg:
    def cost_to(node: int) -> float:
        return usual.leg(here, node)[0]

    if len(tasks) > 1 and tasks[0].reversible and cost_to(tasks[-1].end) < cost_to(tasks[0].start):
        tasks = tasks[::-1]
    leg, network = DrivenLeg(entry, [], []), paths.network
    for task in tasks:
        start, end = task.ends(task.reversible and cost_to(task.end) < cost_to(task.start))
        # The log says that it got there, so a closure that leaves no way cannot have held.
        path = paths.path(here, start)
        if not path and here != start:
            path, leg.defies_closure = usual.path(here, start), True
        if not path and here != start:
            where = f"row {entry.line}" if entry.line else "the depot"
            raise InputError(f"{where}: no road on the map leads there from the stop before")
        for road, node in path:
            (leg.work or leg.drive).append(Step(here, node, network.roads[road]))
            here = node
        if entry.kind != "delivered":
            break
        served = None if task.road is None else network.roads[task.road]
        leg.work.append(Step(start, end, served, task))
        here = end
    return leg


def _road_changes(day: LoggedDay, setting: NameResolver) -> Iterator[tuple[float, int, bool]]:
    """When each road is closed or opened."""
    for entry in (entry for entry in day.mishaps if entry.place):
        for road in setting.roads(RoadsTable(**entry.place)):
            yield entry.time or 0.0, road, entry.kind == "closure"
            if entry.kind == "closure" and entry.duration is not None:
                yield (entry.time or 0.0) + entry.duration, road, False


def _with_breakdowns(legs: list[DrivenLeg], mishaps: list[LogRow]) -> list[DrivenLeg]:
    """Each falls in the leg to the next stop. With no stop after it, the vehicle is lost."""
    for number, broken in enumerate(mishaps):
        if broken.kind != "breakdown":
            continue
        at, after = broken.time or 0.0, mishaps[number + 1 : number + 2]
        repair_time = broken.duration
        if repair_time is None and after and after[0].kind == "repaired":
            repair_time = (after[0].time or 0.0) - at
        leg = next((leg for leg in legs if (leg.entry.time or 0.0) > at), None)
        if leg and repair_time is None:
            repair_time = max(0.0, (leg.entry.time or 0.0) - at - leg.driving)
        (leg or legs[-1]).breakdowns.append((broken, repair_time))
    return legs


def is_lost(route: Sequence[DrivenLeg]) -> bool:
    return any(repair_time is None for leg in route for _, repair_time in leg.breakdowns)
