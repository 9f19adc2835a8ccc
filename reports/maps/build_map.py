"""Building a result's map data from a model, a network, an instance or a trace."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.maps.layout import lay_out_points, lay_out_roads
from byway.reports.maps.map_data import MapData, MapRoad, Site
from byway.sim.model import Model
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.state import LiveNetwork
from byway.solvers.instance import Instance
from byway.support.arrays import Floats

_ROAD_EVENTS = ("road_closed", "road_opened", "traffic", "task_added")
_DEGREE_DIGITS = 6  # a tenth of a metre


def map_of_model(model: Model, trace: Sequence[Record], extra_roads: Iterable[str]) -> MapData:
    """Return the map with its tasks, sites and tows. `extra_roads` are kept on a point network."""
    network, nodes = model.network, model.network.node_ids
    tasks = {
        name: Site(nodes[t.start], None) if t.road is None else Site(None, network.road_ids[t.road])
        for name, t in model.tasks.items()
    }
    affected = (record.get("road") for record in trace if record["type"] in _ROAD_EVENTS)
    named = filter(None, (*affected, *(site.road for site in tasks.values()), *extra_roads))
    fleet_and_tasks = {
        "tasks": tasks,
        "depots": list(dict.fromkeys(nodes[vehicle.depot] for vehicle in model.fleet.values())),
        "facilities": {facility.id: nodes[facility.node] for facility in model.facilities},
        "starts": {name: nodes[vehicle.start] for name, vehicle in model.fleet.items()},
        "tows": list(_tows(model, trace)),
    }
    return map_of_network(network, named).model_copy(update=fleet_and_tasks)


def map_of_network(network: Network, named: Iterable[str] = ()) -> MapData:
    """Return a network's map. A point network joins every pair, so only `named` roads are kept."""
    shown: Iterable[Road] = network.roads
    if network.direct:
        shown = [network.roads[network.road_index[name]] for name in dict.fromkeys(named)]
    points = _rounded(network, network.coordinates or _layout(network))
    bends = {road.id: _rounded(network, road.geometry[1:-1]) for road in shown}
    kind = "geographic" if network.geographic else "planar"
    return MapData(
        coordinates=kind if network.coordinates else "schematic",
        credit=network.credit,
        nodes=dict(zip(network.node_ids, points, strict=True)),
        roads={road.id: MapRoad(road.start, road.end, road.name, bends[road.id]) for road in shown},
        direct=network.direct,
    )


def map_of_instance(instance: Instance) -> MapData:
    """Return a schematic map of an instance's places, laid out from its cost matrix."""
    cost, ids = instance.cost, instance.place_ids
    layout = lay_out_points(len(ids), lambda place: np.minimum(cost[place], cost[:, place]))
    nodes, depots = dict(zip(ids, _scaled(layout), strict=True)), [ids[instance.depot]]
    return MapData(coordinates="schematic", nodes=nodes, roads={}, direct=True, depots=depots)


def map_of_trace(trace: Sequence[Record]) -> MapData:
    """Return a schematic map of the roads that were driven, from the trace alone."""
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    driven = {move["road"]: move for move in moves if "road" in move}
    named = [end for move in moves for end in (move["from"], move["to"])]
    named += [record["node"] for record in trace if "node" in record]
    index = {node: number for number, node in enumerate(dict.fromkeys(named))}
    ends = [(index[move["from"]], index[move["to"]]) for move in driven.values()]
    layout = lay_out_roads(len(index), ends, [move["cost"] for move in driven.values()])
    starts = {move["vehicle"]: move["from"] for move in reversed(moves)}
    return MapData(
        coordinates="schematic",
        nodes=dict(zip(index, _scaled(layout), strict=True)),
        roads={name: MapRoad(move["from"], move["to"], None, []) for name, move in driven.items()},
        tasks={
            move["task"]: Site(None, move["road"]) if "road" in move else Site(move["to"], None)
            for move in moves
            if move["type"] == "serve"
        },
        depots=sorted(set(starts.values())),
        facilities=_facilities_called_at(trace),
        starts=starts,
    )


def _facilities_called_at(trace: Sequence[Record]) -> dict[str, str]:
    return {record["facility"]: record["node"] for record in trace if record["type"] == "facility"}


def _layout(network: Network) -> list[Point]:
    count = len(network.node_ids)
    if not isinstance(network, PointNetwork):
        lengths = [road.length for road in network.roads]
        return _scaled(lay_out_roads(count, network.road_ends, lengths))
    every = np.arange(count)
    return _scaled(lay_out_points(count, lambda node: network.measures(every[[node]], every)[2]))


def _scaled(layout: Floats) -> list[Point]:
    size = np.abs(layout).max(initial=0) or 1.0
    return [(x, y) for x, y in (layout * 1000 / size).round(2).tolist()]


def _rounded(network: Network, points: Sequence[Point]) -> list[Point]:
    if not network.geographic:
        return list(points)
    return [(round(x, _DEGREE_DIGITS), round(y, _DEGREE_DIGITS)) for x, y in points]


def _tows(model: Model, trace: Sequence[Record]) -> Iterator[list[str]]:
    """Yield the roads of each tow: the cheapest path that was open when it began."""
    network = model.network
    for tow in (record for record in trace if record["type"] == "tow"):
        roads = LiveNetwork(network)
        for record in (record for record in trace if record["t"] <= tow["start"]):
            if record["type"] == "traffic":
                roads.set_factor(network.road_index[record["road"]], record["factor"])
            elif record["type"] in ("road_closed", "road_opened"):
                is_closed = record["type"] == "road_closed"
                roads.set_closed(network.road_index[record["road"]], is_closed)
        paths = roads.paths(model.fleet[tow["vehicle"]].profile)
        path = paths.path(network.node_index[tow["from"]], network.node_index[tow["to"]])
        yield [network.road_ids[road] for road, _ in path]
