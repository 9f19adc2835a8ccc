"""Building a network from the roads or points that a scenario lists."""

from collections.abc import Mapping
from math import inf

import numpy as np

from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.fuzzy import fuzzy_factors, planned
from byway.scenarios.schema.world import NetworkTable, RoadTable
from byway.sim.roads.geo import Point, great_circle
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.restrictions import NO_LIMITS, Size
from byway.support.arrays import Floats, Ints
from byway.support.errors import InputError, located, unknown

DEFAULT_SPEED = 30.0  # km/h, between points given by latitude and longitude


def build_network(table: NetworkTable) -> Network:
    coordinates, geographic = listed_nodes(table)
    roads: dict[str, Road] = {}
    for number, road in enumerate(map(_road, table.roads or ())):
        with located(f"network.roads[{number}]"):
            if road.id in roads:
                raise InputError(f"duplicate road id {road.id!r}")
            for end in (road.start, road.end):
                if coordinates and end not in coordinates:
                    raise unknown("node", end, coordinates)
        roads[road.id] = road
    return Network(
        roads.values(), coordinates, coordinates, geographic=geographic, direct=table.direct
    )


def listed_network(table: NetworkTable) -> NameResolver:
    """Return the names of the roads that a table lists, with their fuzzy figures."""
    names = NameResolver(build_network(table))
    for name, road in zip(names.network.road_ids, table.roads or (), strict=True):
        if any(factors := fuzzy_factors(road.cost, road.cost if road.time is None else road.time)):
            names.fuzzy.roads[name] = factors
    return names


def listed_nodes(table: NetworkTable) -> tuple[dict[str, Point], bool]:
    """Return the listed nodes' coordinates, and whether they are longitude and latitude."""
    nodes = table.nodes or []
    geographic = any(node.lat is not None for node in nodes)
    coordinates: dict[str, Point] = {}
    for number, node in enumerate(nodes):
        with located(f"network.nodes[{number}]"):
            if node.id in coordinates:
                raise InputError(f"duplicate node id {node.id!r}")
            if node.point is None or geographic != (node.lat is not None):
                raise InputError("give every node lat and lon, or every node x and y")
        coordinates[node.id] = node.point
    return coordinates, geographic


def point_network(table: NetworkTable, points: Mapping[str, Point], geographic: bool) -> Network:
    places, detour = np.array(list(points.values())).reshape(-1, 2), table.detour or 1.0

    def lengths(starts: Ints, ends: Ints) -> Floats:
        here, there = places[starts], places[ends]
        if geographic:
            return detour * great_circle(here, there)
        return np.asarray(detour * np.linalg.norm(there - here, axis=-1))

    speed = table.speed or (DEFAULT_SPEED if geographic else 60.0)
    return PointNetwork(list(points), lengths, points, pace=60 / speed, geographic=geographic)


def _road(table: RoadTable) -> Road:
    limits = Size(*(getattr(table, f"max_{key}") or inf for key in Size._fields))
    return Road(
        id=table.id or f"{table.start}-{table.end}",
        start=table.start,
        end=table.end,
        cost=planned(table.cost),
        time=planned(table.cost if table.time is None else table.time),
        length=planned(table.cost) if table.length is None else table.length,
        oneway=table.oneway,
        kind=table.kind,
        name=table.name,
        limits=NO_LIMITS if limits == NO_LIMITS else limits,
    )
