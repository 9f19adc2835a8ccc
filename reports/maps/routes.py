"""The roads that a plan's trips take."""

from collections.abc import Iterator
from typing import NamedTuple

from byway.reports.maps.geojson import Feature, joined
from byway.reports.maps.map_data import MapData
from byway.reports.result import Json, Rows
from byway.reports.trips import DrivenTrip
from byway.sim.model import Model
from byway.sim.parts import as_served
from byway.sim.resources import Resources
from byway.sim.roads.state import NetworkState


class MapLeg(NamedTuple):
    """A stretch of a trip between two nodes: a drive, or the service of one task."""

    start: str
    end: str
    roads: list[str]
    task: str | None = None  # that it serves


def legs_by_road(model: Model, routes: Rows) -> list[list[MapLeg]]:
    network, roads = model.network, NetworkState(model.network)
    nodes, index = network.node_ids, network.node_index
    first = {route["vehicle"]: route for route in reversed(routes)}
    last = {route["vehicle"]: route for route in routes}
    found = []
    for route in routes:
        vehicle = model.fleet[route["vehicle"]]
        start = vehicle.start if route is first[vehicle.id] else vehicle.depot
        end = roads.end_of(vehicle) if route is last[vehicle.id] else vehicle.depot
        legs = _straight_legs(route, nodes[start], None if end is None else nodes[end])
        records = {
            t["id"]: model.task_rows.record(as_served(model.tasks[t["id"]], t))
            for t in route["tasks"]
        }
        empty = Resources.initial(vehicle, model.cargo).after_depot(0.0)
        resources, _ = empty.after_loading(records.values())
        for leg in legs:
            if leg.task is None:
                path = resources.paths(roads).path(index[leg.start], index[leg.end])
                leg.roads.extend(network.road_ids[road] for road, _ in path)
            else:
                task = model.tasks[leg.task]
                resources, _ = resources.after_visit(0.0, records[task.id])
                leg.roads.extend(() if task.road is None else [network.road_ids[task.road]])
        found.append(legs)
    return found


def legs_of_trip(trip: DrivenTrip) -> list[MapLeg]:
    legs: list[MapLeg] = []
    for move in trip.moves:
        start, roads = move["from"], [move["road"]] if "road" in move else []
        if "task" not in move and legs and legs[-1].task is None:
            start, _, earlier, _ = legs.pop()
            roads = earlier + roads
        legs.append(MapLeg(start, move["to"], roads, move.get("task")))
    return legs


def legs_from_depot(depot: str, routes: Rows) -> list[list[MapLeg]]:
    """Return each trip as straight legs, for an instance, which has no roads."""
    return [_straight_legs(route, depot, depot) for route in routes]


def route_features(map_data: MapData, routes: Rows, legs: list[list[MapLeg]]) -> Iterator[Feature]:
    for number, (route, own) in enumerate(zip(routes, legs, strict=True), 1):
        lines = [map_data.polyline(leg.start, leg.end, leg.roads) for leg in own]
        tasks = [task["id"] for task in route["tasks"]]
        yield joined(lines) if lines else [], {"route": number, **route, "tasks": tasks}


def _straight_legs(route: Json, start: str, end: str | None) -> list[MapLeg]:
    legs, here = [], start
    for task in route["tasks"]:
        legs += [MapLeg(here, task["from"], []), MapLeg(task["from"], task["to"], [], task["id"])]
        here = task["to"]
    legs.append(MapLeg(here, end or here, []))
    return [leg for leg in legs if leg.task is not None or leg.start != leg.end]
