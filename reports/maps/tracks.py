"""Where each vehicle went on a replayed day, as driven and under each policy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from byway.events.trace import MOVE_TYPES, Record
from byway.reports.maps.geojson import joined
from byway.reports.maps.map_data import MapData
from byway.sim.roads.geo import Point


class Call(NamedTuple):
    stop: str
    time: float
    shape: list[Point]


class Track(BaseModel):
    """It has points and not ids, since the sides of a replay need not share a network."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    vehicle: str
    line: list[Point]
    calls: list[Call]


def tracks_of(
    atlas: MapData, trace: Sequence[Record], stop_of: Mapping[str, str]
) -> Iterator[Track]:
    for vehicle, moves in _moves_by_vehicle(trace).items():
        lines = [
            atlas.course(m["from"], m["to"], [m["road"]] if "road" in m else []) for m in moves
        ]
        calls = [
            Call(stop_of.get(move["task"], move["task"]), move["start"], line)
            for move, line in zip(moves, lines, strict=True)
            if "task" in move
        ]
        yield Track(vehicle=vehicle, line=joined(lines), calls=calls)


def depots_of(trace: Sequence[Record]) -> list[str]:
    """The nodes that a vehicle set out from and came back to."""
    ends = ((moves[0], moves[-1]) for moves in _moves_by_vehicle(trace).values())
    homes = (a["from"] for a, b in ends if a["from"] == b["to"] and "road" in a and "road" in b)
    return list(dict.fromkeys(homes))


def _moves_by_vehicle(trace: Sequence[Record]) -> dict[str, list[Record]]:
    """Without tows, whose roads no log shows."""
    moves = defaultdict(list)
    for record in trace:
        if record["type"] in MOVE_TYPES and record["type"] != "tow":
            moves[record["vehicle"]].append(record)
    return moves
