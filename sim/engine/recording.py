"""How events and plans are written in the trace."""

from byway.events.task import load_to_json
from byway.events.trace import Record
from byway.events.types import Event, RoadEvent, TaskAdded
from byway.sim.roads.network import Network
from byway.sim.schedule import Trip


def event_fields(event: Event, network: Network) -> Record:
    """Return the fields of an event's record: its subject, and what its type reveals."""
    fields = {name: getattr(event, name) for name in (event.subject, *event.revealed)}
    if isinstance(event, RoadEvent):
        fields["road"] = network.road_ids[event.road]
    elif isinstance(event, TaskAdded):
        task = event.task
        node = network.node_ids[task.start] if task.road is None else None
        road = None if task.road is None else network.road_ids[task.road]
        fields.update(task=task.id, node=node, road=road, demand=task.demand)
    if "demand" in fields:
        fields["demand"] = load_to_json(fields["demand"])
    fields["hazard"] = event.hazard
    return {name: value for name, value in fields.items() if value is not None}


def trip_lists(trips: list[Trip]) -> list[list[str]]:
    return [[stop.task for stop in trip] for trip in trips]
