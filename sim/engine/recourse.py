"""Recourse: what a driver does, under any policy, when the plan no longer fits.

Drivers skip what is gone, postpone what they cannot reach, release what they cannot do, and call
at the depot when the next task does not fit. So a day goes on correctly while a new plan is late,
or never comes.
"""

from collections.abc import Callable
from math import inf

from byway.events.types import round_time
from byway.sim.engine.cut_off import is_cut_off, next_cut_off_stop
from byway.sim.engine.feasibility import (
    GoodsStatus,
    StopStatus,
    goods_status,
    has_fuel_to,
    is_in_reach,
    loadable,
    resources_ahead,
    stop_status,
)
from byway.sim.engine.modes import in_open_mode
from byway.sim.engine.split_service import fit_first_call
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.resources import VehicleStatus
from byway.sim.schedule import Stop, Trip
from byway.solvers.rules import facilities
from byway.solvers.rules.extend import latest_return
from byway.solvers.splitting import whole_id


class Recourse:
    """Chooses one vehicle's next stop, and changes its trips to match."""

    def __init__(self, world: World, vehicle: VehicleState, alert: Callable[[], None]) -> None:
        self._world = world
        self._vehicle = vehicle
        self._alert = alert
        self._depot = vehicle.spec.depot
        self._has_one_reach = world.model.has_one_reach
        self.leaves_at = 0.0  # on its next trip, if that is being held back
        self._reported: set[tuple[object, int, int]] = set()

    def next_stop(self) -> Stop | None:
        """Return the stop to make for, put first in the current trip; or see `destination`."""
        world, vehicle, self.leaves_at = self._world, self._vehicle, 0.0
        cut_off = is_cut_off(world, vehicle)
        if cut_off and (stop := next_cut_off_stop(world, vehicle)):
            self._put_first(stop)
            return stop
        if cut_off and not world.roads.reach(vehicle.spec)[1][vehicle.place]:
            others_can = world.snapshot().is_servable
            stops = (stop for trip in self._trips for stop in trip if stop.task in world.open_tasks)
            self._release([stop for stop in stops if others_can(stop)])
            return None
        if vehicle.under_way:
            if stop := self._first_feasible_stop():
                return stop
            if vehicle.spec.facilities and (stop := self._go_on_without_call()):
                return stop
            if not self._ends_trip_here():
                return None
            self._unload()
        return self._set_out() if vehicle.ready_at <= world.clock.now else None

    def needs_call(self) -> bool:
        """Return whether, with no stop to make for, it has to call at a facility."""
        vehicle, resources = self._vehicle, self._vehicle.resources
        if not (vehicle.spec.facilities and vehicle.under_way):
            return False
        return resources.needs_last_call or any(map(self._has_work, self._trips))

    def start_next_trip(self) -> None:
        """Put first the next trip that is due, as the current one ends at a facility."""
        if trip := next(filter(self._has_work, self._trips), None):
            self._trips[:] = [trip, *(t for t in self._trips if t and t is not trip)]

    def give_up_at(self) -> float:
        """Return until when to wait for a facility. If that is past, hand its tasks back."""
        world, vehicle = self._world, self._vehicle
        home = world.roads.end_of(vehicle.spec)
        if vehicle.resources.needs_last_call or home is None:
            return inf
        way_home = vehicle.paths.leg(vehicle.place, home)[1]
        deadline = latest_return(vehicle.resources.record)
        if world.model.network.speeds and way_home < inf:
            way_home = vehicle.status(world.clock.now).time_to(world.roads, home)
        time = round_time(deadline - way_home) if max(deadline, way_home) < inf else inf
        if time <= world.clock.now:
            self._release([s for trip in self._trips for s in trip if s.task in world.open_tasks])
        return time

    def destination(self) -> int | None:
        """Return where to go with no stop to make for: the depot, for more work or for fuel."""
        vehicle, home = self._vehicle, self._vehicle.home
        if vehicle.spec.facilities:
            return home
        can_call = self._world.roads.reach(vehicle.spec)[1][vehicle.place]
        if self._world.model.network.direct:
            can_call = vehicle.paths.leg(vehicle.place, self._depot)[0] < inf
        is_short = home is not None and not has_fuel_to(self._world, vehicle, home)
        has_reason = is_short or any(map(self._has_work, self._trips))
        return self._depot if can_call and has_reason else home

    def first_stop(self) -> Stop | None:
        """Return the first stop of the current trip that is still wanted."""
        for stop in self._trips[0]:
            if stop.task in self._world.open_tasks:
                return stop
        return None

    def is_next(self, first: Stop) -> bool:
        """Return whether it comes next if the plan stands. This changes nothing."""
        world, vehicle = self._world, self._vehicle
        if is_cut_off(world, vehicle) or vehicle.ready_at > world.clock.now:
            return False
        if not vehicle.under_way and world.schedule.leaves_at(self._trips[0]) > world.clock.now:
            return False
        first = in_open_mode(world, vehicle, first) if world.roads.turns else first
        return stop_status(world, vehicle, first) is StopStatus.FEASIBLE

    def unload_if_home(self) -> None:
        """End a trip on arrival, so that this instant's replan finds the vehicle empty."""
        if not self._trips[0] and self._ends_trip_here():
            self._unload()

    def report_idle(self) -> None:
        """Have any held tasks offered again, now that the vehicle has run out of work."""
        if not self._world.open_tasks.keys().isdisjoint(self._world.held):
            self._alert()

    def _ends_trip_here(self) -> bool:
        """One that has facilities can unload nothing at its depot, and load nothing again."""
        vehicle = self._vehicle
        if not vehicle.node == self._depot == self.destination():
            return False
        is_empty = facilities.is_empty(vehicle.resources.record, vehicle.resources.cargo)
        return not vehicle.spec.facilities or (is_empty and not self.needs_call())

    def _go_on_without_call(self) -> Stop | None:
        """Return the first stop of its next trip, if a call before it would change nothing."""
        resources, tasks = self._vehicle.resources, self._world.open_tasks
        while trip := next(filter(self._has_work, self._trips), None):
            picks_up = any(any(tasks[stop.task].pickup) for stop in trip if stop.task in tasks)
            if not facilities.skips_call(resources.record, resources.cargo, picks_up):
                break
            self.start_next_trip()
            if (stop := self._first_feasible_stop()) or self._has_work(self._trips[0]):
                return stop
        return None

    @property
    def _trips(self) -> list[Trip]:
        return self._world.schedule.trips[self._vehicle.id]

    def _has_work(self, trip: Trip) -> bool:
        return any(is_in_reach(self._world, self._vehicle, stop) for stop in trip)

    def _first_status(self) -> StopStatus:
        if self._world.roads.turns:
            self._trips[0][0] = in_open_mode(self._world, self._vehicle, self._trips[0][0])
        if self._world.split_progress:
            fit_first_call(self._world, self._vehicle)
        return stop_status(self._world, self._vehicle, self._trips[0][0])

    def _first_feasible_stop(self) -> Stop | None:
        """Clear the head of the trip of what cannot be done. Return its stop, if feasible."""
        trip = self._trips[0]
        if trip and self._first_status() is StopStatus.FEASIBLE:
            return trip[0]
        postponed, given_up, found = [], [], None
        while (trip := self._trips[0]) and found is None:
            status = self._first_status()
            if status in (StopStatus.FEASIBLE, StopStatus.AFTER_DEPOT):
                found = status
            elif status is StopStatus.GONE:
                del trip[0]
            elif status is StopStatus.BLOCKED and self._has_one_reach:
                postponed.append(trip.pop(0))
            else:
                given_up.append(trip.pop(0))
                if status is StopStatus.LOW_FUEL:
                    self._record("low_fuel", given_up[-1:])
        if postponed:
            if len(self._trips) == 1 or self._has_work(self._trips[-1]):
                self._trips.append([])
            self._trips[-1] += postponed
            self._record("set_aside", postponed)
        self._release(given_up)
        return self._trips[0][0] if found is StopStatus.FEASIBLE else None

    def _set_out(self) -> Stop | None:
        """Load the first trip that is due, once all its goods are there, and return its stop."""
        world, vehicle = self._world, self._vehicle
        while trip := next(filter(self._is_due, self._trips), None):
            self._trips[:] = [trip, *(t for t in self._trips if t and t is not trip)]
            if stop := self._first_feasible_stop():
                leaves_empty = world.model.cargo == "collect" and not vehicle.spec.cabins
                tasks = [] if leaves_empty else loadable(world, vehicle)
                if any(goods_status(world, vehicle, task) is GoodsStatus.COMING for task in tasks):
                    return None
                self.leaves_at = self._time_to_leave(stop)
                if self.leaves_at > world.clock.now:
                    return None
                world.load(vehicle, tasks)
                return stop
        return None

    def _time_to_leave(self, first: Stop) -> float:
        """Return when to leave: later than now, if the rules have it wait for a window here."""
        world, now, task = self._world, self._world.clock.now, self._world.open_tasks[first.task]
        vehicle, record = self._vehicle, world.model.task_rows.record(task)
        if (planned := world.schedule.leaves_at(self._trips[0])) > now:
            return planned
        resources = resources_ahead(world, vehicle)
        if (
            not vehicle.spec.has_breaks
            and resources.after_visit(now, record)[0].record.departure == now
        ):
            return 0.0  # not even with no drive, so no path is needed
        status, hurries = (
            VehicleStatus(self._depot, now, resources),
            task.id in world.schedule.hurried,
        )
        departure = status.after_visit(world.roads, task, record, first.mode, hurries)[
            0
        ].record.departure
        return round_time(departure) if departure > now else 0.0

    def _is_due(self, trip: Trip) -> bool:
        """A trip with nothing in reach waits whole, unless other vehicles may reach its stops."""
        return self._has_work(trip) if self._has_one_reach else bool(trip)

    def _unload(self) -> None:
        world, vehicle = self._world, self._vehicle
        brought_back = any(task in world.unplanned for task in vehicle.parcels)
        world.unload(vehicle)
        if brought_back:
            self._alert()

    def _put_first(self, stop: Stop) -> None:
        world = self._world
        if not any(stop.task == own.task for trip in self._trips for own in trip):
            world.assignments[stop.task] = self._vehicle.id
            self._record("taken_up", [stop])
        if stop not in self._trips[0][:1]:
            world.schedule = world.schedule.keeping(lambda other: other.task != stop.task)
            world.unplanned.pop(stop.task, None)
            world.held.discard(stop.task)
            self._trips[0].insert(0, stop)

    def _release(self, stops: Trip) -> None:
        if not stops:
            return
        world = self._world
        world.release(stops)
        self._record("set_aside", stops)
        # Said once: were the dispatcher to hand the same task out again, the day would never end.
        reports = {
            (_state_of(world, stop), self._vehicle.place, world.roads.version) for stop in stops
        }
        if not reports <= self._reported:
            self._reported |= reports
            self._alert()

    def _record(self, kind: str, stops: Trip) -> None:
        tasks = list(dict.fromkeys(whole_id(stop.task) for stop in stops))
        self._world.record(kind, {"vehicle": self._vehicle.id, "tasks": tasks})


def _state_of(world: World, stop: Stop) -> object:
    """Return what tells a stop from others. The ids of parts will not do: each plan has its own."""
    progress = world.split_progress.get(name := whole_id(stop.task))
    return name, progress and progress.calls
