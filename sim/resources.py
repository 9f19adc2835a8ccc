"""A vehicle's resources during the day, and what the rules of `solvers/rules/` make of them."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from byway.events.task import Load, Task
from byway.sim.fleet import Cargo, Vehicle
from byway.sim.road_legs import DriverLegs
from byway.sim.roads.paths import Paths
from byway.sim.roads.state import NetworkState
from byway.sim.task_columns import TaskColumns, TaskRecord
from byway.solvers.details import NO_INDEX
from byway.solvers.routes import itinerary
from byway.solvers.routes.itinerary import Call
from byway.solvers.rules import (
    breaks,
    cabins,
    capacity,
    facilities,
    fuel,
    load_rates,
    max_trips,
    records,
)
from byway.solvers.rules.breaks import Duty
from byway.solvers.rules.extend import check_return, drive, end_trip, extend
from byway.solvers.rules.rule import NO_LEG, NO_TRIPS, OVERLOAD, Leg, Record
from byway.solvers.rules.tolerances import DRIVING
from byway.support.arrays import Ints, Records
from byway.support.jit import kernel

NEEDS_DEPOT = OVERLOAD | NO_TRIPS  # the violations that do not depend on the legs
_LONGEST_LEG = Leg(0.0, 1e100, 1e100)


class Resources(NamedTuple):
    """A vehicle's record under the rules, and its compartments'. Methods return changed copies."""

    spec: Vehicle
    record: Record
    cargo: tuple[Record, ...]

    @classmethod
    def initial(cls, spec: Vehicle, cargo: Cargo) -> "Resources":
        """Return them as they are when the shift begins: full of bulk, or else empty."""
        fields = records.VEHICLE | spec.rule_fields() | {"leaves_full": cargo == "bulk"}
        fields["under_way"] = fields["has_left"] = spec.start != spec.depot
        fields["ends_empty"] = bool(spec.facilities) and cargo == "collect"
        fields["has_rare_rules"] = records.has_rare_rules(fields)
        parts = (SimpleNamespace(**records.COMPARTMENT | {"capacity": c}) for c in spec.capacity)
        return cls(spec, SimpleNamespace(**fields), tuple(parts))._fill()

    @property
    def load(self) -> Load:
        return tuple([part.load for part in self.cargo])

    @property
    def load_cost_rate(self) -> float:
        """What the load adds to the cost of a unit of length."""
        bands = self.spec.load_rates
        return load_rates.load_cost_rate(bands, sum(self.load)) if bands else 0.0

    @property
    def cabins(self) -> list[int]:
        """How many cabins are fitted for each kind of goods."""
        return [round(part.capacity / self.record.cabin_size) for part in self.cargo]

    @property
    def needs_last_call(self) -> bool:
        """Whether it must unload at a facility before it goes home."""
        return facilities.needs_last_call(self.record, self.cargo)

    def after_drive(self, time: float, leg: Leg) -> "Resources":
        after = self._copy(time)
        drive(after.record, time, leg)
        return after

    def after_visit(
        self, time: float, task: TaskRecord, leg: Leg = NO_LEG, service: Leg = NO_LEG
    ) -> tuple["Resources", int]:
        """Return them once a leg is driven from `time` and a task served; and the violations."""
        after = self._copy(time)
        return after, extend(after.record, after.cargo, *task, leg, service, DRIVING)

    def after_depot(self, time: float) -> "Resources":
        """Return them once a trip has ended at `time`, with `free_at` after the reloading."""
        after = self._copy(time)
        end_trip(after.record, after.cargo, NO_LEG, DRIVING)
        return after._fill()

    def after_call(self, roads: NetworkState, time: float, call: Call) -> "Resources":
        """Return them once a trip has ended with a call chosen at `time`, before any loading."""
        after = self._copy(time)
        itinerary.make_call(DriverLegs(roads, self.spec), after.record, after.cargo, call)
        return after._fill()

    def after_loading(self, tasks: Iterable[TaskRecord]) -> tuple["Resources", int]:
        """Return them loaded for as many of a trip's first tasks as fit, and that number.

        A trip from the depot counts from now; one from a facility, from its first task.
        """
        trip, count = self, 0
        for task in tasks:
            longer, violation = trip.after_visit(0.0, task)
            if violation & OVERLOAD:
                break
            trip, count = longer, count + 1
        loaded = self._replace(cargo=trip.cargo).after_departure()._fill()
        if not self.record.has_left:
            max_trips.count_trip(loaded.record)
        return loaded, count

    def with_shift_end(self, time: float) -> "Resources":
        """Return them with the shift over by `time`."""
        after = self._copy(self.record.free_at)
        after.record.shift_end = min(after.record.shift_end, time)
        return after

    def with_duty(self, duty: Duty) -> "Resources":
        after = self._copy(self.record.free_at)
        breaks.set_duty(after.record, duty)
        return after

    def duty(self, time: float) -> Duty:
        return breaks.duty_of(self.record)._replace(time=time)

    def on_roads(self, roads: NetworkState, time: float) -> "Resources":
        """Return a copy for the steps of `itinerary` to work on, from `time`."""
        after, end = self._copy(time), roads.end_of(self.spec)
        after.record.end = NO_INDEX if end is None else end
        after.record.load_cost_rate = self.load_cost_rate
        after.record.has_speeds = bool(roads.network.speeds)
        return after

    def after_departure(self) -> "Resources":
        """Return them with the load fixed as it is."""
        after = self._copy(self.record.free_at)
        after.record.under_way = True
        return after

    def resumed(self, way_to_depot: Leg = NO_LEG) -> "Resources":
        """Return them as a route from mid-trip begins, which may have to use the fuel reserve."""
        after = self._copy(self.record.free_at)
        fuel.resume(after.record, way_to_depot, DRIVING)
        return after

    def has_fuel_for(self, way_home: Leg) -> bool:
        return not fuel.check_return(self.record, way_home, DRIVING)

    def can_start_trip(self, time: float) -> bool:
        """Return whether the rules allow one more trip from the depot at `time`, however short."""
        after, violation = self.after_depot(time).after_visit(time, TaskRecord.empty(self.load))
        return not violation | check_return(after.record, NO_LEG, DRIVING)

    def paths(self, roads: NetworkState) -> Paths:
        """Return the paths that are cheapest with this load."""
        return roads.paths(self.spec.profile).with_load(self.load_cost_rate)

    def leg(self, roads: NetworkState, source: int, target: int | None) -> Leg:
        """Return the cheapest leg. Its length takes a search, and is found only for rare rules."""
        if target is None:
            return NO_LEG
        paths = self.paths(roads)
        length = paths.length(source, target) if self.record.has_rare_rules else 0.0
        return Leg(*paths.leg(source, target), length)

    def service(self, roads: NetworkState, task: Task) -> Leg:
        length = 0.0 if task.road is None else roads.network.roads[task.road].length
        return Leg(*roads.serving(self.spec.profile, task), length)

    def check_each(self, time: float, number: int, tasks: TaskColumns) -> Ints:
        """Return for each task the violations of serving it alone at `time`, with no driving."""
        start = self.after_depot(time)
        start.record.free_at, start.record.number = time, number
        vehicle = records.to_array(records.VEHICLE, [start.record] * 2)
        cargo = records.to_array(records.COMPARTMENT, start.cargo)
        violations = np.empty(len(tasks.records), np.int64)
        _check_each(vehicle, cargo, tasks.records, tasks.flows, violations)
        return violations

    def _copy(self, time: float) -> "Resources":
        record = SimpleNamespace(**vars(self.record))
        record.free_at = time
        return Resources(self.spec, record, tuple([SimpleNamespace(**vars(p)) for p in self.cargo]))

    def _fill(self) -> "Resources":
        """Fit any cabins and load for the trip's tasks, in place."""
        if self.record.cabins:
            taken = cabins.choose_cabins(self.record, self.cargo, DRIVING)
            for part, count in zip(self.cargo, taken, strict=True):
                part.capacity = count * self.record.cabin_size
        capacity.load(self.record, self.cargo)
        return self


class VehicleStatus(NamedTuple):
    """Where and when a vehicle will next be free, and its resources then."""

    place: int  # its node or, where that matters, its heading there
    time: float
    resources: Resources
    used: bool = False

    @classmethod
    def initial(cls, spec: Vehicle, cargo: Cargo) -> "VehicleStatus":
        return cls(spec.start, spec.shift[0], Resources.initial(spec, cargo))

    @property
    def under_way(self) -> bool:
        """Whether it is on a trip, rather than at its depot between two."""
        return bool(self.resources.record.under_way)

    def check_visit(
        self, roads: NetworkState, task: Task, record: TaskRecord, mode: int, hurries: bool
    ) -> int:
        """Return the violations of driving straight to a task, serving it, and ending the route.

        With any of NEEDS_DEPOT, the other bits are not reliable.
        """
        # What holds for endless legs holds for any, and then no shortest path is needed.
        after, violation = self.resources.after_visit(self.time, record, _LONGEST_LEG)
        violation |= check_return(after.record, NO_LEG, DRIVING)
        needs_legs = violation or roads.network.direct or roads.turns or after.spec.facilities
        if violation & NEEDS_DEPOT or not needs_legs:
            return violation
        after, violation = self.after_visit(roads, task, record, mode, hurries)
        end, legs = roads.ends(task, mode)[1], DriverLegs(roads, after.spec)
        after.record.load_cost_rate = after.load_cost_rate
        violation |= itinerary.check_way_home(legs, after.record, after.cargo, end, DRIVING)
        if after.spec.tank == inf or after.spec.facilities:
            return violation
        way_home = legs.leg(after.record, end, after.record.end)
        return violation | fuel.check_return(after.record, way_home, DRIVING)

    def after_visit(
        self, roads: NetworkState, task: Task, record: TaskRecord, mode: int, hurries: bool
    ) -> tuple[Resources, int]:
        """Return its resources once it has driven to a task and served it; and the violations."""
        after, legs = (
            self.resources.on_roads(roads, self.time),
            DriverLegs(roads, self.resources.spec),
        )
        places, service = (self.place, roads.ends(task, mode)[0]), after.service(roads, task)
        if speeds := roads.network.speeds:
            record = TaskRecord(
                record.fields._replace(speed_curve=speeds.curve(task.road)), record.flows
            )
        return after, itinerary.visit(
            legs, after.record, after.cargo, *record, places, service, DRIVING, hurries
        )

    def choose_call(self, roads: NetworkState, onward: int | None, hurries: bool) -> Call:
        """Return the call on the way to a node; or with none, the last call of the day."""
        record = self.resources.resumed().on_roads(roads, self.time).record
        legs = DriverLegs(roads, self.resources.spec)
        if onward is None:
            return itinerary.choose_last_call(legs, record, self.place, DRIVING)[0]
        return itinerary.choose_call(legs, record, self.place, onward, hurries, DRIVING)

    def after_call(
        self, roads: NetworkState, call: Call, trip: Iterable[TaskRecord] = ()
    ) -> "VehicleStatus":
        """Return it once it has made a call, and loaded there for a trip."""
        after = self.resources.after_call(roads, self.time, call).after_loading(trip)[0]
        node = after.spec.facilities[call.facility].node
        return VehicleStatus(node, call.duty.time, after, used=True)

    def time_to(self, roads: NetworkState, target: int) -> float:
        """Return how long the drive to a place would take it, empty and with no breaks."""
        record = self.resources.on_roads(roads, self.time).record
        record.has_breaks, record.load_cost_rate, record.rest_after = False, 0.0, inf
        legs = DriverLegs(roads, replace(self.resources.spec, breaks=()))
        return itinerary.timed_leg(legs, record, self.place, target).time

    def after_return(self, roads: NetworkState) -> "VehicleStatus":
        """Return it once it has driven to its depot, with any breaks, and reloaded."""
        spec, there = self.resources.spec, self.resources.on_roads(roads, self.time)
        leg = itinerary.timed_leg(DriverLegs(roads, spec), there.record, self.place, spec.depot)
        after = there.after_depot(self.time + leg.time)
        return VehicleStatus(spec.depot, after.record.free_at, after, used=True)


@kernel
def _check_each(
    vehicle: Records, cargo: Records, tasks: Records, flows: Records, into: Ints
) -> None:
    """`vehicle` has the record twice: the second row is scratch."""
    for row in range(len(tasks)):
        vehicle[1] = vehicle[0]
        capacity.clear_trip(cargo)
        into[row] = extend(vehicle[1], cargo, tasks[row], flows[row], NO_LEG, NO_LEG, DRIVING)
