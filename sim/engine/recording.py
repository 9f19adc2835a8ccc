"""How events and plans are written in the trace."""

from byway.events.task import load_to_json
from byway.events.trace import Record
from byway.events.types import (
    Breakdown,
    DemandChanged,
    Event,
    Refusal,
    RoadEvent,
    TaskAdded,
    TaskEvent,
    Traffic,
)
from byway.sim.roads.network import Network
from byway.sim.schedule import Trip


def event_fields(event: Event, network: Network) -> Record:
    """All that is learned of an event. That leaves out `until`, which nobody is told."""
    fields: Record = {}
    if isinstance(event, RoadEvent):
        fields["road"] = network.road_ids[event.road]
    if isinstance(event, TaskEvent):
        fields["task"] = event.task
    match event:
        case Traffic():
            fields["factor"] = event.factor
        case Breakdown():
            fields.update(vehicle=event.vehicle, repair_time=event.repair_time)
        case TaskAdded(task=task):
            node = network.node_ids[task.start] if task.road is None else None
            road = None if task.road is None else network.road_ids[task.road]
            fields.update(task=task.id, node=node, road=road, demand=load_to_json(task.demand))
        case DemandChanged():
            fields.update(demand=load_to_json(event.demand), service_cost=event.service_cost)
            fields["notice"] = event.notice
        case Refusal():
            fields.update(notice=event.notice, retry_after=event.retry_after)
    fields["hazard"] = event.hazard
    return {name: value for name, value in fields.items() if value is not None}


def trip_lists(trips: list[Trip]) -> list[list[str]]:
    return [[stop.task for stop in trip] for trip in trips]
