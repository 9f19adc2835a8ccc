"""Giving a node to every place that a scenario names by its coordinates."""

import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.network import listed_nodes, point_network
from byway.scenarios.build.world.tasks import Listed
from byway.scenarios.geography.components import describe_pieces
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.snapping import looks_swapped, snap
from byway.scenarios.schema.events import TaskAddedTable
from byway.scenarios.schema.scenario import ScenarioFile
from byway.scenarios.schema.world import NetworkTable, PointTable
from byway.sim.roads.geo import Point, great_circle
from byway.support.errors import InputError, located

FAR_KM = 0.2  # from the nearest usable road
ANOTHER_LAND_KM = 300
NAMED_IN_WARNING = 5
_SWAPPED = "latitude and longitude look swapped"


class Spot(NamedTuple):
    where: str  # in the scenario, or in its table of stops
    name: str
    table: PointTable
    point: Point


def spots_of(tables: ScenarioFile, tasks: Sequence[Listed]) -> list[Spot]:
    def places() -> Iterator[tuple[str, str, PointTable | None]]:
        for number, depot in enumerate(tables.depots):
            yield f"depots[{number}]", depot.id, depot
        for number, fleet in enumerate(tables.fleet):
            for key in ("depot", "start", "end"):
                yield f"fleet[{number}].{key}", key, getattr(fleet, key)
        for where, task in tasks:
            yield where, task.id or "stop", task
        for number, event in enumerate(tables.events):
            if isinstance(event, TaskAddedTable):
                yield f"events[{number}].task", event.task.id or "stop", event.task

    return [Spot(where, name, t, t.point) for where, name, t in places() if t and t.point]


def setting_of_points(table: NetworkTable, spots: Sequence[Spot]) -> NameResolver:
    """A direct network, whose nodes are those listed and one for each other point."""
    points, geographic = listed_nodes(table)
    geographic = geographic if points or not spots else spots[0].table.lat is not None
    node_at, taken = {point: name for name, point in points.items()}, set(points)
    for spot in spots:
        with located(spot.where):
            if geographic != (spot.table.lat is not None):
                raise InputError("give every place lat and lon, or every place x and y")
            if geographic and points and is_mirrored(next(iter(points.values())), spot.point):
                raise InputError(f"{_SWAPPED}, here or at {next(iter(points))!r}")
        if spot.point not in node_at:
            node_at[spot.point] = fresh_id(spot.name, taken)
            points[node_at[spot.point]] = spot.point
    setting = NameResolver(point_network(table, points, geographic))
    setting.nodes_at = {point: setting.node(name) for point, name in node_at.items()}
    return setting


def put_on_roads(setting: NameResolver, spots: Sequence[Spot], depot: str | None) -> None:
    """`depot` is the first one's node, if it is given as such."""
    network = setting.network
    for spot in spots:
        with located(spot.where):
            if network.direct or setting.tasks:
                raise InputError("on this network, give places as nodes")
            if looks_swapped(network, setting.point(spot.table)):
                swapped = _SWAPPED if network.geographic else "x and y look swapped"
                raise InputError(f"{swapped}: the place is off the map, and its mirror is on it")
    with located("fleet[0].depot"):
        home = None if depot is None else setting.node(depot)
    snapped = snap(network, [spot.point for spot in spots], home)
    setting.network = snapped.network
    setting.nodes_at = {spot.point: node for spot, node in zip(spots, snapped.nodes, strict=True)}
    for road, parts in snapped.parts.items():
        setting.road_aliases[road] = [snapped.network.road_index[part] for part in parts]
        if factors := setting.fuzzy.roads.get(road):
            setting.fuzzy.roads |= dict.fromkeys(parts, factors)

    log = logging.getLogger("byway")
    if home is None and spots:
        home = snapped.nodes[0]
    if setting.is_map and home is not None and (pieces := describe_pieces(setting.network, home)):
        log.warning("%s", pieces)
    limit = FAR_KM if network.geographic else _planar_limit(network.coordinates or ())
    far = sorted(
        ((km, s.where) for km, s in zip(snapped.distances, spots, strict=True) if km > limit),
        reverse=True,
    )
    for distance, where in far[:NAMED_IN_WARNING]:
        unit = " km" * network.geographic
        log.warning(
            "%s: is %.2f%s from the nearest usable road, and is put there", where, distance, unit
        )
    if len(far) > NAMED_IN_WARNING:
        log.warning("%d more places are far from a usable road", len(far) - NAMED_IN_WARNING)


def _planar_limit(points: Sequence[Point]) -> float:
    """The unit is unknown, so far is a twentieth of the network's width."""
    return max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0) / 20


def is_mirrored(first: Point, point: Point) -> bool:
    """Whether `point` is far from `first`, but would be near with its coordinates swapped."""
    as_given = float(great_circle(first, point))
    return as_given > ANOTHER_LAND_KM and float(great_circle(first, point[::-1])) < as_given / 10
