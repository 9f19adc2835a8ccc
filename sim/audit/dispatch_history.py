"""What a trace says of the dispatcher's plans, and of where parcels were, at each time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from math import inf
from operator import itemgetter
from typing import TypeVar

from byway.events.trace import Record
from byway.events.types import EVENT_TYPES, Refusal
from byway.sim.audit.ground_truth import GroundTruth, task_names

Value = TypeVar("Value")
Changes = list[tuple[float, Value]]  # each value with the time that it took effect, in order


class DispatchHistory:
    """The plans, reviews and parcels of a trace that is known to be legal."""

    def __init__(self, truth: GroundTruth, trace: Sequence[Record]) -> None:
        self._truth = truth
        # Each time that the plan was made or put in doubt, and whether a replan was still to come.
        self.reviews: Changes[bool] = [(0.0, False)]
        # When each task last came back from a vehicle that an event or a delay may have held up.
        self.released_at: dict[str, float] = {}
        self._event_times = [record["t"] for record in trace if record["type"] in EVENT_TYPES]
        self._plans: defaultdict[str, Changes[set[str]]] = defaultdict(list)
        self._assignments: dict[str, str] = {}
        self._retries: defaultdict[str, Changes[float]] = defaultdict(list)
        self._loadings: defaultdict[str, Changes[str]] = defaultdict(list)
        self._unloadings: defaultdict[str, Changes[float]] = defaultdict(list)
        self._notices: defaultdict[str, Changes[float]] = defaultdict(list)
        self._departures: Changes[dict[str, list[float]]] = []
        self._replans_left = sum(record["type"] == "replan" for record in trace)
        self.calls: defaultdict[str, list[Record]] = defaultdict(list)  # at each split task
        self.last_held: dict[str, float] = {}  # when a vehicle may last have had a part of one
        self._holders: defaultdict[str, set[str]] = defaultdict(set)  # by vehicle, all that it had
        self._split = {name for name, task in truth.tasks.items() if task.terms.split}
        self.held_until: dict[str, float] = {}  # when the policy last stopped holding each task
        for record in trace:
            self._read_holds(record)
            if self._split:
                self._read_split_tasks(record)
            self._read_tasks(record)
            self._read_plans(record)

    def last_review(self, time: float) -> tuple[float, bool]:
        """Return its time, and whether latency or a periodic trigger may still delay the replan."""
        return self.reviews[max(0, bisect_right(self.reviews, time, key=itemgetter(0)) - 1)]

    def next_event(self, time: float) -> float:
        index = bisect_right(self._event_times, time)
        return self._event_times[index] if index < len(self._event_times) else inf

    def last_notice(self, vehicle: str, time: float) -> float:
        """Return when a vehicle last learned, on its way, of an event at one of its tasks."""
        return _at(self._notices[vehicle], time, -inf)

    def plan(self, vehicle: str, time: float) -> set[str]:
        """Return the tasks that a vehicle had been given, and had not set aside."""
        return _at(self._plans[vehicle], time, set())

    def is_held(self, vehicle: str, time: float) -> bool:
        """Return whether the last replan keeps one of a vehicle's trips in until later."""
        return any(leaves > time for leaves in _at(self._departures, time, {}).get(vehicle, ()))

    def not_before(self, task: str, time: float) -> float:
        """Return when a second attempt may be made, or 0 if none had been asked for."""
        return _at(self._retries[task], time, 0.0)

    def parcel(self, task: str, time: float) -> tuple[str | None, int | None]:
        """Return the vehicle that had a parcel aboard, or else the only depot that had it."""
        loadings = [loading for loading in self._loadings[task] if loading[0] <= time]
        if not loadings:
            return None, self._truth.tasks[task].terms.depot
        loaded_at, vehicle = loadings[-1]
        if _at(self._unloadings[vehicle], time, -inf) <= loaded_at:
            return vehicle, None
        return None, self._truth.model.fleet[vehicle].depot

    def was_loaded(self, task: str) -> bool:
        return bool(self._loadings[task])

    def parts_held(self, vehicle: str, time: float) -> set[str]:
        """Return the split tasks of which a vehicle may have had a part."""
        return {name for name in self._holders[vehicle] if time < self.last_held[name]}

    def _read_holds(self, record: Record) -> None:
        if record["type"] == "held":
            self.held_until |= dict.fromkeys(task_names(record), inf)
        elif record["type"] == "replan":
            planned = {t for own in record.get("trips", {}).values() for trip in own for t in trip}
            for task in planned - self._split:  # another part of a split task may still be held
                if self.held_until.get(task) == inf:
                    self.held_until[task] = record["t"]

    def _read_split_tasks(self, record: Record) -> None:
        """A trace does not say which part a record is about, so any may have been in a plan."""
        named = {str(record.get("task", "")), *task_names(record)} & self._split
        if record["type"] == "serve" and named:
            self.calls[record["task"]].append(record)
        if record["type"] in ("breakdown", "stranded"):
            named |= self._holders[record["vehicle"]]
        for vehicle, trips in record.get("trips", {}).items():
            self._holders[vehicle] |= {task for trip in trips for task in trip} & self._split
            named |= self._holders[vehicle]
        if record["type"] != "unserved":
            self.last_held |= dict.fromkeys(
                named, inf if record["type"] == "stranded" else record["t"]
            )

    def _read_plans(self, record: Record) -> None:
        kind, time, vehicle = record["type"], record["t"], record.get("vehicle", "")
        if kind in (*EVENT_TYPES, "set_aside"):
            self.reviews.append((time, self._replans_left > 0))
        if kind in ("day", "replan"):
            self._replans_left -= kind == "replan"
            self.reviews.append((time, False))
            self._departures.append((time, record.get("departures", {})))
            for name, trips in record.get("trips", {}).items():
                self._assign(name, {task for trip in trips for task in trip}, time)
        elif kind == "set_aside":
            self._release(task_names(record), time)
        elif kind == "breakdown" and self._truth.lost_at[vehicle] <= time:
            self._assign(vehicle, set(), time)
        # A vehicle that closures, fuel or facilities keep from a task holds it: a way may open.
        elif kind == "stranded":
            self._assign(vehicle, set(), inf)
        elif kind == "unserved" and record["task"] in self._assignments:
            keeper = self._truth.model.fleet.get(self._assignments[record["task"]])
            may_be_stuck_at_its_end = keeper and keeper.tank < inf and keeper.end != keeper.depot
            if record["reason"] in ("unreachable", "no_facility") or may_be_stuck_at_its_end:
                self._release([record["task"]], inf)

    def _read_tasks(self, record: Record) -> None:
        kind, time, vehicle = record["type"], record["t"], record.get("vehicle", "")
        if kind in EVENT_TYPES and record.get("notice", "start") != "start":
            self._notices[self._assignments.get(record.get("task", ""), "")].append((time, time))
        if kind == "refusal" and "retry_after" in record and not record.get("late"):
            events = self._truth.task_events[record["task"]]
            wait = max(e.retry_after or 0.0 for e in events if isinstance(e, Refusal))
            self._retries[record["task"]].append((time, time + wait))
            self._release([record["task"]], time)
        elif kind == "loaded":
            for task in task_names(record):
                self._loadings[task].append((time, vehicle))
        elif kind in ("depot", "tow"):
            self._unloadings[vehicle].append((time, time))

    def _assign(self, vehicle: str, tasks: set[str], time: float) -> None:
        # A task that was set aside may only have been put off, and so be the vehicle's until now.
        dropped = [t for t, own in self._assignments.items() if own == vehicle and t not in tasks]
        self._release(dropped, time)
        for task in dropped:
            del self._assignments[task]
        self._assignments |= dict.fromkeys(tasks, vehicle)
        self._plans[vehicle].append((time, tasks))

    def _release(self, tasks: list[str], time: float) -> None:
        if self._truth.is_disturbed(time):
            self.released_at |= dict.fromkeys(tasks, time)
        for vehicle in {self._assignments[task] for task in tasks if task in self._assignments}:
            self._plans[vehicle].append((time, self.plan(vehicle, time).difference(tasks)))


def _at(changes: Changes[Value], time: float, default: Value) -> Value:
    index = bisect_right(changes, time, key=itemgetter(0))
    return changes[index - 1][1] if index else default
