"""The roads that a plan's routes take."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from byway.reports.maps.atlas import Atlas
from byway.reports.maps.geojson import Feature, joined
from byway.sim.hold import Hold
from byway.sim.model import Model
from byway.sim.roads.roads import Roads

Route = Mapping[str, Any]  # as a solution's summary has it


class Leg(NamedTuple):
    start: str
    end: str
    roads: list[str]
    task: str | None = None  # that it serves


def legs_by_road(model: Model, routes: Sequence[Route]) -> list[list[Leg]]:
    network, roads = model.network, Roads(model.network)
    nodes, index = network.node_ids, network.node_index
    first = {route["vehicle"]: route for route in reversed(routes)}
    last = {route["vehicle"]: route for route in routes}
    found = []
    for route in routes:
        vehicle = model.fleet[route["vehicle"]]
        start = vehicle.start if route is first[vehicle.id] else vehicle.depot
        end = roads.end_of(vehicle) if route is last[vehicle.id] else vehicle.depot
        legs = _straight_legs(route, nodes[start], None if end is None else nodes[end])
        hold = Hold.for_trip(model.cargo, vehicle, (model.tasks[t["id"]] for t in route["tasks"]))
        for leg in legs:
            if leg.task is None:
                paths = roads.paths(vehicle.profile).laden(vehicle.haulage(hold.load))
                path = paths.path(index[leg.start], index[leg.end])
                leg.roads.extend(network.road_ids[road] for road, _ in path)
            else:
                task = model.tasks[leg.task]
                hold = hold.after(task) or hold
                leg.roads.extend(() if task.road is None else [network.road_ids[task.road]])
        found.append(legs)
    return found


def legs_from_depot(depot: str, routes: Sequence[Route]) -> list[list[Leg]]:
    """For an instance, which has no roads."""
    return [_straight_legs(route, depot, depot) for route in routes]


def route_features(
    atlas: Atlas, routes: Sequence[Route], legs: Sequence[Sequence[Leg]]
) -> Iterator[Feature]:
    for number, (route, own) in enumerate(zip(routes, legs, strict=True), 1):
        lines = [atlas.course(leg.start, leg.end, leg.roads) for leg in own]
        tasks = [task["id"] for task in route["tasks"]]
        yield joined(lines) if lines else [], {"route": number, **route, "tasks": tasks}


def _straight_legs(route: Route, start: str, end: str | None) -> list[Leg]:
    legs, here = [], start
    for task in route["tasks"]:
        legs += [Leg(here, task["from"], []), Leg(task["from"], task["to"], [], task["id"])]
        here = task["to"]
    legs.append(Leg(here, end or here, []))
    return [leg for leg in legs if leg.task is not None or leg.start != leg.end]
