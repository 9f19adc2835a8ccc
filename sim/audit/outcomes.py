"""Whether the day ended as it should: every task accounted for, and every vehicle home."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import inf

from byway.events.task import Task
from byway.events.trace import Record, settles_task
from byway.events.types import DemandChanged
from byway.sim.audit.ground_truth import GroundTruth, about
from byway.sim.audit.loads import Parcels
from byway.sim.audit.moves import VehicleAudit
from byway.sim.audit.rules import fits_alone, hard_window
from byway.sim.fleet import Profile


class Ending:
    def __init__(
        self, truth: GroundTruth, tracks: Mapping[str, VehicleAudit], parcels: Parcels
    ) -> None:
        self._parcels = parcels
        self._truth = truth
        self._tracks = tracks
        self._leads = cache(self._has_path)

    def check_tasks(self, trace: Sequence[Record]) -> Iterator[str]:
        fates = list(filter(settles_task, trace))
        counts = Counter(record["task"] for record in fates)
        for name in self._truth.tasks:
            if counts[name] == 0:
                yield f"task {name} is not served, refused, cancelled or given up"
            elif counts[name] > 1:
                yield f"task {name} is settled {counts[name]} times"
        for record in fates:
            if record["type"] == "unserved" and not self._excuses(record["task"], record["reason"]):
                yield f"{about(record)}: {record['reason']!r} is not true of it"

    def check_vehicles(self, trace: Sequence[Record]) -> Iterator[str]:
        stranded = {record["vehicle"] for record in trace if record["type"] == "stranded"}
        if len(stranded) < sum(record["type"] == "stranded" for record in trace):
            yield "a vehicle is stranded twice"
        for name in sorted(stranded - self._tracks.keys()):
            yield f"there is no vehicle {name} to be stranded"
        for name, track in self._tracks.items():
            vehicle, is_lost = track.vehicle, self._truth.lost_at[name] < inf
            home = vehicle.depot if is_lost else vehicle.end
            if home in (None, track.node) or not (track.has_moved or is_lost or name in stranded):
                if name in stranded:
                    yield f"vehicle {name} is home, not stranded"
                if track.has_served_on_trip and not is_lost and home == vehicle.depot:
                    yield f"vehicle {name} has no depot record after its last trip"
            elif home is not None and self._can_get_home(track, home, is_lost):
                yield f"vehicle {name} does not go home, though it could"
            elif name not in stranded:
                yield f"vehicle {name} is stranded, but not recorded as such"

    def _excuses(self, name: str, reason: str) -> bool:
        """Whether a reason holds. That a cleverer plan might have met a window is no fault."""
        truth = self._truth
        if name not in truth.tasks or any(e.notice == "start" for e in truth.withdrawals(name)):
            return False
        versions, cargo = self._believable_versions(name), truth.model.cargo
        able = [
            track
            for track in self._tracks.values()
            if all(fits_alone(track.vehicle, cargo, task) for task in versions)
        ]
        working = [track for track in able if truth.lost_at[track.vehicle.id] == inf]
        # A parcel, once loaded, can be out of reach of vehicles that could otherwise serve it.
        is_tied = name in self._parcels.last_carrier or name in self._parcels.stocked_at
        if reason == "too_large":
            return not able
        fleet = truth.model.fleet.values()
        if not any(fits_alone(vehicle, cargo, task) for vehicle in fleet for task in versions):
            return False
        if reason == "window_missed":
            return hard_window(versions[0])[1] < inf
        if reason == "shift_over":
            return any(track.vehicle.shift[1] < inf for track in self._tracks.values())
        if reason == "no_vehicle":
            free = (t for t in working if t.vehicle.max_trips == inf == t.vehicle.tank)
            return is_tied or not any(self._could_serve(track, versions) for track in free)
        unlimited = (
            track
            for track in working
            if track.vehicle.shift[1]
            == track.vehicle.max_trips
            == hard_window(versions[0])[1]
            == inf
            and track.vehicle.tank == inf
        )
        could = any(self._could_serve(track, versions) for track in unlimited)
        return reason == "unreachable" and (is_tied or not could)

    def _believable_versions(self, name: str) -> list[Task]:
        """The task with the last demand announced, and with any that may have been found since."""
        versions = [self._truth.tasks[name]]
        for event in self._truth.task_events[name]:
            if isinstance(event, DemandChanged):
                changed = replace(versions[0], demand=event.demand)
                versions = [changed] if event.notice == "start" else [*versions, changed]
        return versions

    def _could_serve(self, track: VehicleAudit, versions: list[Task]) -> bool:
        """A vehicle that can call at its depot has to get back; a stranded one has to have room."""
        task, profile, depot = versions[0], track.vehicle.profile, track.vehicle.depot
        if task.road is not None and self._truth.roads.is_closed(task.road, inf):
            return False
        if self._leads(profile, track.node, depot):
            there = self._leads(profile, depot, task.start)
            is_end_open = track.vehicle.end is None or self._leads(
                profile, task.end, track.vehicle.end
            )
            return there and is_end_open and self._leads(profile, task.end, depot)
        is_cut_off = not self._truth.model.network.direct
        has_room = all(map(track.carrier.could_serve, versions))
        return is_cut_off and has_room and self._leads(profile, track.node, task.start)

    def _can_get_home(self, track: VehicleAudit, home: int, is_towed: bool) -> bool:
        profile = track.vehicle.profile
        if not self._leads(profile, track.node, home):
            return False
        if is_towed or track.fuel == inf:
            return True
        length = self._truth.routes(profile).most_length(
            track.node, home, inf, track.load_cost_rate
        )
        return length <= track.fuel

    def _has_path(self, profile: Profile, source: int, target: int) -> bool:
        return self._truth.routes(profile).costs([(source, target)], inf)[0] < inf
