"""A day that is ready to be replayed, whatever kind of log it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from byway.events.trace import Record
from byway.scenarios.build.policies import Origin
from byway.scenarios.load import scenario_of
from byway.scenarios.saving import without_blanks
from byway.scenarios.scenario import Scenario
from byway.sim.planning.placing import Placing
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule, Stop
from byway.sim.planning.snapshot import Snapshot
from byway.sim.roads.network import Network
from byway.support.quiet import no_warnings

Trips = Mapping[str, Sequence[Sequence[str]]]  # of tasks, for each vehicle


@dataclass(frozen=True, kw_only=True)
class ReplayedDay:
    name: str
    document: Mapping[str, Any]  # the keys of its scenario
    folder: Path = Path()  # that their paths start from
    seed: int = 0
    network: Network  # that `driven` is on
    driven: list[Record] | None  # the moves as driven, unless the log has no vehicles
    stops: list[Record]  # a row for each logged stop
    stop_of: Mapping[str, str] = field(default_factory=dict)  # for tasks that are part of one

    def scenario(self) -> Scenario:
        with no_warnings():  # they were given when the log was laid on the map
            return scenario_of("replay", without_blanks(self.document), Origin(self.folder, False))

    def keeping(self, trips: Trips) -> "ReplayedDay":
        """With a morning plan that is these trips, as far as their tasks are known and fit."""
        model = self.scenario().model
        rest, seen = Remainder(Snapshot.at_dawn(model)), set()
        wanted = Schedule({name: [[]] for name in model.fleet})
        for vehicle, own in trips.items():
            for trip in own:
                new = [task for task in dict.fromkeys(trip) if task not in seen]
                seen.update(new)
                wanted.trips[vehicle].append([Stop(task) for task in new if task in rest.index])
        schedule = wanted.copy()
        for vehicle, day in zip(rest.vehicles, rest.to_days(wanted), strict=True):
            schedule.trips[vehicle] = rest.to_trips(day)
        placing, placed = Placing(rest, schedule), schedule.holders()
        placing.place_anyhow([Stop(task) for task in rest.index if task not in placed])
        plan = {
            vehicle: [[stop.task for stop in trip] for trip in own if trip]
            for vehicle, own in placing.schedule.trips.items()
        }
        return replace(self, document={**self.document, "plan": plan})


@dataclass(frozen=True, kw_only=True)
class Replayable:
    days: list[ReplayedDay]
    files: tuple[Path, ...]  # that were read
    about: dict[str, Any]  # the columns, rows, calibration and hazards, as the summary has them
    assumptions: list[str]  # behind the day as driven
    what_if_assumptions: list[str]
    doubts: list[str]  # reasons not to trust a saving
