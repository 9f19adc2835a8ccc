"""Whether a task was left unserved while a vehicle that could have served it stood idle."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from math import inf

from byway.events.trace import Record
from byway.events.types import round_time
from byway.sim.audit.dispatch_history import DispatchHistory
from byway.sim.audit.extra_trips import ExtraTrip
from byway.sim.audit.ground_truth import GroundTruth, describe
from byway.sim.audit.moves import VehicleAudit
from byway.sim.audit.rules import RouteState, fits_alone, hard_window, longest_day
from byway.sim.audit.split_tasks import rest_of


def check_idling(
    truth: GroundTruth, trace: Sequence[Record], audits: Iterable[VehicleAudit]
) -> Iterator[str]:
    """Yield a problem for each such task, in a trace whose moves are known to be legal."""
    unserved = {record["task"]: record for record in trace if record["type"] == "unserved"}
    if not unserved:
        return
    history = DispatchHistory(truth, trace)
    vehicles = [_IdleVehicle(truth, history, audit) for audit in audits]
    reviews = {time for time, _ in history.reviews}
    for time in sorted(reviews.union(*(vehicle.ready_times for vehicle in vehicles))):
        for vehicle in vehicles:
            if time in reviews or time in vehicle.ready_times:
                for name in vehicle.servable(list(unserved), time):
                    yield (
                        f"{describe(unserved.pop(name))}: vehicle {vehicle.name} stood idle, "
                        f"and could have left at {time:.10g} to serve it"
                    )


class _IdleVehicle:
    """One vehicle's route, replayed to find the times at which it stood idle."""

    def __init__(self, truth: GroundTruth, history: DispatchHistory, audit: VehicleAudit) -> None:
        self._truth, self._history, self._load = truth, history, audit.load
        self._vehicle = vehicle = audit.vehicle
        self.name = vehicle.id
        self._state = RouteState.initial(vehicle)
        if truth.model.mid_road == "rewind" and truth.events and vehicle.start != vehicle.depot:
            # A service that was undone has no record, but the engine has counted its trip.
            self._state.trips, self._state.has_served_on_trip = 1, True
        self._steps = steps = audit.steps
        self._taken = 0  # how many of the steps the state has taken
        self._last_service = max((n for n, step in enumerate(steps) if step.task), default=-1)
        self._repairs = [
            (event.at, round_time(max([event.at, *moving_until]) + (event.repair_time or 0.0)))
            for event in truth.breakdowns[self.name]
            for moving_until in [[step.end for step in steps if step.start <= event.at]]
        ]
        ends = [round_time(s.end + vehicle.reload_time * (s.type == "depot")) for s in steps]
        next_starts = [*(step.start for step in steps[1:]), inf]
        self.ready_times = {
            end for end, start in zip(ends, next_starts, strict=False) if end < start
        }
        self.ready_times |= {vehicle.shift[0], *(until for _, until in self._repairs)}

    def servable(self, names: list[str], time: float) -> Iterator[str]:
        """Yield the tasks that the vehicle should have left for at `time`. Ask in time order."""
        if trip := self._extra_trip(time):
            yield from (n for n in names if self._is_offered(n, time) and self._can(trip, n, time))

    def _extra_trip(self, time: float) -> ExtraTrip | None:
        """Return the trip that the vehicle could begin, unless it is busy or out of action."""
        state, steps = self._state, self._steps
        while self._taken < len(steps) and steps[self._taken].start <= time:
            begins_trip = state.node == self._vehicle.depot and not state.is_under_way
            if begins_trip and not state.has_served_on_trip and self._truth.is_disturbed(inf):
                # The engine counts a trip as it begins, even if events then take all of its tasks.
                state.trips, state.has_served_on_trip = state.trips + 1, True
            list(state.advance(steps[self._taken]))
            self._taken += 1
        is_in_repair = any(since <= time < until for since, until in self._repairs)
        if is_in_repair or self._truth.lost_at[self.name] <= time:
            return None
        later = steps[self._taken :] if self._taken <= self._last_service else []
        is_mid_trip = later and (state.is_under_way or state.node != self._vehicle.depot)
        if is_mid_trip or not max(state.free_at, state.ready_at) <= time + 1e-9 <= state.deadline:
            return None
        state = copy(state)
        if not state.is_under_way and self._history.last_notice(self.name, time) >= state.free_at:
            state.trips += 1  # for one that it may have begun, and that ended before its first move
        return ExtraTrip(self._truth, state, time, later)

    def _is_offered(self, name: str, time: float) -> bool:
        """Return whether the task was this vehicle's, or the dispatcher could have made it so."""
        truth, history = self._truth, self._history
        if not truth.added_at[name] <= time <= hard_window(truth.tasks[name])[1]:
            return False
        if time < history.held_until.get(name, 0.0):
            return False
        carrier, depot = history.parcel(name, time)
        if carrier not in (None, self.name) or depot not in (None, self._vehicle.depot):
            return False
        if truth.tasks[name].terms.split:
            if time < history.last_held.get(name, 0.0) or history.was_loaded(name):
                return False
        elif name in history.plan(self.name, time):
            return True
        reviewed_at, is_replan_due = history.last_review(time)
        # Nothing tells the dispatcher that a vehicle has come home sooner than expected.
        may_be_early = truth.model.has_random_moves and reviewed_at < self._state.free_at
        return history.released_at.get(name, 0.0) <= time and not (is_replan_due or may_be_early)

    def _can(self, trip: ExtraTrip, name: str, time: float) -> bool:
        versions = self._truth.believable_versions(name, time)
        if versions[0].terms.split:
            versions = [rest_of(version, self._history.calls[name]) for version in versions]
        if not all(fits_alone(self._vehicle, self._truth.model.cargo, v) for v in versions):
            return False
        task = replace(versions[0], not_before=self._history.not_before(name, time))
        end = trip.end(task, via_depot=True)
        if self._may_go_straight(time) and all(map(self._load.could_serve, versions)):
            end = min(end, trip.end(task, via_depot=False))
        return end < inf and not self._may_be_held_back(name, time, end)

    def _may_go_straight(self, time: float) -> bool:
        """Return whether the vehicle is out, with its last load, and need not call at its depot."""
        state, (reviewed_at, _) = self._state, self._history.last_review(time)
        # The return-first policy plans a working vehicle's next task from its depot.
        was_working = state.left_at <= reviewed_at <= state.free_at
        may_be_recalled = was_working and self._truth.is_disturbed(reviewed_at)
        is_done = self._taken == len(self._steps)
        return is_done and state.node != self._vehicle.depot and not may_be_recalled

    def _may_be_held_back(self, name: str, time: float, end: float) -> bool:
        """Return whether the vehicle may only seem idle, until its extra trip would `end`."""
        truth, history, vehicle = self._truth, self._history, self._vehicle
        served = {step.task.id for step in self._steps[: self._taken] if step.task}
        others = (history.plan(self.name, time) - served - {name}) & truth.tasks.keys()
        others |= history.parts_held(self.name, time)
        next_event = history.next_event(time)
        if history.is_held(self.name, time):
            return True
        if vehicle.rules.get("flexible_start") and self._state.left_at == inf:
            is_awaited = name in history.plan(self.name, time) and next_event < inf
            if others or is_awaited:
                return True  # its plan may have it leave later
        if truth.model.mid_road == "rewind" and next_event < inf:  # an undone move has no record
            return bool(others) or self._state.node != vehicle.depot or next_event <= end
        if any(history.parcel(task, time)[0] not in (None, self.name) for task in others):
            return True  # a trip waits for its goods
        if others and vehicle.has_breaks:
            return True  # it may have to take one before a long first move
        # One that is paid by the hour, or has a longest day or breaks, may wait at its depot.
        waits_for = (
            max(hard_window(truth.tasks[task])[0], history.not_before(task, time)) > time
            for task in (others | {name} if next_event <= end else others)
        )
        may_wait = vehicle.profile.per_time or longest_day(vehicle) < inf or vehicle.has_breaks
        return bool(may_wait) and any(waits_for)
