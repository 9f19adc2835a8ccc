"""A day that is ready to be replayed, whatever kind of log it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from byway.events.trace import Record
from byway.scenarios.build.policies import Origin
from byway.scenarios.load import scenario_of
from byway.scenarios.saving import without_blanks
from byway.scenarios.scenario import Scenario
from byway.sim.roads.network import Network
from byway.solvers.registry import DEFAULT_SOLVER
from byway.support.quiet import no_warnings

Trips = Mapping[str, Sequence[Sequence[str]]]  # of tasks, for each vehicle
_AS_GIVEN = {"iterations": 0}


@dataclass(frozen=True, kw_only=True)
class ReplayedDay:
    """One logged day, as it was driven and as a scenario."""

    name: str
    document: Mapping[str, Any]  # the keys of its scenario
    ordinary: Mapping[str, Any] | None = None  # the same, had no call failed
    folder: Path = Path()  # that their paths start from
    seed: int = 0
    network: Network  # that `driven` is on
    driven: list[Record] | None  # the moves as driven, unless the log has no vehicles
    stops: list[Record]  # a row for each logged stop
    stop_of: Mapping[str, str] = field(default_factory=dict)  # for tasks that are part of one
    failed_calls: Mapping[str, str] = field(default_factory=dict)  # their tasks, and their stops
    counts_tows: bool = False  # as distance, which they do where every vehicle has a real depot
    is_replanned: bool = False  # whether the logged routes are improved in the morning

    def scenario(self) -> Scenario:
        return self._built(self.document)

    def morning_scenarios(self, whole: Scenario) -> tuple[Scenario, Scenario]:
        """Return the day without its later orders, with the logged plan and with a new one.

        `whole` is the day's scenario, which saves planning again if it has no such orders.
        """
        events = self.document["events"]
        later = {event["task"]["id"] for event in events if event["type"] == "task_added"}
        events = [e for e in events if e["type"] != "task_added" and e.get("task") not in later]
        document = {**self.document, "events": events}
        logged = self._built({**document, "morning": _AS_GIVEN})
        return logged, self._built(document) if later else whole

    def typical(self, hazards: Sequence[Mapping[str, Any]]) -> Mapping[str, Any]:
        """Return the keys of a scenario with the same orders, and hazards for the mishaps."""
        if not hazards:
            return self.document
        document = self.ordinary or self.document
        orders = [event for event in document["events"] if event["type"] == "task_added"]
        return {**document, "events": orders, "hazards": hazards}

    def _built(self, document: Mapping[str, Any]) -> Scenario:
        with no_warnings():  # they were given when the log was laid on the map
            return scenario_of("replay", without_blanks(document), Origin(self.folder, False))


@dataclass(frozen=True, kw_only=True)
class ReplayedLog:
    """A log's replayed days, with what was assumed and how far it can be trusted."""

    days: list[ReplayedDay]
    files: tuple[Path, ...]  # that were read
    about: dict[str, Any]  # the columns, rows, calibration and so on, as the summary has them
    assumptions: list[str]  # behind the day as driven
    what_if_assumptions: list[str]
    warnings: list[str]  # reasons not to trust a saving


def with_initial_plan(document: Mapping[str, Any], trips: Trips, *, keep: bool) -> dict[str, Any]:
    """Return the scenario with `trips` as its initial plan, which is improved unless `keep`."""
    unplanned = {task["id"]: True for task in document["tasks"]}  # popped, to plan each only once
    plan, split = {}, {task["id"] for task in document["tasks"] if task.get("split")}
    for vehicle, own in trips.items():
        plan[vehicle] = [[t for t in trip if t in split or unplanned.pop(t, False)] for trip in own]
    morning = _AS_GIVEN if keep else {"solver": DEFAULT_SOLVER}
    return {**document, "morning": morning, "plan": {v: own for v, own in plan.items() if any(own)}}
