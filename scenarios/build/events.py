"""Scripted events."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, assert_never

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    FacilityClosed,
    FacilityOpened,
    Refusal,
    RoadClosed,
    RoadOpened,
    TaskAdded,
    TaskCancelled,
    Traffic,
    round_time,
)
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.tasks import build_tasks
from byway.scenarios.schema.events import (
    BreakdownTable,
    DemandChangedTable,
    EventTable,
    FacilityClosedTable,
    FacilityOpenedTable,
    RefusalTable,
    RoadClosedTable,
    RoadEventTable,
    RoadOpenedTable,
    TaskAddedTable,
    TaskCancelledTable,
    TrafficTable,
)
from byway.support.errors import InputError, located
from byway.support.limits import MOST_ROAD_EVENTS, check_tally


def build_events(names: NameResolver, tables: Sequence[EventTable]) -> tuple[Event, ...]:
    """Return the scripted events, in the order of the file."""
    # New tasks are built first, so that any event in the file can name them.
    added: dict[int, list[Event]] = defaultdict(list)
    added_at: dict[str, float] = {}
    for number, table in enumerate(tables):
        if isinstance(table, TaskAddedTable):
            with located(f"events[{number}].task"):
                for task in build_tasks(names, table.task):
                    names.name_task(task)
                    added_at[task.id] = round_time(table.at)
                    added[number].append(TaskAdded(at=round_time(table.at), task=task))
    events: list[Event] = []
    on_roads = 0
    for number, table in enumerate(tables):
        with located(f"events[{number}]"):
            roads = names.roads(table) if isinstance(table, RoadEventTable) else []
            on_roads += len(roads)
            check_tally(on_roads, MOST_ROAD_EVENTS, "events on single roads")
            events += added[number] or _events(names, table, roads, added_at)
    return tuple(events)


def _events(  # noqa: C901
    names: NameResolver, table: EventTable, roads: Sequence[int], added_at: dict[str, float]
) -> list[Event]:
    at = round_time(table.at or 0.0)
    until = getattr(table, "until", None)
    until = until and round_time(until)
    match table:
        case RoadClosedTable():
            return [RoadClosed(at=at, road=road, until=until) for road in roads]
        case RoadOpenedTable():
            return [RoadOpened(at=at, road=road) for road in roads]
        case TrafficTable():
            return [Traffic(at=at, road=road, factor=table.factor, until=until) for road in roads]
        case FacilityClosedTable() | FacilityOpenedTable():
            with located("facility"):
                facility = names.facility(table.facility).id
            if isinstance(table, FacilityOpenedTable):
                return [FacilityOpened(at=at, facility=facility)]
            return [FacilityClosed(at=at, facility=facility, until=until)]
        case BreakdownTable():
            with located("vehicle"):
                vehicle = names.vehicle(table.vehicle)
            return [Breakdown(at=at, vehicle=vehicle, repair_time=table.repair_time)]
        case TaskAddedTable():
            return []
        case TaskCancelledTable():
            return [TaskCancelled(**_task_fields(names, table, added_at))]
        case RefusalTable():
            return [Refusal(**_task_fields(names, table, added_at), retry_after=table.retry_after)]
        case DemandChangedTable():
            fields, demand = (
                _task_fields(names, table, added_at),
                names.load(table.demand, "demand"),
            )
            return [DemandChanged(**fields, demand=demand, service_cost=table.service_cost)]
        case _:
            assert_never(table)


def _task_fields(
    names: NameResolver,
    table: TaskCancelledTable | RefusalTable | DemandChangedTable,
    added_at: dict[str, float],
) -> dict[str, Any]:
    """Return the task, time and notice. With no time, it is revealed at the door."""
    with located("task"):
        task = names.stop(table.task).task
    appears = added_at.get(task, 0.0)
    at = appears if table.at is None else round_time(table.at)
    if at < appears:
        raise InputError(f"task {task!r} is not added until {appears:g}, and this is at {at:g}")
    notice = getattr(table, "notice", None) or ("door" if table.at is None else "start")
    return {"task": task, "at": at, "notice": notice}
