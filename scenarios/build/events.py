"""Scripted events."""

from collections.abc import Iterator, Sequence

from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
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


def build_events(setting: NameResolver, tables: Sequence[EventTable]) -> tuple[Event, ...]:
    events: list[list[Event]] = [[] for _ in tables]
    # New tasks come first, so that any event in the file can name them.
    added_at: dict[str, float] = {}
    for number, table in enumerate(tables):
        if isinstance(table, TaskAddedTable):
            with located(f"events[{number}].task"):
                for task in build_tasks(setting, table.task):
                    setting.name_task(task)
                    added_at[task.id] = round_time(table.at)
                    events[number].append(TaskAdded(at=round_time(table.at), task=task))
    on_roads = 0
    for number, table in enumerate(tables):
        with located(f"events[{number}]"):
            if isinstance(table, RoadEventTable):
                roads = setting.roads(table)
                on_roads += len(roads)
                check_tally(on_roads, MOST_ROAD_EVENTS, "events on single roads")
                events[number] += _road_events(roads, table)
            elif isinstance(table, BreakdownTable):
                with located("vehicle"):
                    vehicle = setting.vehicle(table.vehicle)
                at, repair_time = round_time(table.at), table.repair_time
                events[number].append(Breakdown(at=at, vehicle=vehicle, repair_time=repair_time))
            elif not isinstance(table, TaskAddedTable):
                events[number].append(_task_event(setting, table, added_at))
    return tuple(event for of_table in events for event in of_table)


def _road_events(
    roads: Sequence[int], table: RoadClosedTable | RoadOpenedTable | TrafficTable
) -> Iterator[Event]:
    at = round_time(table.at)
    for road in roads:
        if isinstance(table, RoadOpenedTable):
            yield RoadOpened(at=at, road=road)
            continue
        until = None if table.until is None else round_time(table.until)
        if isinstance(table, TrafficTable):
            yield Traffic(at=at, road=road, factor=table.factor, until=until)
        else:
            yield RoadClosed(at=at, road=road, until=until)


def _task_event(
    setting: NameResolver,
    table: TaskCancelledTable | RefusalTable | DemandChangedTable,
    added_at: dict[str, float],
) -> Event:
    with located("task"):
        task = setting.stop(table.task).task
    appears = added_at.get(task, 0.0)
    at = appears if table.at is None else round_time(table.at)
    if at < appears:
        raise InputError(f"task {task!r} is not added until {appears:g}, and this is at {at:g}")
    if isinstance(table, TaskCancelledTable):
        return TaskCancelled(at=at, task=task)
    notice = table.notice or ("door" if table.at is None else "start")
    if isinstance(table, RefusalTable):
        return Refusal(at=at, task=task, notice=notice, retry_after=table.retry_after)
    demand = setting.load(table.demand, "demand")
    return DemandChanged(
        at=at, task=task, notice=notice, demand=demand, service_cost=table.service_cost
    )
