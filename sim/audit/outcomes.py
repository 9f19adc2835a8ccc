"""Whether the day ended as it should: every task accounted for, and every vehicle home."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import inf

from byway.events.task import Task
from byway.events.trace import MOVE_TYPES, Record, settles_task
from byway.sim.audit.clock_times import worst_slowdown
from byway.sim.audit.dispatch_history import DispatchHistory
from byway.sim.audit.ground_truth import GroundTruth, describe
from byway.sim.audit.loads import Parcels
from byway.sim.audit.moves import VehicleAudit
from byway.sim.audit.rules import (
    fits_alone,
    hard_window,
    has_each_kind,
    has_time_limit,
    has_usage_limit,
)
from byway.sim.fleet import Vehicle


class OutcomeAudit:
    """The audit of the day's end, once each vehicle's audit has taken all of its records."""

    def __init__(
        self, truth: GroundTruth, audits: Mapping[str, VehicleAudit], parcels: Parcels
    ) -> None:
        self._parcels = parcels
        self._truth = truth
        self._audits = audits
        self._history: DispatchHistory | None = None

    def check_tasks(self, trace: Sequence[Record]) -> Iterator[str]:
        outcomes = list(filter(settles_task, trace))
        counts = Counter(record["task"] for record in outcomes)
        for name in self._truth.tasks:
            if counts[name] == 0:
                yield f"task {name} is not served, refused, cancelled or given up"
            elif counts[name] > 1:
                yield f"task {name} is settled {counts[name]} times"
        for record in (record for record in outcomes if record["type"] == "unserved"):
            reason, name = record["reason"], record["task"]
            if not (
                self._is_held(name, trace) if reason == "held" else self._is_true(reason, name)
            ):
                yield f"{describe(record)}: {reason!r} is not true of it"

    def check_vehicles(self, trace: Sequence[Record]) -> Iterator[str]:
        stranded = Counter(record["vehicle"] for record in trace if record["type"] == "stranded")
        if stranded.total() > len(stranded):
            yield "a vehicle is stranded twice"
        for name in sorted(stranded.keys() - self._audits.keys()):
            yield f"there is no vehicle {name} to be stranded"
        for name, audit in self._audits.items():
            faults = self._check_vehicle(audit, trace, is_stranded=bool(stranded[name]))
            yield from (f"vehicle {name} {fault}" for fault in faults)

    def _check_vehicle(
        self, audit: VehicleAudit, trace: Sequence[Record], *, is_stranded: bool
    ) -> Iterator[str]:
        vehicle, is_lost = audit.vehicle, self._truth.lost_at[audit.vehicle.id] < inf
        home = vehicle.depot if is_lost else vehicle.end
        has_moved = any(step.type in MOVE_TYPES for step in audit.steps)
        if self._is_left_loaded(audit) and not is_lost:
            if self._could_unload(audit, trace[-1]["t"]):
                yield "does not unload at a facility, though it could"
            elif not is_stranded:
                yield "ends the day loaded, but is not recorded as stranded"
        elif home in (None, audit.state.node) or not (has_moved or is_lost or is_stranded):
            if is_stranded:
                yield "is home, not stranded"
            is_out = audit.state.has_served_on_trip and not vehicle.facilities
            if is_out and not is_lost and home == vehicle.depot:
                yield "has no depot record after its last trip"
        elif self._can_get_home(audit, home, is_lost) and not self._may_wait(audit, trace):
            yield "does not go home, though it could"
        elif not is_stranded:
            yield "is stranded, but not recorded as such"

    def _is_left_loaded(self, audit: VehicleAudit) -> bool:
        collects = audit.vehicle.facilities and self._truth.model.cargo == "collect"
        return bool(collects and not audit.load.is_empty())

    def _may_wait(self, audit: VehicleAudit, trace: Sequence[Record]) -> bool:
        """Return whether it may still be waiting, with work left, for a facility to reload at."""
        has_work = any(record["type"] == "unserved" for record in trace)
        is_patient = audit.vehicle.facilities and audit.state.deadline == inf
        return bool(has_work and is_patient and not self._could_unload(audit, trace[-1]["t"]))

    def _could_unload(self, audit: VehicleAudit, day_end: float) -> bool:
        """Return whether a facility surely remained open to it, and in reach, as the day ended."""
        vehicle, state = audit.vehicle, audit.state
        if vehicle.tank < inf:
            return False
        paths, home = self._truth.paths(vehicle.profile), vehicle.end
        breaks = sum(each.duration for each in vehicle.breaks) + (inf if vehicle.rest else 0.0)
        place, rate = paths.place(state.node, state.heading), audit.path_load_cost_rate
        for facility in vehicle.facilities:
            time = paths.cost_and_time(place, paths.arrival(facility.node), inf, rate)[1]
            time *= worst_slowdown(self._truth.model.network.speeds)
            ends = [end for end in (home, vehicle.depot) if end is not None]
            is_linked = time < inf and all(self._leads(vehicle, facility.node, e) for e in ends)
            is_in_hours = max(day_end, facility.window[0]) + 2 * time + breaks <= facility.window[1]
            if is_linked and is_in_hours and not self._truth.facilities.is_closed(facility.id, inf):
                return True
        return False

    def _is_held(self, name: str, trace: Sequence[Record]) -> bool:
        """Return whether the policy held a task back, and did not plan it again."""
        truth = self._truth
        if name not in truth.tasks or any(e.notice == "start" for e in truth.withdrawals(name)):
            return False
        self._history = self._history or DispatchHistory(truth, trace)
        return self._history.held_until.get(name) == inf

    def _is_true(self, reason: str, name: str) -> bool:
        """Return whether a reason can hold. That a better plan might have done more is no fault."""
        truth, audits = self._truth, self._audits.values()
        if name not in truth.tasks or any(e.notice == "start" for e in truth.withdrawals(name)):
            return False
        versions, cargo = truth.believable_versions(name, inf), truth.model.cargo
        able = [a for a in audits if all(fits_alone(a.vehicle, cargo, task) for task in versions)]
        if reason == "too_large":
            return not able and not all(map(self._can_be_shared, versions))
        fits = (fits_alone(a.vehicle, cargo, task) for a in audits for task in versions)
        if not (any(fits) or any(map(self._can_be_shared, versions))):
            return False
        has_deadline = hard_window(versions[0])[1] < inf
        if reason == "window_missed":
            return has_deadline
        if reason == "shift_over":
            return any(has_time_limit(audit.vehicle) for audit in audits)
        if reason == "no_facility":
            return any(self._may_lack_facility(audit.vehicle, versions[0]) for audit in audits)
        working = (audit for audit in able if truth.lost_at[audit.vehicle.id] == inf)
        unlimited = [audit for audit in working if not has_usage_limit(audit.vehicle)]
        if reason == "unreachable":
            unlimited = [a for a in unlimited if not (has_deadline or has_time_limit(a.vehicle))]
        elif reason != "no_vehicle":
            return False
        # A parcel, once loaded, can be out of reach of vehicles that could otherwise serve it.
        is_tied = name in self._parcels.last_carrier or name in self._parcels.stocked_at
        return is_tied or not any(self._could_serve(audit, versions) for audit in unlimited)

    def _can_be_shared(self, task: Task) -> bool:
        """Return whether a task is split, and some vehicle carries each kind of its goods."""
        fleet = self._truth.model.fleet.values()
        return task.terms.split and has_each_kind(task, [vehicle.capacity for vehicle in fleet])

    def _may_lack_facility(self, vehicle: Vehicle, task: Task) -> bool:
        if not vehicle.facilities:
            return False
        truth = self._truth
        may_be_cut_off = truth.is_disturbed(inf) or truth.model.network.direct or vehicle.tank < inf
        ends = (end for end in (vehicle.depot, vehicle.end) if end is not None)
        has_hours = any(facility.window[1] < inf for facility in vehicle.facilities)
        legs = [(f.node, end) for end in ends for f in vehicle.facilities]
        is_linked = all(self._leads(vehicle, *way) for leg in legs for way in (leg, leg[::-1]))
        return may_be_cut_off or has_hours or not is_linked or self._is_barred(vehicle, task)

    def _is_barred(self, vehicle: Vehicle, task: Task) -> bool:
        """Return whether turns cut each way of serving a task in reach off from some facility."""
        paths = self._truth.paths(vehicle.profile)
        are_linked = [
            all(
                self._leads(vehicle, approach.after, facility.node)
                and paths.leads(facility.node, approach.before, inf)
                for facility in vehicle.facilities
            )
            for approach in paths.approaches_in_reach(task, vehicle.depot, inf)
        ]
        return bool(are_linked) and not any(are_linked)

    def _could_serve(self, audit: VehicleAudit, versions: list[Task]) -> bool:
        """A vehicle that can call at its depot has to get back; a stranded one has to have room."""
        task, vehicle, state = versions[0], audit.vehicle, audit.state
        paths, depot = self._truth.paths(vehicle.profile), vehicle.depot
        place = paths.place(state.node, state.heading)
        if self._leads(vehicle, place, depot):
            end = depot if vehicle.end is None else vehicle.end
            approaches = paths.approaches_in_reach(task, depot, inf)
            if self._truth.model.network.direct:
                approaches = approaches[:1]
            return any(self._leads(vehicle, approach.after, end) for approach in approaches)
        is_cut_off = not self._truth.model.network.direct
        has_room = all(map(audit.load.could_serve, versions))
        starts = (approach.before for approach in paths.approaches(task, inf))
        return is_cut_off and has_room and any(paths.leads(place, start, inf) for start in starts)

    def _can_get_home(self, audit: VehicleAudit, home: int | None, is_towed: bool) -> bool:
        paths, state = self._truth.paths(audit.vehicle.profile), audit.state
        place = paths.place(state.node, () if is_towed else state.heading)
        if home is None or not self._leads(audit.vehicle, place, home):
            return False
        if is_towed or state.fuel == inf:
            return True
        rate = audit.path_load_cost_rate
        return paths.length_bound(place, paths.arrival(home), inf, rate) <= state.fuel

    def _leads(self, vehicle: Vehicle, place: int, node: int) -> bool:
        """Return whether, as the day ends, the vehicle could get from a place to a node."""
        paths = self._truth.paths(vehicle.profile)
        return paths.leads(place, paths.arrival(node), inf, inward=True)
