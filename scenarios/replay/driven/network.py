"""The network under a log: a map, or straight lines between its stops."""

from dataclasses import replace
from math import dist
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from byway.events.task import Task
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.network import DEFAULT_SPEED, point_network
from byway.scenarios.build.world.places import NamedPoint, is_mirrored, snap_to_roads
from byway.scenarios.build.world.turns import drop_restrictions
from byway.scenarios.geography.snapping import central_node
from byway.scenarios.load import read_network
from byway.scenarios.readers.coordinates import on_earth
from byway.scenarios.readers.logs.location import Location, coordinates_of, point_of
from byway.scenarios.readers.logs.log import ON_ROADS, Log, LogRow
from byway.scenarios.readers.values import finite_number
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.schema.world import NetworkTable, PointTable, RoadsTable
from byway.sim.roads.geo import Point, great_circle
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located

OFF_THE_MAP = 2.0  # kilometres beyond its outermost junctions


class LogNetwork:
    """The map or straight lines that a log is replayed on. `table` is its scenario table."""

    def __init__(self, log: Log, map_file: Path | None, detour: float | None) -> None:
        self.map: NameResolver | None = None
        self.table: dict[str, Any] = {
            "direct": True,
            "detour": detour or 1.0,
            "speed": DEFAULT_SPEED,
        }
        if map_file is not None:
            # A GeoJSON map is likely to call its roads' ids what the log does.
            is_json = map_file.suffix.lower().endswith("json")
            id_property = log.columns.get("road") if is_json else None
            self.map = read_network(map_file, id_property)
            self.table = {"file": str(map_file.absolute()), "id_property": id_property}
            # The vehicles did get to their stops, whatever the map forbids. Policies are compared
            # with that day, so they drive by the same rules.
            if drop_restrictions(self.map):
                self.table["restrictions"] = False
            if self.map.tasks:
                raise InputError(f"{map_file}: has tasks of its own; give a map")
        elif not any(point_of(row.location) for row in log.rows):
            raise InputError("its places are nodes or roads, so it needs a --network")

    def resolve_locations(self, log: Log) -> None:
        """Replace each row by a copy with just one form of its location, or leave it out."""
        points = [point for row in log.rows if (point := point_of(row.location))]
        centre = (median(x for x, _ in points), median(y for _, y in points)) if points else None
        axes = list(next(filter(None, (coordinates_of(row.location) for row in log.rows)), ()))
        reasons: dict[LogRow, str] = {}
        for index, row in enumerate(log.rows):
            try:
                if row.location and (kept := self._resolve(row, axes, centre)) != row.location:
                    log.rows[index] = replace(row, location=kept)
            except InputError as error:
                reasons[row] = str(error)
        log.leave_out(reasons)

    def _resolve(self, row: LogRow, axes: list[str], centre: Point | None) -> Location:
        location = _on_map(row.location, self.map) if self.map else _without_map(row, axes)
        if "lat" in location and centre and is_mirrored(centre, (location["lon"], location["lat"])):
            raise InputError("its latitude and longitude look swapped")
        return location

    def parse_depot(self, text: str, log: Log) -> Location:
        """Return the location in `text`: a node, or two coordinates with latitude or x first."""
        with located("depot"):
            if self.map and ("," not in text or text in self.map.network.node_index):
                return {"node": self.map.network.node_ids[self.map.node(text)]}
            if text.count(",") != 1:
                raise InputError(f"must be two coordinates, as in 51.5,-0.1, not {text!r}")
            has_xy = any("x" in row.location for row in log.rows)
            is_planar = not self.map.network.geographic if self.map else has_xy
            parts = zip(("x", "y") if is_planar else ("lat", "lon"), text.split(","), strict=True)
            location = {key: finite_number(part, key) for key, part in parts}
            if not is_planar:
                near = next(filter(None, (point_of(row.location) for row in log.rows)), None)
                point = on_earth(location["lon"], location["lat"])
                if near and is_mirrored(near, point):
                    raise InputError("its latitude and longitude look swapped")
            return location

    def centre(self, day: LoggedDay) -> Location:
        """Return a central location, for a depot that is not stated."""
        if self.map:
            return {"node": self.map.network.node_ids[central_node(self.map.network)]}
        locations = [row.location for row in day.rows if row.location]
        return {key: median(location[key] for location in locations) for key in locations[0]}

    def for_day(self, day: LoggedDay, depot: Location) -> NameResolver:
        """Return the network with a node for each of the day's points, and for `depot`."""
        points = {point: e for e in reversed(day.rows) if (point := point_of(e.location))}
        if self.map is None:
            named = {str(number): point for number, point in enumerate(points)}
            table = NetworkTable(**self.table)
            resolver = NameResolver(point_network(table, named, "lat" in day.rows[0].location))
            resolver.nodes_at = {point: number for number, point in enumerate(points)}
            return resolver
        if point := point_of(depot):
            points.setdefault(point, LogRow(line=0, kind="depot", location=depot))
        spots = [
            NamedPoint(where, e.id or "", PointTable(**e.location), point)
            for point, e in points.items()
            for where in [f"row {e.line}" if e.line else "depot"]
        ]
        resolver = NameResolver(self.map.network, is_map=self.map.is_map)
        snap_to_roads(resolver, spots, depot.get("node"))
        return resolver


def tasks_of(resolver: NameResolver, row: LogRow) -> list[Task]:
    """Return a row's task, or several if it is on a road that the map has in parts."""
    network, name = resolver.network, row.id or ""
    if "road" not in row.location:
        point = point_of(row.location)
        node = resolver.nodes_at[point] if point else resolver.node(row.location["node"])
        return [network.task_at_node(name, node, ())]
    roads = resolver.parts_of(row.location["road"])
    return [
        network.task_on_road(f"{name}, part {number}" if len(roads) > 1 else name, road, ())
        for number, road in enumerate(roads, 1)
    ]


def _on_map(location: Location, resolver: NameResolver) -> Location:
    if location.get("node") in resolver.network.node_index:
        return {"node": location["node"]}
    if "road" in location and resolver.parts_of(location["road"]):
        return {"road": location["road"]}
    if "street" in location:
        resolver.roads(RoadsTable(street=location["street"]))
        return {"street": location["street"]}
    if point := coordinates_of(location):
        if _kilometres_off(resolver.network, resolver.point(PointTable(**point))) > OFF_THE_MAP:
            raise InputError("is off the map")
        return point
    raise InputError("its {} {!r} is not on the map".format(*next(iter(location.items()))))


def _kilometres_off(network: Network, point: Point) -> float:
    nearest = np.clip(point, *network.bounds)
    return float(great_circle(point, nearest)) if network.geographic else dist(point, nearest)


def _without_map(row: LogRow, axes: list[str]) -> Location:
    if row.kind in ON_ROADS:
        raise InputError("is about a road, and there is no --network")
    if not row.location.keys() >= set(axes):
        raise InputError(f"has no {' and '.join(axes)}, and there is no --network")
    return {key: row.location[key] for key in axes}
