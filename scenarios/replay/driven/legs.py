"""The way that each vehicle went: cheapest paths from stop to stop, in the logged order."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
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


class DrivenStep(NamedTuple):
    """A road driven, or a task served, or both at once."""

    start: int
    end: int
    road: Road | None
    task: Task | None = None


@dataclass
class DrivenLeg:
    """The drive to a logged stop, and the work there."""

    row: LogRow
    drive: list[DrivenStep]
    work: list[DrivenStep]  # none at a depot, or where the customer took nothing
    end: int = 0  # the node at which it leaves the vehicle
    breakdowns: list[tuple[LogRow, float | None]] = field(default_factory=list)  # with repair times
    breaks: list[tuple[LogRow, float]] = field(default_factory=list)  # with their minutes
    ignores_closure: bool = False

    @property
    def standing(self) -> float:
        """The minutes of repairs and breaks before the drive."""
        return sum(minutes or 0.0 for _, minutes in (*self.breakdowns, *self.breaks))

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


def follow_routes(day: LoggedDay, resolver: NameResolver) -> dict[str, list[DrivenLeg]]:
    """Return each vehicle's legs, round the roads that were closed when it left its last stop."""
    all_open = LiveNetwork(resolver.network).paths(Profile())
    changes = sorted(_road_changes(day, resolver))
    routes: dict[str, list[DrivenLeg]] = {}
    for vehicle, route in day.routes.items():
        roads, pending = LiveNetwork(resolver.network), deque(changes)
        paths = roads.paths(Profile()) if changes else all_open
        legs = routes[vehicle] = []
        here = tasks_of(resolver, route[0])[0].start
        for row in route:
            left_at = legs[-1].row.time if legs else None
            while pending and left_at is not None and pending[0][0] <= left_at:
                roads.set_closed(*pending.popleft()[1:])
            legs.append(leg := _leg(row, tasks_of(resolver, row), here, paths, all_open))
            here = leg.end
        _add_breakdowns(legs, [row for row in day.disruptions if row.vehicle == vehicle])
        _add_breaks(legs, [row for row in day.breaks if row.vehicle == vehicle])
    return routes


def _leg(row: LogRow, tasks: list[Task], here: int, paths: Paths, all_open: Paths) -> DrivenLeg:
    def cost_to(node: int) -> float:
        return all_open.leg(here, node)[0]

    if len(tasks) > 1 and tasks[0].reversible and cost_to(tasks[-1].end) < cost_to(tasks[0].start):
        tasks = tasks[::-1]
    leg, network = DrivenLeg(row, [], []), paths.network
    for task in tasks:
        start, end = task.ends(task.reversible and cost_to(task.end) < cost_to(task.start))
        # The log says that it got there, so a closure that leaves no way cannot have held.
        path = paths.path(here, start)
        if not path and here != start:
            path, leg.ignores_closure = all_open.path(here, start), True
        if not path and here != start:
            where = f"row {row.line}" if row.line else "the depot"
            raise InputError(f"{where}: no road on the map leads there from the stop before")
        for road, node in path:
            (leg.work or leg.drive).append(DrivenStep(here, node, network.roads[road]))
            here = node
        if row.kind != "delivered":
            break
        served = None if task.road is None else network.roads[task.road]
        leg.work.append(DrivenStep(start, end, served, task))
        here = end
    leg.end = here
    return leg


def _road_changes(day: LoggedDay, resolver: NameResolver) -> Iterator[tuple[float, int, bool]]:
    """Yield (time, road, is closed) for each closure and reopening."""
    for row in (row for row in day.disruptions if row.location):
        for road in resolver.roads(RoadsTable(**row.location)):
            yield row.time or 0.0, road, row.kind == "closure"
            if row.kind == "closure" and row.duration is not None:
                yield (row.time or 0.0) + row.duration, road, False


def _add_breakdowns(legs: list[DrivenLeg], disruptions: list[LogRow]) -> None:
    """Add each breakdown to the leg to the next stop. With no next stop, the vehicle is lost."""
    for broken, after in zip_longest(disruptions, disruptions[1:]):
        if broken.kind == "breakdown":
            leg = _leg_after(legs, broken)
            repaired = after if after and after.kind == "repaired" else None
            (leg or legs[-1]).breakdowns.append((broken, _minutes_stood(broken, repaired, leg)))


def _add_breaks(legs: list[DrivenLeg], rows: list[LogRow]) -> None:
    """Add each break to the leg to the next stop. Breaks that overlap count once."""
    free_at = 0.0
    for row, after in zip_longest(rows, rows[1:]):
        if row.kind == "break" and (leg := _leg_after(legs, row)):
            ended = after if after and after.kind == "break_end" else None
            minutes = _minutes_stood(row, ended, leg) or 0.0
            if row.time is not None:
                end = row.time + minutes
                minutes, free_at = end - max(row.time, free_at), max(end, free_at)
            if minutes > 0:
                leg.breaks.append((row, minutes))


def _leg_after(legs: list[DrivenLeg], row: LogRow) -> DrivenLeg | None:
    """Return the leg to the first stop after `row`: by time, or else by order or by line."""

    def is_after(stop: LogRow) -> bool:
        if row.time is not None and (stop.time is not None or row.kind != "break"):
            return (stop.time or 0.0) > row.time
        if row.order is not None and stop.order is not None:
            return stop.order > row.order
        return stop.line > row.line

    return next((leg for leg in legs if is_after(leg.row)), None)


def _minutes_stood(row: LogRow, end: LogRow | None, leg: DrivenLeg | None) -> float | None:
    """Return how long a repair or break took: as logged, or until the vehicle must have left."""
    if row.duration is not None:
        return row.duration
    if end:
        return (end.time or 0.0) - (row.time or 0.0)
    return max(0.0, (leg.row.time or 0.0) - (row.time or 0.0) - leg.driving) if leg else None


def is_lost(route: Sequence[DrivenLeg]) -> bool:
    return any(repair_time is None for leg in route for _, repair_time in leg.breakdowns)
