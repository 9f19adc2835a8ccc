"""Routes and events as GeoJSON."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import fsum
from typing import Any

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import EVENT_TYPES
from byway.reports.maps.map_data import MapData, Site
from byway.reports.result import Json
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
    roads = iter(map_data.roads_of_moves([r for r in trace if r["type"] in MOVE_TYPES]))
    driven: dict[str, list[list[Any]]] = {vehicle: [[]] for vehicle in trace[0]["trips"]}
    for record in trace:
        if record["type"] in ("depot", "tow"):
            driven[record["vehicle"]].append([])
        if record["type"] in MOVE_TYPES:
            line = map_data.polyline(record["from"], record["to"], next(roads))
            driven[record["vehicle"]][-1].append((record, line))
    for vehicle, own in driven.items():
        for number, trip in enumerate(filter(None, own), 1):
            records, lines = zip(*trip, strict=True)
            properties = {
                "vehicle": vehicle,
                "trip": number,
                "towed": records[0]["type"] == "tow",
                "start": records[0]["start"],
                "end": records[-1]["t"],
                "cost": round(fsum(record["cost"] for record in records), 9),
                "tasks": [record["task"] for record in records if record["type"] == "serve"],
            }
            yield joined(lines), properties


def events(map_data: MapData, trace: Sequence[Record]) -> Iterator[Feature]:
    """Yield each event at its road or task, and a breakdown where the vehicle stops."""
    sites = map_data.sites(trace)
    for record in (record for record in trace if record["type"] in EVENT_TYPES):
        site = site_of_event(map_data, trace, record, sites)
        street = site and map_data.street(site.road)
        yield map_data.shape(site) if site else [], record | ({"street": street} if street else {})


def site_of_event(
    map_data: MapData, trace: Sequence[Record], event: Record, sites: Mapping[str, Site]
) -> Site | None:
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
