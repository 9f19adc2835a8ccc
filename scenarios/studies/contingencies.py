"""Contingency analysis of a day with no hazards: closing roads and facilities, losing vehicles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from byway.events.trace import Record
from byway.events.types import Breakdown, FacilityClosed, RoadClosed, round_time
from byway.scenarios.studies.study import Study
from byway.scenarios.studies.trials import Row, Trial, Variation, simulate_trial
from byway.sim.model import Model
from byway.support.errors import InputError

SHARES_OF_DAY = (0.0, 0.25, 0.5, 0.75)
_KEPT = ("cost", "stranded", "customer_satisfaction")  # of a row, in its impact

Contingency = RoadClosed | FacilityClosed | Breakdown


@dataclass(frozen=True)
class StressRun:
    """A stress test in progress: a study of one scenario under one policy."""

    study: Study
    policy: str
    seed: int
    duration: float | None = None  # of a closure; with none, the rest of the day

    @property
    def model(self) -> Model:
        return self.study.scenarios[0].model

    @property
    def times(self) -> list[float]:
        """The times at which contingencies are tried, spread over the initial plan."""
        start = min(vehicle.shift[0] for vehicle in self.model.fleet.values())
        length = max(0.0, self.study.scenarios[0].initial_plan.finish_time - start)
        return sorted({round_time(start + round(share * length, 3)) for share in SHARES_OF_DAY})

    @property
    def losses(self) -> list[Breakdown]:
        return [Breakdown(at=at, vehicle=name) for name in self.model.fleet for at in self.times]

    @property
    def facility_closures(self) -> list[FacilityClosed]:
        return [
            FacilityClosed(at=at, facility=facility.id, until=self.closure_end(at))
            for facility in self.model.facilities
            for at in self.times
        ]

    def closure_end(self, at: float) -> float | None:
        return self.duration and round_time(at + self.duration)

    def trial(self, contingencies: Sequence[Contingency]) -> Trial:
        key = "; ".join(map(self._key, contingencies)) or "calm"
        variation = Variation(level=0, steady=True, events=tuple(contingencies))
        return Trial(key, 0, self.policy, self.seed, variation)

    def baseline_day(self) -> Row:
        """Return the row of the day with only its scripted events."""
        [row] = self.study.run([self.trial(())], "The day with no mishaps")
        if "error" in row:
            raise InputError(f"even the day with no hazards fails: {row['error']}")
        return row

    def impacts(self, days: Sequence[Sequence[Contingency]], label: str) -> list[Row | None]:
        """Return the impact of each day's contingencies, or None where its run failed."""
        cost, rows = self.baseline_day()["cost"], self.study.run(list(map(self.trial, days)), label)
        return [None if "error" in row else _impact(row, cost) for row in rows]

    def severity(self, impact: Row) -> tuple[float, float, float]:
        """Return the sort key of an impact. A lorry left loaded for want of a tip saves cost."""
        unserved, extra_cost = severity(impact)
        return unserved, impact["stranded"] if self.model.facilities else 0, extra_cost

    def to_json(self, event: Contingency) -> Row:
        """Return a contingency as a scenario file writes it."""
        if isinstance(event, Breakdown):
            return {"at": event.at, "type": event.type, "vehicle": event.vehicle}
        until = {} if event.until is None else {"until": event.until}
        return {"at": event.at, "type": event.type, event.subject: self._closed(event), **until}

    def trace_of(self, finding: Row) -> list[Record]:
        """Simulate a finding's day again, and return its trace."""
        contingencies = [*map(self._from_json, finding.get("events", [finding]))]
        return simulate_trial(self.study.scenarios, self.trial(contingencies))[1]

    def _from_json(self, event: Row) -> Contingency:
        at, until = event.get("at", 0.0), event.get("until")
        if "vehicle" in event:
            return Breakdown(at=at, vehicle=event["vehicle"])
        if "facility" in event:
            return FacilityClosed(at=at, facility=event["facility"], until=until)
        return RoadClosed(at=at, road=self.model.network.road_index[event["road"]], until=until)

    def _closed(self, event: RoadClosed | FacilityClosed) -> str:
        return (
            self.model.network.road_ids[event.road]
            if isinstance(event, RoadClosed)
            else event.facility
        )

    def _key(self, event: Contingency) -> str:
        if isinstance(event, Breakdown):
            return f"{event.vehicle} lost at {event.at:.12g}"
        until = "" if event.until is None else f" until {event.until:.12g}"
        # A facility may have the id of a road.
        verb = "closed" if isinstance(event, RoadClosed) else "closed to vehicles"
        return f"{self._closed(event)} {verb} at {event.at:.12g}{until}"


def _impact(row: Row, baseline_cost: float) -> Row:
    extra_cost = round(row["cost"] - baseline_cost, 6) + 0.0
    impact = {"unserved": row["unserved"], "extra_cost": extra_cost}
    return impact | {key: row[key] for key in _KEPT if key in row}


def severity(impact: Row) -> tuple[float, float]:
    """Return the sort key of an impact: an unserved task is worse than any cost."""
    return impact["unserved"], impact["extra_cost"]


def each_road(stress: StressRun) -> list[Row]:
    network = stress.model.network
    closures = [RoadClosed(at=0.0, road=road) for road in range(len(network.roads))]
    found = _each(stress, closures, ("road",), "Closing roads")
    return [finding | {"street": network.street_of(finding["road"])} for finding in found]


def each_vehicle(stress: StressRun) -> list[Row]:
    return _each(stress, stress.losses, ("vehicle", "at"), "Losing vehicles")


def each_facility(stress: StressRun) -> list[Row]:
    keys = ("facility", "at", "until") if stress.duration else ("facility", "at")
    return _each(stress, stress.facility_closures, keys, "Closing facilities")


# The modes that try one contingency a day.
ONE_AT_A_TIME: dict[str, Callable[[StressRun], list[Row]]] = {
    "each-road": each_road,
    "each-vehicle": each_vehicle,
    "each-facility": each_facility,
}


def _each(
    stress: StressRun, events: Sequence[Contingency], keys: Sequence[str], label: str
) -> list[Row]:
    """Return a finding for each contingency, worst first: these keys of it, and its impact."""
    impacts = stress.impacts([[event] for event in events], label)
    found = zip(map(stress.to_json, events), impacts, strict=True)
    rows = ({key: event[key] for key in keys} | impact for event, impact in found if impact)
    return sorted(rows, key=stress.severity, reverse=True)
