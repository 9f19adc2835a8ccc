"""Where each vehicle went on a replayed day, as driven and under each policy."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.formatting import grouped
from byway.reports.maps.geojson import joined
from byway.reports.maps.map_data import MapData
from byway.sim.roads.geo import Point


class TrackStop(NamedTuple):
    """A stop that a vehicle served: its name, start time and geometry."""

    stop: str
    time: float
    shape: list[Point]


class Track(BaseModel):
    """One vehicle's day as coordinates, since the sides of a replay need not share a network."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    vehicle: str
    line: list[Point]
    calls: list[TrackStop]


def tracks_of(
    map_data: MapData, trace: Sequence[Record], stop_of: Mapping[str, str]
) -> Iterator[Track]:
    for vehicle, moves in _moves_by_vehicle(trace).items():
        roads = ([move["road"]] if "road" in move else [] for move in moves)
        lines = [map_data.polyline(move["from"], move["to"], next(roads)) for move in moves]
        calls = [
            TrackStop(stop_of.get(move["task"], move["task"]), move["start"], line)
            for move, line in zip(moves, lines, strict=True)
            if "task" in move
        ]
        yield Track(vehicle=vehicle, line=joined(lines), calls=calls)


def depots_of(trace: Sequence[Record]) -> list[str]:
    """Return the nodes that a vehicle set out from and came back to."""
    ends = ((moves[0], moves[-1]) for moves in _moves_by_vehicle(trace).values())
    homes = (a["from"] for a, b in ends if a["from"] == b["to"] and "road" in a and "road" in b)
    return list(dict.fromkeys(homes))


def _moves_by_vehicle(trace: Sequence[Record]) -> dict[str, list[Record]]:
    # No log shows the roads of a tow.
    moves = (r for r in trace if r["type"] in MOVE_TYPES and r["type"] != "tow")
    return grouped(moves, lambda move: move["vehicle"])
