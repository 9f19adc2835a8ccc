"""Giving a node to every place that a scenario names by its coordinates."""

import logging
from collections.abc import Iterator, Sequence
from operator import le
from typing import NamedTuple

from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.fleet import size_of
from byway.scenarios.build.world.network import listed_nodes, point_network
from byway.scenarios.build.world.tasks import ListedTask
from byway.scenarios.geography.degrees import check_degrees, look_like_degrees
from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.reach import Traveller, describe_unreachable
from byway.scenarios.geography.snapping import MovedPlace, Snapped, looks_swapped, snap
from byway.scenarios.schema.events import TaskAddedTable
from byway.scenarios.schema.fuzzy import planned
from byway.scenarios.schema.scenario import ScenarioFile
from byway.scenarios.schema.world import NetworkTable, PointTable, TaskTable
from byway.sim.roads.geo import Point, great_circle
from byway.support.errors import InputError, located

FAR_KM = 0.2  # from the nearest usable road
MIRRORED_KM = 300
NAMED_IN_WARNING = 5
_SWAPPED = "latitude and longitude look swapped"


class NamedPoint(NamedTuple):
    """A place that the scenario gives by its coordinates."""

    where: str  # in the scenario, or in its table of stops
    name: str
    table: PointTable
    point: Point


def named_points(tables: ScenarioFile, tasks: Sequence[ListedTask]) -> list[NamedPoint]:
    def places() -> Iterator[tuple[str, str, PointTable | None]]:
        for number, depot in enumerate(tables.depots):
            yield f"depots[{number}]", depot.id, depot
        for number, fleet in enumerate(tables.fleet):
            for key in ("depot", "start", "end"):
                yield f"fleet[{number}].{key}", key, getattr(fleet, key)
        for number, facility in enumerate(tables.facilities):
            yield f"facilities[{number}]", facility.id, facility
        for where, task in tasks:
            yield where, task.id or "stop", task
        for number, event in enumerate(tables.events):
            if isinstance(event, TaskAddedTable):
                yield f"events[{number}].task", event.task.id or "stop", event.task

    return [NamedPoint(where, name, t, t.point) for where, name, t in places() if t and t.point]


def named_points_of(tasks: Sequence[ListedTask]) -> list[NamedPoint]:
    return [NamedPoint(where, t.id or "stop", t, t.point) for where, t in tasks if t.point]


def direct_network(table: NetworkTable, given: Sequence[NamedPoint]) -> NameResolver:
    """Return the names of a direct network of the listed nodes and a node for each other point."""
    points, geographic = listed_nodes(table)
    degrees = [each.point for each in given if each.table.lat is not None]
    geographic = geographic if points else bool(degrees) or (geographic and not given)
    known = next(iter([*points.values(), *degrees]), None)
    node_at, taken = {point: name for name, point in points.items()}, set(points)
    for where, name, place, point in given:
        with located(where):
            if place.lat is not None and not geographic:
                raise InputError("give every place lat and lon, or every place x and y")
            if place.lat is None and geographic and known:
                check_degrees(point, known)
            if geographic and points and is_mirrored(next(iter(points.values())), point):
                raise InputError(f"{_SWAPPED}, here or at {next(iter(points))!r}")
        if point not in node_at:
            node_at[point] = fresh_id(name, taken)
            points[node_at[point]] = point
    if not geographic and look_like_degrees(points.values()):
        logging.getLogger("byway").warning(
            "x and y look like degrees, but were read as a plane; "
            "for distances in kilometres, give the depot as lat and lon"
        )
    names = NameResolver(point_network(table, points, geographic))
    names.nodes_at = {point: names.node(name) for point, name in node_at.items()}
    return names


def snap_to_roads(
    names: NameResolver,
    given: Sequence[NamedPoint],
    depot: str | None,
    tables: ScenarioFile | None = None,
) -> None:
    """Split roads in `names` to make a node for each point. `depot` is the first depot's node.

    The fleets of `tables` decide which roads will do; without them, any that a car can drive.
    """
    network, points = names.network, [each.point for each in given]
    for where, _, place, _ in given:
        with located(where):
            if network.direct or names.tasks:
                raise InputError("on this network, give places as nodes")
            if looks_swapped(network, names.point(place)):
                swapped = _SWAPPED if network.geographic else "x and y look swapped"
                raise InputError(f"{swapped}: the place is on the map only the other way round")
    with located("fleet[0].depot"):
        home = None if depot is None else names.node(depot)
    travellers = _travellers(names, tables, home) if tables else []
    users = _carriers(tables, travellers, given) | _users(tables, travellers) if tables else {}
    travellers = travellers or [Traveller(depot=home)]
    snapped = snap(network, points, travellers, users)
    names.use_split(snapped.network)
    names.nodes_at = dict(zip(points, snapped.nodes, strict=True))

    warn = logging.getLogger("byway").warning
    if home is None and given:
        home = snapped.nodes[0]
    if names.is_map and home is not None:
        based = (t._replace(depot=home) if t.depot is None else t for t in travellers)
        if warning := describe_unreachable(names.network, based):
            warn("%s", warning)
    names.moved = _far_from_roads(snapped, given)
    for moved in names.moved[:NAMED_IN_WARNING]:
        name = f"{moved.name} " if moved.name else ""
        distance = f"{moved.distance:.2f}{' km' * network.geographic}"
        warn(
            "%s: %sis %s from the nearest usable road, and is put there",
            moved.where,
            name,
            distance,
        )
    if len(names.moved) > NAMED_IN_WARNING:
        warn("%d more places are far from a usable road", len(names.moved) - NAMED_IN_WARNING)


def _travellers(names: NameResolver, tables: ScenarioFile, home: int | None) -> list[Traveller]:
    """Return one for each fleet. One whose depot has no node as yet sets out from `home`."""
    nodes = {depot.id: depot.node for depot in tables.depots}
    travellers = []
    for fleet in tables.fleet:
        own = (fleet.depot and fleet.depot.node) or ""
        depot = names.network.node_index.get(nodes.get(own, own) or "", home)
        travellers.append(Traveller(size_of(fleet), depot))
    return travellers


def _users(
    tables: ScenarioFile, travellers: Sequence[Traveller]
) -> dict[Point, frozenset[Traveller]]:
    """Return who must reach the point of each depot and facility, and each fleet's own places."""
    users = {table.point: frozenset(travellers) for table in tables.depots if table.point}
    for fleet, traveller in zip(tables.fleet, travellers, strict=True):
        facilities = (each for each in tables.facilities if each.id in (fleet.facilities or ()))
        for place in (fleet.depot, fleet.start, fleet.end, *facilities):
            if place and place.point:
                users[place.point] = users.get(place.point, frozenset()) | {traveller}
    return users


def _carriers(
    tables: ScenarioFile, travellers: Sequence[Traveller], given: Sequence[NamedPoint]
) -> dict[Point, frozenset[Traveller]]:
    """Return who must reach the point of each task that is too much for some of the fleets."""
    users: dict[Point, frozenset[Traveller]] = {}
    for _, _, task, point in given if len(set(travellers)) > 1 else ():
        if isinstance(task, TaskTable) and not task.split:
            loads = [*map(planned, task.demand or ())], task.pickup or ()
            able = frozenset(
                traveller
                for fleet, traveller in zip(tables.fleet, travellers, strict=True)
                if all(all(map(le, load, fleet.capacity or ())) for load in loads)
            )
            if able != set(travellers):
                users[point] = users.get(point, frozenset()) | able
    return users


def _far_from_roads(snapped: Snapped, given: Sequence[NamedPoint]) -> list[MovedPlace]:
    """Return the places that snapping moved a long way, the furthest first."""
    network = snapped.network
    limit = FAR_KM if network.geographic else _planar_limit(network.coordinates or ())
    far = [
        row for row in zip(snapped.distances, snapped.nodes, given, strict=True) if row[0] > limit
    ]
    streets = network.streets_at if far else {}
    unit = "km" if network.geographic else None
    return [
        MovedPlace(
            each.name, each.where, round(distance, 3), unit, next(iter(streets.get(node, ())), None)
        )
        for distance, node, each in sorted(far, key=lambda row: -row[0])
    ]


def _planar_limit(points: Sequence[Point]) -> float:
    """Return the distance that counts as far in an unknown unit: a twentieth of the width."""
    return max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0) / 20


def is_mirrored(first: Point, point: Point) -> bool:
    """Whether `point` is far from `first`, but would be near with its coordinates swapped."""
    as_given = float(great_circle(first, point))
    return as_given > MIRRORED_KM and float(great_circle(first, point[::-1])) < as_given / 10
