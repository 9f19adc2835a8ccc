"""The network under a log: a map, or straight lines between its stops."""

from dataclasses import replace
from math import dist
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from byway.events.task import Task
from byway.scenarios.build.names import NameResolver
from byway.scenarios.build.world.network import USUAL_SPEED, point_network
from byway.scenarios.build.world.places import Spot, is_mirrored, put_on_roads
from byway.scenarios.geography.snapping import central_node
from byway.scenarios.load import read_network
from byway.scenarios.readers.coordinates import coordinate, on_earth
from byway.scenarios.readers.logs.log import ON_ROADS, Log, LogRow, Place, point_of
from byway.scenarios.replay.logged.days import LoggedDay
from byway.scenarios.schema.world import NetworkTable, PointTable, RoadsTable
from byway.sim.roads.geo import Point, great_circle
from byway.sim.roads.network import Network
from byway.support.errors import InputError, located

OFF_THE_MAP = 2.0  # kilometres beyond its outermost junctions


class LogNetwork:
    """`table` is the network as a scenario writes it."""

    def __init__(self, log: Log, map_file: Path | None, detour: float | None) -> None:
        self.map: NameResolver | None = None
        self.table: dict[str, Any] = {"direct": True, "detour": detour or 1.0, "speed": USUAL_SPEED}
        if map_file is not None:
            # A GeoJSON map is likely to call its roads' ids what the log does.
            is_json = map_file.suffix.lower().endswith("json")
            id_property = log.columns.get("road") if is_json else None
            self.map = read_network(map_file, id_property)
            self.table = {"file": str(map_file.absolute()), "id_property": id_property}
            if self.map.tasks:
                raise InputError(f"{map_file}: has tasks of its own; give a map")
        elif not any(point_of(entry.place) for entry in log.entries):
            raise InputError("its places are nodes or roads, so it needs a --network")

    def settle_places(self, log: Log) -> None:
        """Keep one of each row's ways of giving its place, or leave the row out."""
        points = [point for entry in log.entries if (point := point_of(entry.place))]
        middle = (median(x for x, _ in points), median(y for _, y in points)) if points else None
        axes = next(([*_coordinates(e.place)] for e in log.entries if point_of(e.place)), [])
        settled: list[LogRow] = []
        reasons: dict[LogRow, str] = {}
        for entry in log.entries:
            try:
                place = entry.place and self._settled(entry, axes, middle)
            except InputError as error:
                place, reasons[entry] = entry.place, str(error)
            settled.append(entry if place == entry.place else replace(entry, place=place))
        log.entries = settled
        log.leave_out(reasons)

    def _settled(self, entry: LogRow, axes: list[str], middle: Point | None) -> Place:
        place = _on_map(entry.place, self.map) if self.map else _in_open(entry, axes)
        if "lat" in place and middle and is_mirrored(middle, (place["lon"], place["lat"])):
            raise InputError("its latitude and longitude look swapped")
        return place

    def place_called(self, text: str, log: Log) -> Place:
        """A node, or coordinates as the log has them: latitude or x first."""
        with located("depot"):
            if self.map and ("," not in text or text in self.map.network.node_index):
                return {"node": self.map.network.node_ids[self.map.node(text)]}
            if text.count(",") != 1:
                raise InputError(f"must be two coordinates, as in 51.5,-0.1, not {text!r}")
            is_planar = (
                not self.map.network.geographic
                if self.map
                else any("x" in e.place for e in log.entries)
            )
            keys = ("x", "y") if is_planar else ("lat", "lon")
            place = {
                key: coordinate(part, key) for key, part in zip(keys, text.split(","), strict=True)
            }
            if not is_planar:
                near = next(filter(None, (point_of(entry.place) for entry in log.entries)), None)
                point = on_earth(place["lon"], place["lat"])
                if near and is_mirrored(near, point):
                    raise InputError("its latitude and longitude look swapped")
            return place

    def centre(self, day: LoggedDay) -> Place:
        """For a depot that nobody has stated."""
        if self.map:
            return {"node": self.map.network.node_ids[central_node(self.map.network)]}
        places = [entry.place for entry in day.entries if entry.place]
        return {key: median(place[key] for place in places) for key in places[0]}

    def lay_out(self, day: LoggedDay, depot: Place) -> NameResolver:
        """With a node for each of the day's points, as in its scenario. `depot` is the first."""
        entries = day.entries
        points = {point: e for e in reversed(entries) if (point := point_of(e.place))}
        if self.map is None:
            named = {str(number): point for number, point in enumerate(points)}
            table = NetworkTable(**self.table)
            setting = NameResolver(point_network(table, named, "lat" in entries[0].place))
            setting.nodes_at = {point: number for number, point in enumerate(points)}
            return setting
        if point := point_of(depot):
            points.setdefault(point, LogRow(line=0, kind="depot", place=depot))
        spots = [
            Spot(f"row {e.line}" if e.line else "depot", "", PointTable(**e.place), point)
            for point, e in points.items()
        ]
        setting = NameResolver(self.map.network, is_map=self.map.is_map)
        put_on_roads(setting, spots, depot.get("node"))
        return setting


def tasks_of(setting: NameResolver, entry: LogRow) -> list[Task]:
    """One, unless it is on a road that the map has in several parts."""
    network, name = setting.network, entry.id or ""
    if "road" not in entry.place:
        point = point_of(entry.place)
        node = setting.nodes_at[point] if point else setting.node(entry.place["node"])
        return [network.task_at_node(name, node, ())]
    roads = setting.parts_of(entry.place["road"])
    return [
        network.task_on_road(f"{name}, part {number}" if len(roads) > 1 else name, road, ())
        for number, road in enumerate(roads, 1)
    ]


def _on_map(place: Place, setting: NameResolver) -> Place:
    if place.get("node") in setting.network.node_index:
        return {"node": place["node"]}
    if "road" in place and setting.parts_of(place["road"]):
        return {"road": place["road"]}
    if "street" in place:
        setting.roads(RoadsTable(street=place["street"]))
        return {"street": place["street"]}
    if point := _coordinates(place):
        if _kilometres_off(setting.network, setting.point(PointTable(**point))) > OFF_THE_MAP:
            raise InputError("is off the map")
        return point
    raise InputError("its {} {!r} is not on the map".format(*next(iter(place.items()))))


def _coordinates(place: Place) -> Place:
    axes = ("lon", "lat") if "lat" in place else ("x", "y")
    return {key: value for key, value in place.items() if key in axes}


def _kilometres_off(network: Network, point: Point) -> float:
    nearest = np.clip(point, *network.bounds)
    return float(great_circle(point, nearest)) if network.geographic else dist(point, nearest)


def _in_open(entry: LogRow, axes: list[str]) -> Place:
    if entry.kind in ON_ROADS:
        raise InputError("is about a road, and there is no --network")
    if not entry.place.keys() >= set(axes):
        raise InputError(f"has no {' and '.join(axes)}, and there is no --network")
    return {key: entry.place[key] for key in axes}
