"""How events, moves and plans are written in the trace."""

from math import inf

from byway.events.task import Task, load_to_json
from byway.events.trace import Record
from byway.events.types import Event, RoadEvent, TaskAdded, round_time
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.roads.network import Network
from byway.sim.roads.state import NetworkState
from byway.sim.schedule import Trip
from byway.solvers.rules.satisfaction import dissatisfaction
from byway.solvers.splitting import whole_id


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
        fields["split"] = task.terms.split or None
    if "demand" in fields:
        fields["demand"] = load_to_json(fields["demand"])
    fields["hazard"] = event.hazard
    return {name: value for name, value in fields.items() if value is not None}


def move_record(vehicle: VehicleState, move: Move, roads: NetworkState) -> Record:
    """Return the record of a move that the vehicle is about to finish."""
    kind, target, start, cost, end, _, _, resources, road, load_cost, task, _, site, rest, *_ = move
    network, target = roads.network, roads.node_of(target)
    record: Record = {"t": end, "type": kind, "vehicle": vehicle.id}
    if site:
        record |= {"facility": site.id, "node": network.node_ids[target], "start": start}
        record |= {"cost": cost, "load": load_to_json(resources.load)}
        return record | ({"cabins": resources.cabins} if vehicle.spec.cabins else {})
    if task:
        record["task"] = whole_id(task.id)
    if road is not None:
        record["road"] = network.road_ids[road]
    record["from"], record["to"] = network.node_ids[vehicle.node], network.node_ids[target]
    record["start"], record["cost"] = start, cost
    if task:
        record |= _service_fields(task, move)
    if move.turn_cost:
        record["turn_cost"] = move.turn_cost
    if move.turn_time:
        record["turn_time"] = round_time(move.turn_time)
    if rest:
        record["rest_time"] = rest
    if load_cost:
        record["load_cost"] = load_cost
    if resources.record.fuel < inf:
        record["fuel"] = round(resources.record.fuel, 9) + 0.0
    return record


def _service_fields(task: Task, move: Move) -> Record:
    fields: Record = {"load": load_to_json(move.resources.load)}
    begin = move.start + move.turn_time
    if task.late_price < inf and (lateness := round_time(max(0.0, begin - task.window[1]))):
        fields["lateness"] = lateness
    if move.resources.record.penalty:
        fields["penalty"] = move.resources.record.penalty
    if curve := task.terms.satisfaction:
        fields["satisfaction"] = round(1 - dissatisfaction(*curve, begin), 9)
    return fields


def trip_lists(trips: list[Trip]) -> list[list[str]]:
    return [[whole_id(stop.task) for stop in trip] for trip in trips]
