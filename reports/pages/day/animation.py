"""The data that the page's player animates: every move, task and road state over time."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest
from typing import Any

from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.reports.formatting import grouped
from byway.reports.maps.drawing import Drawing
from byway.reports.maps.map_data import MapData, Site
from byway.reports.pages import palette
from byway.reports.pages.day.outcome import spending
from byway.reports.pages.units import Units
from byway.reports.tables import STATUSES
from byway.reports.unserved import why_unserved
from byway.sim.halts import halts_of
from byway.sim.summary import assignments

_DIGITS = 4
_NO_END = None


class Animation:
    """A day prepared for the player. Tasks and vehicles are numbered, and sites are lines."""

    def __init__(self, trace: Sequence[Record], map_data: MapData, units: Units) -> None:
        self.trace, self.map_data, self.units = trace, map_data, units
        self.drawing = Drawing(map_data)
        self.sites = map_data.sites(trace)
        self.moves = [record for record in trace if record["type"] in MOVE_TYPES]
        self.vehicles = {name: number for number, name in enumerate(trace[0]["trips"])}
        self.outcomes = {record["task"]: record for record in trace if settles_task(record)}
        named = dict.fromkeys((*assignments(trace[0]), *self.outcomes))
        self.tasks = {name: number for number, name in enumerate(named)}
        # With a clock, the hours before the first vehicle sets out are no part of the day.
        first = min((move["start"] for move in self.moves), default=0.0)
        self.start: float = first if units.clock else 0.0
        calls = (record for record in trace if record["type"] == "facility")
        last = max(
            (record["t"] for record in (*self.moves, *calls)), default=trace[0]["planned_finish"]
        )
        self.end: float = last if last > self.start else self.start + 1

    def downtime(self, vehicle: str) -> list[tuple[float, float | None]]:
        """Return a vehicle's repair intervals, and an endless one from its last move if lost."""
        spans: list[tuple[float, float | None]] = []
        for record in (r for r in self.trace if r.get("vehicle") == vehicle and not r.get("late")):
            if record["type"] == "repair":
                spans.append((record["start"], record["t"]))
            elif record["type"] == "breakdown" and "repair_time" not in record:
                own = (m for m in self.moves if m["vehicle"] == vehicle and m["type"] != "tow")
                spans.append((max([record["t"], *(move["t"] for move in own)]), _NO_END))
        return spans

    def data(self) -> dict[str, Any]:
        """Return the script's data. Numerous records are lists; animation.js names their fields."""
        return {
            "start": self.start,
            "end": self.end,
            "units": {**vars(self.units), "time": self.units.short_time},
            "vehicles": self._vehicles(),
            "tasks": list(self._tasks()),
            "disruptions": [*self._disruptions(), *self._facility_closures()],
            "spending": [[self._time(at), round(cost, 3)] for at, cost in spending(self.trace)],
            "drawing": self.drawing.finished(),  # last, once every line has its number
        }

    def _time(self, time: float) -> float:
        return min(time if time == self.end else round(time, _DIGITS), self.end)

    def _vehicles(self) -> list[dict[str, Any]]:
        moves: dict[str, list[list[Any]]] = {name: [] for name in self.vehicles}
        for move, roads in zip(self.moves, self.map_data.roads_of_moves(self.moves), strict=True):
            line = self.drawing.path(move["from"], move["to"], roads)
            activity = self.tasks[move["task"]] if move["type"] == "serve" else move["type"]
            start, end = self._time(move["start"]), self._time(move["t"])
            moves[move["vehicle"]].append([start, end, line, activity])
        halts = grouped(halts_of(self.trace), lambda halt: halt["vehicle"])
        return [
            {
                "name": name,
                "colour": palette.series(number),
                "home": self.drawing.site(Site(self.map_data.starts.get(name), None)),
                "moves": moves[name],
                "broken": self.downtime(name),
                "halts": list(_halts_in_words(halts.get(name, ()))),
            }
            for name, number in self.vehicles.items()
        ]

    def _tasks(self) -> Iterator[list[Any]]:
        added = {r["task"]: r["t"] for r in self.trace if r["type"] == "task_added"}
        for name in self.tasks:
            outcome, site = self.outcomes[name], self.sites.get(name)
            yield [
                name,
                self.drawing.site(site),
                self._time(added.get(name, 0.0)),
                self._time(outcome["t"]),
                STATUSES[outcome["type"]],
                self.vehicles.get(outcome.get("vehicle", "")),
                why_unserved(outcome["reason"]) if "reason" in outcome else None,
                self.map_data.street(site.road) if site else None,
            ]

    def _disruptions(self) -> Iterator[dict[str, Any]]:
        """Yield each closure and traffic jam with its interval. A closure has no factor."""
        begun: dict[tuple[str, bool], Record] = {}
        ended = []
        for record in self.trace:
            if record["type"] in ("road_closed", "road_opened", "traffic"):
                key = record["road"], record["type"] == "traffic"
                if key in begun:
                    ended.append((begun.pop(key), record["t"]))
                if record["type"] != "road_opened" and record.get("factor") != 1:
                    begun[key] = record
        for record, until in (*ended, *((record, _NO_END) for record in begun.values())):
            if (line := self.drawing.site(Site(None, record["road"]))) is not None:
                about = {"name": self.drawing.label(record["road"]), "factor": record.get("factor")}
                yield {"line": line, "from": record["t"], "until": until, **about}

    def _facility_closures(self) -> Iterator[dict[str, Any]]:
        own = (r for r in self.trace if r["type"] in ("facility_closed", "facility_opened"))
        for name, records in grouped(own, lambda record: record["facility"]).items():
            line = self.drawing.site(Site(self.map_data.facilities.get(name), None))
            # Of several closures or reopenings in a row, only the first changes anything.
            changes = [next(run) for _, run in groupby(records, lambda record: record["type"])]
            for record, until in zip_longest(changes, (later["t"] for later in changes[1:])):
                if record["type"] == "facility_closed" and line is not None:
                    about = {"name": name, "factor": None}
                    yield {"line": line, "from": record["t"], "until": until, **about}


def _halts_in_words(halts: Sequence[Record]) -> Iterator[tuple[float, float, str]]:
    """Yield what a vehicle is doing while it stands. Breaks come first: one may be in a queue."""
    yield from ((h["start"], h["end"], "on a break") for h in halts if h["type"] == "break")
    for call in (halt for halt in halts if halt["type"] == "facility"):
        yield call["start"], call["end"], f"at {call['facility']}"
        if call["waited"]:
            yield call["start"] - call["waited"], call["start"], f"waiting at {call['facility']}"
