"""A day as the page's player takes it: every move, task and road over time."""

from collections.abc import Iterator, Sequence
from typing import Any

from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.reports.maps.drawing import Drawing
from byway.reports.maps.map_data import MapData, Site
from byway.reports.pages import palette
from byway.reports.pages.day.outcome import spending, why_unserved
from byway.reports.pages.units import Units
from byway.reports.tables import STATUSES
from byway.sim.summary import assignments

_DIGITS = 4
_FOR_GOOD = None


class Animation:
    """Tasks and vehicles are known by their numbers, and places by the drawing's lines."""

    def __init__(self, trace: Sequence[Record], atlas: MapData, units: Units) -> None:
        self.trace, self.atlas, self.units = trace, atlas, units
        self.drawing = Drawing(atlas)
        self.sites = atlas.sites(trace)
        self.moves = [record for record in trace if record["type"] in MOVE_TYPES]
        self.vehicles = {name: number for number, name in enumerate(trace[0]["trips"])}
        self.fates = {record["task"]: record for record in trace if settles_task(record)}
        named = dict.fromkeys((*assignments(trace[0]), *self.fates))
        self.tasks = {name: number for number, name in enumerate(named)}
        # With a clock, the hours before the first vehicle sets out are no part of the day.
        first = min((move["start"] for move in self.moves), default=0.0)
        self.start: float = first if units.clock else 0.0
        last = max((move["t"] for move in self.moves), default=trace[0]["planned_finish"])
        self.end: float = last if last > self.start else self.start + 1

    def line_of(self, site: Site | None) -> int | None:
        return self.drawing.site(site) if site and self.drawing.knows(site) else None

    def broken(self, vehicle: str) -> list[tuple[float, float | None]]:
        """When a vehicle stood for repairs; and from when it was lost, having ended its move."""
        spans: list[tuple[float, float | None]] = []
        for record in (r for r in self.trace if r.get("vehicle") == vehicle and not r.get("late")):
            if record["type"] == "repair":
                spans.append((record["start"], record["t"]))
            elif record["type"] == "breakdown" and "repair_time" not in record:
                own = (m for m in self.moves if m["vehicle"] == vehicle and m["type"] != "tow")
                spans.append((max([record["t"], *(move["t"] for move in own)]), _FOR_GOOD))
        return spans

    def data(self) -> dict[str, Any]:
        """Lists stand for the records that there are thousands of; film.js names their fields."""
        film = {
            "start": self.start,
            "end": self.end,
            "units": {**vars(self.units), "time": self.units.short_time},
            "vehicles": self._vehicles(),
            "tasks": list(self._tasks()),
            "troubles": list(self._troubles()),
            "spending": [[self._time(at), round(cost, 3)] for at, cost in spending(self.trace)],
        }
        return film | {"drawing": self.drawing.finished()}

    def _time(self, time: float) -> float:
        return min(time if time == self.end else round(time, _DIGITS), self.end)

    def _vehicles(self) -> list[dict[str, Any]]:
        moves: dict[str, list[list[Any]]] = {name: [] for name in self.vehicles}
        for move, roads in zip(self.moves, self.atlas.roads_of_moves(self.moves), strict=True):
            line = self.drawing.way(move["from"], move["to"], roads)
            doing = self.tasks[move["task"]] if move["type"] == "serve" else move["type"]
            moves[move["vehicle"]].append(
                [self._time(move["start"]), self._time(move["t"]), line, doing]
            )
        return [
            {
                "name": name,
                "colour": palette.series(number),
                "home": self.line_of(Site(self.atlas.starts.get(name), None)),
                "moves": moves[name],
                "broken": self.broken(name),
            }
            for name, number in self.vehicles.items()
        ]

    def _tasks(self) -> Iterator[list[Any]]:
        added = {r["task"]: r["t"] for r in self.trace if r["type"] == "task_added"}
        for name in self.tasks:
            fate, site = self.fates[name], self.sites.get(name)
            yield [
                name,
                self.line_of(site),
                self._time(added.get(name, 0.0)),
                self._time(fate["t"]),
                STATUSES[fate["type"]],
                self.vehicles.get(fate.get("vehicle", "")),
                why_unserved(fate["reason"]) if "reason" in fate else None,
                self.atlas.street(site.road) if site else None,
            ]

    def _troubles(self) -> Iterator[dict[str, Any]]:
        """Closures, which have no factor, and jams."""
        begun: dict[tuple[str, bool], Record] = {}
        ended = []
        for record in self.trace:
            if record["type"] in ("road_closed", "road_opened", "traffic"):
                key = record["road"], record["type"] == "traffic"
                if key in begun:
                    ended.append((begun.pop(key), record["t"]))
                if record["type"] != "road_opened" and record.get("factor") != 1:
                    begun[key] = record
        for record, until in (*ended, *((record, _FOR_GOOD) for record in begun.values())):
            if (line := self.line_of(Site(None, record["road"]))) is not None:
                name, factor = self.drawing.label(record["road"]), record.get("factor")
                yield {
                    "line": line,
                    "name": name,
                    "from": record["t"],
                    "until": until,
                    "factor": factor,
                }
