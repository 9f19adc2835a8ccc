"""Routes and events as GeoJSON."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from math import fsum
from typing import Any

from byway.events.trace import MOVE_TYPES, Record
from byway.events.types import EVENT_TYPES
from byway.reports.maps.map_data import MapData, Site
from byway.sim.roads.geo import Point

Feature = tuple[Sequence[Point], Mapping[str, Any]]


def collection(atlas: MapData, features: Iterable[Feature]) -> str:
    """A schematic layout is no place, so its features have no geometry."""
    is_real = atlas.coordinates != "schematic"
    about = {"coordinate_system": atlas.coordinates if is_real else None, "credit": atlas.credit}
    listed = [
        {"type": "Feature", "geometry": _geometry(points) if is_real else None, "properties": facts}
        for points, facts in features
    ]
    whole = {"type": "FeatureCollection", **about, "features": listed}
    return json.dumps(whole, allow_nan=False, separators=(",", ":")) + "\n"


def trips(atlas: MapData, trace: Sequence[Record]) -> Iterator[Feature]:
    """Each trip as it was driven, with a tow as one of its own."""
    moves = [record for record in trace if record["type"] in MOVE_TYPES]
    roads = iter(atlas.roads_of_moves(moves))
    numbers = dict.fromkeys(trace[0]["trips"], 0)
    legs = []
    for record in trace:
        if record["type"] in ("depot", "tow"):
            numbers[record["vehicle"]] += 1
        if record["type"] in MOVE_TYPES:
            line = atlas.course(record["from"], record["to"], next(roads))
            legs.append((record["vehicle"], numbers[record["vehicle"]], record, line))
    order = {vehicle: number for number, vehicle in enumerate(numbers)}
    for vehicle, own in groupby(sorted(legs, key=lambda leg: order[leg[0]]), lambda leg: leg[0]):
        for trip, (_, group) in enumerate(groupby(own, key=lambda leg: leg[1]), 1):
            _, _, records, lines = zip(*group, strict=True)
            facts = {
                "vehicle": vehicle,
                "trip": trip,
                "towed": records[0]["type"] == "tow",
                "start": records[0]["start"],
                "end": records[-1]["t"],
                "cost": round(fsum(record["cost"] for record in records), 9),
                "tasks": [record["task"] for record in records if record["type"] == "serve"],
            }
            yield joined(lines), facts


def events(atlas: MapData, trace: Sequence[Record]) -> Iterator[Feature]:
    """Each at its road or task. A breakdown is where the vehicle comes to a stand."""
    sites = atlas.sites(trace)
    for record in (record for record in trace if record["type"] in EVENT_TYPES):
        site = site_of_event(atlas, trace, record, sites)
        street = atlas.street(site.road) if site else None
        yield (
            atlas.shape(site) if site else [],
            {**record, **({"street": street} if street else {})},
        )


def site_of_event(
    atlas: MapData, trace: Sequence[Record], event: Record, sites: Mapping[str, Site]
) -> Site | None:
    if event["type"] != "breakdown":
        return sites.get(event["task"]) if "task" in event else atlas.site_of(event)
    node = atlas.starts.get(event["vehicle"])
    for move in trace:
        is_own = move["type"] in MOVE_TYPES and move["vehicle"] == event["vehicle"]
        if is_own and move["start"] < event["t"]:
            node = move["to"]
    return None if node is None else Site(node, None)


def joined(lines: Sequence[Sequence[Point]]) -> list[Point]:
    """Each line begins where the last one ended."""
    return [lines[0][0], *(point for line in lines for point in line[1:])]


def _geometry(points: Sequence[Point]) -> dict[str, Any] | None:
    if len(points) > 1:
        return {"type": "LineString", "coordinates": points}
    return {"type": "Point", "coordinates": points[0]} if points else None
