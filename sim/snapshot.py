"""What the dispatcher knows at one instant. It holds nothing of the future, and never changes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import compress
from math import inf
from operator import and_
from typing import NamedTuple

import numpy as np

from byway.events.task import Task
from byway.events.types import Event
from byway.sim.fleet import Cargo, Fleet
from byway.sim.forecast import Forecast
from byway.sim.model import Model, ObjectiveWeights
from byway.sim.parts import Division, without_goods
from byway.sim.resources import Resources, VehicleStatus
from byway.sim.roads.state import NetworkState
from byway.sim.schedule import Schedule, Stop
from byway.sim.task_columns import TaskColumns, TaskRows
from byway.solvers.details import NO_INDEX
from byway.solvers.instance import SPLIT
from byway.solvers.rules.extend import latest_return
from byway.solvers.rules.records import VIOLATIONS
from byway.solvers.rules.rule import NO_FACILITY, NO_ROAD, NO_TRIPS, OVERLOAD, TOO_LATE
from byway.solvers.splitting import whole_id
from byway.support.arrays import Bools, Ints


class ParcelLocation(NamedTuple):
    """Where a task's goods are: aboard a working vehicle, at one depot, or by default at any."""

    carrier: str | None = None
    depot: int | None = None
    ready: float = 0.0  # when they get to that depot; infinite if nobody can tell

    @classmethod
    def in_stock(cls, task: Task) -> "ParcelLocation":
        """Return where goods are that have never been loaded."""
        return cls(depot=task.terms.depot)


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """The vehicles, tasks, roads and schedule, as a policy sees them."""

    time: float
    roads: NetworkState
    fleet: Fleet
    cargo: Cargo
    weights: ObjectiveWeights
    features: frozenset[str]  # of the fleet, the roads and the tasks known so far
    tasks: Mapping[str, Task]  # those still to be served and not under way
    rows: TaskRows = field(compare=False)
    vehicles: Mapping[str, VehicleStatus]  # those still working
    schedule: Schedule
    goods: Mapping[str, ParcelLocation]  # of the tasks whose goods are not at every depot
    unplanned: tuple[Stop, ...]  # tasks in no trip: new, orphaned or handed back
    assignments: Mapping[str, str] = field(default_factory=dict)  # each task's latest vehicle
    # By task, the time before which a policy will not have it leave the depot.
    releases: Mapping[str, float] = field(default_factory=dict)
    news: tuple[Event, ...] = ()  # as revealed, since the policy last looked
    spent: float = 0.0  # so far, with the expected cost of the moves and tows under way
    expected_cost: float = 0.0  # of the whole day, as foreseen when last planned in full
    forecast: Forecast = field(default_factory=Forecast, compare=False)
    _violations: dict[str, Ints] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def initial(cls, model: Model) -> "Snapshot":
        """Return the start of a day: every vehicle idle, and nothing planned."""
        depots = {name: task.terms.depot for name, task in model.tasks.items()}
        return cls(
            time=0.0,
            roads=NetworkState(model.network),
            fleet=model.fleet,
            cargo=model.cargo,
            weights=model.weights,
            features=model.initial_features,
            tasks=model.tasks,
            rows=model.task_rows,
            vehicles={n: VehicleStatus.initial(v, model.cargo) for n, v in model.fleet.items()},
            schedule=Schedule({vehicle: [[]] for vehicle in model.fleet}),
            goods={n: ParcelLocation(depot=at) for n, at in depots.items() if at is not None},
            unplanned=tuple(map(Stop, model.tasks)),
        )

    @cached_property
    def connected(self) -> dict[str, VehicleStatus]:
        """The working vehicles that can get to their depots, and so can be given new work."""
        return {
            name: status
            for name, status in self.vehicles.items()
            for vehicle in [self.fleet[name]]
            if self.roads.paths(vehicle.profile).reaching(vehicle.depot)[status.place]
        }

    @cached_property
    def unservable(self) -> dict[str, str]:
        """The reason for each task that no trip can serve now, however short the drive."""
        servable = np.zeros(len(self.tasks), np.bool_)
        for vehicle in self._one_of_each_kind(self.connected):
            servable |= self._can_take(vehicle)
            if servable.all():
                return {}
        names, kinds = list(self.tasks), self._one_of_each_kind(self.fleet)
        working = self._one_of_each_kind(self.vehicles)
        rows = np.flatnonzero(~servable).tolist()
        return {names[row]: self._why_unservable(names[row], row, kinds, working) for row in rows}

    @cached_property
    def modes(self) -> dict[str, list[int]]:
        """The modes in which some vehicle's trip can serve each task, given turn rules."""
        kinds = {(v.depot, v.profile): v for v in map(self.fleet.__getitem__, self.connected)}
        return {
            name: sorted({n for v in kinds.values() for n in self.roads.modes_in_reach(v, task)})
            for name, task in self.tasks.items()
        }

    def is_servable(self, stop: Stop) -> bool:
        return stop.task not in self.unservable

    def unserved_reason(self, name: str) -> str:
        """Return the reason to give for a task that is in no plan."""
        if name in self.unservable:
            return self.unservable[name]
        task = without_goods(self.tasks[name]) if self.tasks[name].terms.split else self.tasks[name]
        record = self.rows.record(task)
        able = [v for v, can_take in self._takers.items() if can_take[self._row_of[name]]]
        sites = [self.fleet[v].facilities for v in able]
        shut = [own and all(self.roads.is_facility_closed(f.id) for f in own) for own in sites]
        if all(shut) or self.assignments.get(name) in set(compress(able, shut)):
            return VIOLATIONS[NO_FACILITY].reason
        if broken := reduce(
            and_, (self._check_alone(v, task) for v in self._one_of_each_kind(able))
        ):
            return VIOLATIONS[broken & -broken].reason
        # It could be served alone, so other work is in the way. Name the limit that comes first.
        next_trips = (self.vehicles[v].resources.after_depot(self.time) for v in able)
        visits = [trip.after_visit(self.time, record) for trip in next_trips]
        with_trips = [after for after, violation in visits if not violation & NO_TRIPS]
        deadline = max(latest_return(v.record) for v in with_trips or [v for v, _ in visits])
        if task.latest < deadline:
            return "window_missed"
        if with_trips and deadline < inf:
            return "shift_over"
        if with_trips and any(f.window[1] < inf for own in sites for f in own):
            return VIOLATIONS[NO_FACILITY].reason
        is_rationed = all(after.spec.max_trips < inf for after in with_trips)
        is_initial = not self.time and "missing_roads" not in self.features
        return "no_vehicle" if not with_trips or (is_rationed and is_initial) else "unreachable"

    def following(self, schedule: Schedule) -> "Snapshot":
        """Return this instant, had the vehicles been holding `schedule` in place of their own."""
        now = self.divided(schedule.divisions)
        working = {vehicle: schedule.trips[vehicle] for vehicle in self.vehicles}
        kept = replace(now.schedule, trips=working).of_tasks(now.tasks)
        planned = {stop.task for stop in kept.stops()}
        every_stop = (*now.unplanned, *now.schedule.stops())
        left = tuple(stop for stop in every_stop if stop.task not in planned)
        return replace(now, schedule=kept, unplanned=left)

    def divided(self, divisions: Sequence[Division]) -> "Snapshot":
        """Return it with new parts, unplanned, in place of old ones that are still as they were."""
        if not divisions:
            return self
        tasks, goods, holders = dict(self.tasks), dict(self.goods), dict(self.assignments)
        made = list(self.schedule.divisions)
        for old, new in divisions:
            is_in_one_place = (
                len({goods.get(part.id, ParcelLocation.in_stock(part)) for part in old}) == 1
            )
            if is_in_one_place and all(tasks.get(part.id) == part for part in old):
                made.append(Division(old, new))
                tasks |= {part.id: part for part in new}
                if old[0].id in goods:
                    goods |= {part.id: goods[old[0].id] for part in new}
                if old[0].id in holders:
                    holders |= {part.id: holders[old[0].id] for part in new}
                for part in old:
                    del tasks[part.id]
        added = (Stop(name) for name in tasks if name not in self.tasks)
        return replace(
            self,
            tasks=tasks,
            goods={name: place for name, place in goods.items() if name in tasks},
            assignments=holders,
            schedule=replace(self.schedule.of_tasks(tasks), divisions=tuple(made)),
            unplanned=(*(stop for stop in self.unplanned if stop.task in tasks), *added),
        )

    def pool_of(self, part: Task) -> tuple[object, ...]:
        """Return a key that is equal for those parts of a split task that can swap their goods."""
        place = self.goods.get(part.id, ParcelLocation.in_stock(part))
        holder = None if place == ParcelLocation.in_stock(part) else self.assignments.get(part.id)
        return whole_id(part.id), part.not_before, place, holder

    def columns(self, tasks: Sequence[Task], vehicles: Iterable[str]) -> TaskColumns:
        """Return tasks as arrays. Their goods are with a number in `vehicles`, or at a node."""
        columns = self.rows.columns(tasks)
        if tied := {row: self.goods[t.id] for row, t in enumerate(tasks) if t.id in self.goods}:
            number: dict[str | None, int] = {name: n for n, name in enumerate(vehicles)}
            rows, (carriers, depots, ready) = list(tied), zip(*tied.values(), strict=True)
            columns.records["carrier"][rows] = [number.get(name, NO_INDEX) for name in carriers]
            columns.records["goods_at"][rows] = [NO_INDEX if at is None else at for at in depots]
            columns.records["ready"][rows] = ready
        if held := {
            row: self.releases[t.id] for row, t in enumerate(tasks) if t.id in self.releases
        }:
            times, rows = columns.records["ready"], list(held)
            times[rows] = np.maximum(times[rows], list(held.values()))
        return columns

    @cached_property
    def _columns(self) -> TaskColumns:
        return self.columns(list(self.tasks.values()), self.fleet)

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.tasks)}

    @cached_property
    def _takers(self) -> dict[str, Bools]:
        return {vehicle: self._can_take(vehicle) for vehicle in self.connected}

    @cached_property
    def _carriers(self) -> set[str | None]:
        return {location.carrier for location in self.goods.values()}

    def _one_of_each_kind(self, names: Iterable[str]) -> list[str]:
        """Return vehicles without their twins. One that carries parcels has none."""
        kinds = {(self.fleet[name], name * (name in self._carriers)): name for name in names}
        return list(kinds.values())

    def _check_each(self, vehicle: str) -> Ints:
        if vehicle not in self._violations:
            fresh = Resources.initial(self.fleet[vehicle], self.cargo)
            number = list(self.fleet).index(vehicle)
            self._violations[vehicle] = fresh.check_each(self.time, number, self._columns)
            if SPLIT in self.features:
                has_room = self._divisible[:, np.array(self.fleet[vehicle].capacity) > 0]
                self._violations[vehicle][has_room.any(axis=1)] &= ~OVERLOAD
        return self._violations[vehicle]

    @cached_property
    def _divisible(self) -> Bools:
        """(tasks, compartments) the goods of each split task, if the fleet can carry them all."""
        flows = self._columns.flows
        goods = (flows["delivery"] > 0) | (flows["pickup"] > 0)
        is_carried = np.array([vehicle.capacity for vehicle in self.fleet.values()]).any(axis=0)
        is_split = np.array([task.terms.split for task in self.tasks.values()], np.bool_)
        return np.asarray(goods & (is_split & (goods <= is_carried).all(axis=1))[:, None])

    def _can_take(self, vehicle: str) -> Bools:
        """Return for each task whether it is in reach, and breaks no rule by itself."""
        service, spec = self._columns.service, self.fleet[vehicle]
        if self.roads.turns or any(spec.profile.size):
            can_take = np.array(
                [self.roads.in_reach(spec, t) for t in self.tasks.values()], np.bool_
            )
        else:
            there, back = map(np.array, self.roads.reach(spec))
            is_open = ~self.roads.are_closed(service["road"])
            can_take = there[service["start"]] & back[service["end"]] & is_open
        can_take &= self._check_each(vehicle) == 0
        return can_take

    def _why_unservable(self, name: str, row: int, kinds: list[str], working: list[str]) -> str:
        big_enough = [vehicle for vehicle in kinds if not self._check_each(vehicle)[row] & OVERLOAD]
        if not big_enough:
            return "too_large"
        if not any(self.roads.in_reach(self.fleet[v], self.tasks[name]) for v in big_enough):
            return "unreachable"
        if self._check_each(big_enough[0])[row] & TOO_LATE:
            return "window_missed"
        carrier = self.goods.get(name, ParcelLocation()).carrier
        checks = (self._check_each(vehicle)[row] for vehicle in ([carrier] if carrier else working))
        return "no_vehicle" if all(violation & OVERLOAD for violation in checks) else "unreachable"

    def _check_alone(self, vehicle: str, task: Task) -> int:
        """Return the violations of a trip for one task, as the first of the vehicle's shift."""
        spec = self.fleet[vehicle]
        status = VehicleStatus.initial(replace(spec, start=spec.depot), self.cargo)
        record = self.rows.record(task)
        checks = (
            status.check_visit(self.roads, task, record, way, True)
            for way in range(len(self.roads.modes(task)))
        )
        return reduce(and_, checks) & ~NO_ROAD  # on a direct network, other stops may lead there
