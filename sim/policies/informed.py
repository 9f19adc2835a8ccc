"""Planning with the day's events in hand. Only `hindsight` does so."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from byway.events.task import Task
from byway.events.types import DemandChanged, Event, Refusal, TaskAdded, TaskCancelled, TaskEvent
from byway.sim.planning import foresight
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.rr1 import repair
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.instance import SPLIT
from byway.solvers.splitting import whole_id

# An order to come is planned on a trip that waits for it at the depot, or at a time after it has
# come in; or it is left until it does.
Orders = Literal["at_depot", "on_the_way", "unforeseen"]

# In ordinary replans: the first plan gets more for each order to come, and later ones only mend it.
FIRST_EFFORT, EFFORT_PER_ORDER, LATER_EFFORT = 2.0, 0.25, 0.25
MOST_REPEATS = 4


@dataclass
class Informed(Policy):
    """A policy for one day. It plans all of that day, and hands out the part that is known."""

    config: SolverConfig
    events: Sequence[Event]
    orders: Orders
    heeds_disruptions: bool = False  # closures, jams and breakdowns
    _whole: Schedule | None = None  # with the orders to come
    _heard: set[Event] = field(default_factory=set)
    _full_size: set[str] = field(default_factory=set)  # the tasks that may not count as smaller

    @property
    def reviews_morning_plan(self) -> bool:
        return True

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision | None:
        self._heard.update(snapshot.news)
        actual = Subproblem(snapshot)
        if SPLIT in snapshot.features:  # the plan is made of whatever parts a repair makes
            actual = Subproblem(snapshot.following(repair(actual)))
        known, is_first = actual.snapshot, self._whole is None
        coming = [event for event in self.events if self._is_to_come(event, known.time)]
        withdrawn = {
            event.task
            for event in coming
            if isinstance(event, TaskCancelled | Refusal)
            and event.notice == "start"
            and getattr(event, "retry_after", None) is None
        }
        is_foreseen = all(isinstance(event, TaskAdded | TaskEvent) for event in known.news)
        for repeat in range(MOST_REPEATS):
            whole = Subproblem(self._foreseen(known, coming, withdrawn))
            kept = self._brought_up_to_date(whole.snapshot)
            self._whole = foresight.with_every_task(whole, kept)
            if is_first or repeat or self._whole is not kept or not (is_foreseen and known.news):
                self._whole = self._solved(whole, self._whole, runner, is_first and not repeat)
            if not (misfits := _seeming_misfits(known, whole.snapshot.tasks, self._whole)):
                break
            self._full_size |= misfits
        assert self._whole
        schedule = _known_part(self._whole, known, whole.snapshot.releases)
        planned = schedule.assignments()
        settled = {name for name in known.tasks if name in planned or whole_id(name) in withdrawn}
        schedule = foresight.with_every_task(actual, schedule, but_for=settled)
        return replace(decided(actual, schedule), solved=True)

    def _is_to_come(self, event: Event, now: float) -> bool:
        if isinstance(event, TaskEvent):
            return event.as_revealed() not in self._heard
        return event.at > now

    def _foreseen(self, known: Snapshot, coming: Sequence[Event], withdrawn: set[str]) -> Snapshot:
        """Return the snapshot with its tasks as they will turn out."""
        orders = [e for e in coming if isinstance(e, TaskAdded) and self.orders != "unforeseen"]
        tasks, releases = dict(known.tasks), {}
        for order in orders:
            tasks[order.task.id] = order.task
            if self.orders == "at_depot":
                releases[order.task.id] = order.at
            else:
                tasks[order.task.id] = replace(order.task, not_before=order.at)
        for event in coming:
            if isinstance(event, TaskEvent) and (task := tasks.get(event.task)):
                tasks[event.task] = self._as_found(task, event, known.cargo == "parcels")
        snapshot = foresight.with_tasks(known, tasks.values())
        wanted = {name: task for name, task in tasks.items() if whole_id(name) not in withdrawn}
        snapshot = replace(
            snapshot, tasks=wanted, releases=releases, schedule=known.schedule.of_tasks(wanted)
        )
        if not self.heeds_disruptions:
            return snapshot
        snapshot = foresight.before_breakdowns(foresight.before_closures(snapshot, coming), coming)
        return foresight.avoiding_roads(snapshot, coming)

    def _as_found(self, task: Task, event: TaskEvent, is_parcel: bool) -> Task:
        """A parcel is loaded as it was ordered, whatever is found at the door."""
        if task.terms.split or is_parcel:
            return task
        if isinstance(event, DemandChanged):
            found = replace(task, demand=event.demand)
        elif isinstance(event, Refusal) and event.retry_after is None:
            found = replace(task, demand=(0.0,) * len(task.demand), service_time=0.0)
        else:
            return task
        if task.id in self._full_size:
            return replace(found, demand=tuple(map(max, found.demand, task.demand)))
        return found

    def _brought_up_to_date(self, snapshot: Snapshot) -> Schedule:
        """Return what is left of the last plan, with each vehicle's trip under way first."""
        if self._whole is None:
            return replace(snapshot.schedule, departures=snapshot.releases)
        trips = {}
        for name, status in snapshot.vehicles.items():
            left = (
                [s for s in trip if s.task in snapshot.tasks] for trip in self._whole.trips[name]
            )
            own, current = (
                list(filter(None, left)),
                {s.task for s in snapshot.schedule.trips[name][0]},
            )
            is_on_first = own and not (
                status.under_way and current.isdisjoint(s.task for s in own[0])
            )
            trips[name] = own if is_on_first else [[], *own]
        return replace(snapshot.schedule, trips=trips, departures=snapshot.releases)

    def _solved(
        self, whole: Subproblem, start: Schedule, runner: SolverRunner, in_full: bool
    ) -> Schedule:
        orders = sum(isinstance(event, TaskAdded) for event in self.events)
        effort = FIRST_EFFORT + EFFORT_PER_ORDER * orders if in_full else LATER_EFFORT
        plan = runner.try_solve(self.config, whole.instance, whole.to_plan(start), effort)
        return start if plan is None else whole.to_schedule(plan)


def _seeming_misfits(known: Snapshot, found: Mapping[str, Task], whole: Schedule) -> set[str]:
    """Return the tasks that fit, but that a driver would unload before, going by the order."""
    misfits: set[str] = set()
    for name, trips in whole.trips.items() if known.cargo != "parcels" else ():
        cargo = known.vehicles[name].resources.cargo
        for number, trip in enumerate(trips):
            room = np.array(known.fleet[name].capacity)
            if not number and known.vehicles[name].under_way:
                room = np.array(
                    [c.stock if known.cargo == "bulk" else c.capacity - c.load for c in cargo]
                )
            for task, _ in trip:
                ordered = np.array(known.tasks.get(task, found[task]).demand)
                if ((ordered > room + 1e-9) & (ordered > found[task].demand)).any():
                    misfits.add(task)
                room = room - found[task].demand
    return misfits


def _known_part(whole: Schedule, known: Snapshot, releases: Mapping[str, float]) -> Schedule:
    """Return the schedule of the known tasks, with each trip held until its orders are in."""
    departures: dict[str, float] = {}
    for trips in whole.trips.values():
        time = 0.0  # no trip leaves ahead of an earlier one
        for trip in trips:
            time = max([time, *(releases.get(task, 0.0) for task, _ in trip)])
            departures |= {task: time for task, _ in trip if time and task in known.tasks}
    return replace(whole.of_tasks(known.tasks), departures=departures)
