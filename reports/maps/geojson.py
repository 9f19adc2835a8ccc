"""Routes and events as GeoJSON."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import EVENT_TYPES
from byway.reports.maps.map_data import MapData, Site
from byway.reports.result import Json
from byway.reports.trips import trips_of
from byway.sim.roads.geo import Point

Feature = tuple[Sequence[Point], Json]


def collection(map_data: MapData, features: Iterable[Feature]) -> str:
    """Return a FeatureCollection as text. A schematic map's features have no geometry."""
    is_real = map_data.coordinates != "schematic"
    about = {"coordinate_system": map_data.coordinates if is_real else None}
    listed = [
        {"type": "Feature", "geometry": _geometry(line) if is_real else None, "properties": fields}
        for line, fields in features
    ]
    whole = {"type": "FeatureCollection", **about, "credit": map_data.credit, "features": listed}
    return json.dumps(whole, allow_nan=False, separators=(",", ":")) + "\n"


def trips(map_data: MapData, trace: Sequence[Record]) -> Iterator[Feature]:
    """Yield each trip as it was driven. A tow is a trip of its own."""
    lines = lines_of_moves(map_data, trace)
    for vehicle, own in trips_of(trace).items():
        for number, trip in enumerate(own, 1):
            moves = trip.moves
            properties = {
                "vehicle": vehicle,
                "trip": number,
                "towed": trip.is_tow,
                "start": moves[0]["start"],
                "end": moves[-1]["t"],
                "cost": trip.cost,
                "tasks": trip.tasks,
                **trip.halts,
            }
            yield joined([lines[id(move)] for move in moves]), properties


def lines_of_moves(map_data: MapData, trace: Sequence[Record]) -> dict[int, list[Point]]:
    """Return the polyline of each move, by the `id` of its record."""
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    return {
        id(move): map_data.polyline(move["from"], move["to"], roads)
        for move, roads in zip(moves, map_data.roads_of_moves(moves), strict=True)
    }


def events(map_data: MapData, trace: Sequence[Record]) -> Iterator[Feature]:
    """Yield each event at its road, task or facility, and a breakdown where the vehicle stops."""
    sites = map_data.sites(trace)
    for record in (record for record in trace if record["type"] in EVENT_TYPES):
        site = site_of_event(map_data, trace, record, sites)
        street = site and map_data.street(site.road)
        yield map_data.shape(site) if site else [], record | ({"street": street} if street else {})


def site_of_event(
    map_data: MapData, trace: Sequence[Record], event: Record, sites: Mapping[str, Site]
) -> Site | None:
    if "facility" in event:
        node = map_data.facilities.get(event["facility"])
        return None if node is None else Site(node, None)
    if event["type"] != "breakdown":
        return sites.get(event["task"]) if "task" in event else Site.of(event)
    node = map_data.starts.get(event["vehicle"])
    for move in trace:
        is_own = move["type"] in MOVE_TYPES and move["vehicle"] == event["vehicle"]
        if is_own and move["start"] < event["t"]:
            node = move["to"]
    return None if node is None else Site(node, None)


def joined(lines: Sequence[Sequence[Point]]) -> list[Point]:
    """Join polylines, each of which begins where the last one ended."""
    return [lines[0][0], *(point for line in lines for point in line[1:])]


def _geometry(points: Sequence[Point]) -> dict[str, Any] | None:
    if len(points) > 1:
        return {"type": "LineString", "coordinates": points}
    return {"type": "Point", "coordinates": points[0]} if points else None
