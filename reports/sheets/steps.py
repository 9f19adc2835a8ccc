"""Turning each vehicle's trace records into the steps of its route sheet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from math import inf

from byway.events.task import load_to_json
from byway.events.trace import Record
from byway.reports.formatting import amounts, counted
from byway.reports.names import Phrasing, is_named_for, name_at_node
from byway.reports.saving.page_data import has_kilometres
from byway.reports.sheets.junctions import Manoeuvres, RoadArc
from byway.reports.sheets.sheet import RouteSheet, SheetStep, sheet_time
from byway.reports.sheets.stretches import Stretches
from byway.reports.trips import trips_of
from byway.sim.model import Model
from byway.sim.parts import as_served
from byway.sim.summary import assignments

_ONE_SIDE = re.compile(r"/side[12]$")


def sheets_of(
    model: Model, trace: Sequence[Record], phrasing: Phrasing, notes: Mapping[str, str]
) -> Iterator[RouteSheet]:
    """Yield the sheet of each vehicle that sets out. `notes` are added to the tasks they name."""
    junctions = Manoeuvres(model.network)
    for vehicle, trips in trips_of(_with_refusing_vehicles(trace)).items():
        if not trips:
            continue
        start = min(record["start"] for record in trips[0].records if "start" in record)
        writer = _StepWriter(model, vehicle, junctions, phrasing, notes, start)
        ends = []
        for trip in trips:
            records = _in_time_order(trip.records)
            for number, record in enumerate(records, 1):
                writer.add(record, records[number : number + 3])
            ends.append(len(writer.steps))
        writer.add_finish(trips[-1].records)
        for number, step in enumerate(writer.steps, 1):
            step.number = number
        cuts = zip([0, *ends[:-1]], [*ends[:-1], None], strict=True)
        served = sum(len(trip.tasks) for trip in trips)
        yield RouteSheet(vehicle, [writer.steps[first:end] for first, end in cuts], served)


def _in_time_order(records: Sequence[Record]) -> list[Record]:
    """Return records by when they begin. A break is recorded only as the next move sets out."""
    ordered: list[Record] = []
    for record in records:
        at = len(ordered)
        while record["type"] == "break" and at and _start(ordered[at - 1]) > record["start"]:
            at -= 1
        ordered.insert(at, record)
    return ordered


def _start(record: Record) -> float:
    return float(record["start" if "start" in record else "t"])


def _with_refusing_vehicles(trace: Sequence[Record]) -> list[Record]:
    """Return the trace with a vehicle in each refusal at the door, which names none."""
    holders: dict[str, str] = {}
    found = []
    for record in trace:
        holders |= assignments(record)
        is_call = record["type"] == "refusal" and record.get("notice") == "door"
        is_call = is_call and not record.get("late") and record["task"] in holders
        found.append(record | {"vehicle": holders[record["task"]]} if is_call else record)
    return found


class _StepWriter:
    """Follows one vehicle through its records."""

    def __init__(
        self,
        model: Model,
        vehicle: str,
        junctions: Manoeuvres,
        phrasing: Phrasing,
        notes: Mapping[str, str],
        start: float,
    ) -> None:
        self.steps: list[SheetStep] = []
        self._model, self._network, self._vehicle = model, model.network, model.fleet[vehicle]
        self._phrasing, self._notes = phrasing, notes
        self._stretches = Stretches(model.network, junctions, self.steps)
        self._node = self._vehicle.start
        self._is_map = has_kilometres(model.network) and not model.network.direct
        self._emptying = "Unload" if model.cargo == "collect" else "Reload"
        self._last_call = self._add_halt("depot", "Start", {"t": start})

    def add(self, record: Record, following: Sequence[Record]) -> None:
        """Add a record. `following` are the next few of its trip."""
        match record["type"]:
            case "drive" | "serve" if "road" in record:
                self._add_road(record)
            case "serve" | "refusal":
                self._add_stop(record)
            case "depot":
                self._add_halt("depot", self._emptying, record)
            case "facility":
                self._add_halt("facility", self._emptying, record, record["facility"])
            case "loaded":
                self._last_call.notes.append(_loading(record))
            case "wait":
                after = next((r for r in following if r["type"] != "break"), record)
                gate = after["facility"] if after["type"] == "facility" else None
                self._add_halt("pause", "Queue" if gate else "Wait", record, gate)
            case "break":
                self._add_halt("break", "Break", record | {"t": record["end"]})
            case "repair":
                self._add_halt("pause", "Repair", record)
            case "tow":
                self._add_halt("pause", "Broken down", {"t": record["start"]})
                self._node = self._network.node_index[record["to"]]
                self._add_halt("pause", "Towed to", record)

    def _add_halt(
        self, kind: str, action: str, record: Record, name: str | None = None
    ) -> SheetStep:
        """Add a step for something done where the vehicle stands."""
        network, node = self._network, self._node
        streets, start = network.streets_at.get(node, ()), _start(record)
        name = name or ("Depot" if node == self._vehicle.depot else None)
        place = name_at_node(name, streets) if name else " / ".join(streets[:2])
        point = [network.coordinates[node]] if network.coordinates else []
        # A map's node is a bare number, which tells a driver nothing.
        place = place or ("unnamed road" if self._is_map else network.node_ids[node])
        step = SheetStep(kind, start, record["t"], action, place, point)
        if step.end > step.start and kind != "stop":
            step.notes.append(f"until {self._moment(step.end)}")
        if kind in ("depot", "facility"):
            self._stretches.leave_road()
            self._last_call = step
        self.steps.append(step)
        return step

    def add_finish(self, records: Sequence[Record]) -> None:
        kinds = {record["type"] for record in records}
        if records[-1]["type"] == "depot":  # it has no further trip to get ready for
            self.steps.pop()
        if "tow" not in kinds:
            action = "Stranded" if "stranded" in kinds else "Finish"
            self._add_halt("depot", action, {"t": max(step.end for step in self.steps)})

    def _add_road(self, record: Record) -> None:
        network = self._network
        arc = RoadArc(
            self._node, network.node_index[record["to"]], network.road_index[record["road"]]
        )
        task, notes = record.get("task"), []
        if task:
            notes += [] if is_named_for(task, record["road"]) else [task]
            notes += ["this side only"] if _ONE_SIDE.search(task) else []
            notes += self._goods(record) if "amount" in record else []
            notes += self._window(task)
        if "rest_time" in record:
            notes.append(f"rest for {self._phrasing.span(record['rest_time'])} on the way")
        self._stretches.add(arc, record["start"], record["t"], notes, is_served=bool(task))
        self._node = arc.end

    def _add_stop(self, record: Record) -> None:
        name, action = record["task"], "Stop" if record["type"] == "serve" else "Refused"
        step = self._add_halt("stop", action, record, name)
        if record["type"] == "serve":
            step.notes += self._goods(record)
        step.notes += self._window(name)
        if "lateness" in record:
            step.notes.append(f"{self._phrasing.span(record['lateness'])} late")
        if name in self._notes:
            step.notes.append(self._notes[name])

    def _goods(self, serve: Record) -> list[str]:
        """Return what to hand over and take on: at a split task, this call's share."""
        if (whole := self._model.tasks.get(serve["task"])) is None:
            return []
        task, verb = (
            as_served(whole, serve),
            "collect" if self._model.cargo == "collect" else "deliver",
        )
        return [
            f"{action} {amounts(load_to_json(own))}"
            + f" of {amounts(load_to_json(total))}" * (own != total)
            for action, own, total in (
                (verb, task.demand, whole.demand),
                ("pick up", task.pickup, whole.pickup),
            )
            if any(own)
        ]

    def _window(self, name: str) -> list[str]:
        opens, closes = task.window if (task := self._model.tasks.get(name)) else (0.0, inf)
        parts = [f"from {self._moment(opens)}"] if opens > 0 else []
        parts += [f"{'to' if parts else 'by'} {self._moment(closes)}"] if closes < inf else []
        return [f"due {' '.join(parts)}"] if parts else []

    def _moment(self, time: float) -> str:
        return sheet_time(time, self._model.clock, self._phrasing.time)


def _loading(record: Record) -> str:
    stops = f" for {counted(len(record['tasks']), 'stop')}" if "tasks" in record else ""
    cabins = f" in {amounts(record['cabins'])} cabins" if "cabins" in record else ""
    return f"leave with a load of {amounts(record['load'])}{stops}{cabins}"
