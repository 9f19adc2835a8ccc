"""What a driver makes of the plan, under any policy.

Drivers skip what is gone, put off what they cannot reach, hand back what they cannot do, and call
at the depot when the next task does not fit. So a day goes on correctly while a new plan is late,
or never comes.
"""

from collections.abc import Callable
from math import inf

from byway.events.types import round_time
from byway.sim.engine.cut_off import is_outside, next_errand
from byway.sim.engine.feasibility import (
    GoodsStatus,
    StopStatus,
    goods_status,
    hold_ahead,
    is_in_reach,
    loadable,
    stop_status,
)
from byway.sim.engine.fuel import can_get_to
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop, Trip


class Recourse:
    def __init__(self, world: World, vehicle: VehicleState, alert: Callable[[], None]) -> None:
        self._world = world
        self._vehicle = vehicle
        self._alert = alert
        self._depot = vehicle.spec.depot
        self._has_one_depot = world.model.has_one_depot
        self.leaves_at = 0.0  # on its next trip, if that is being held back
        self._reported: set[tuple[str, int, int]] = set()

    def next_stop(self) -> Stop | None:
        """The stop to make for, which is put first in the current trip; or see `resting_place`."""
        world, vehicle, self.leaves_at = self._world, self._vehicle, 0.0
        is_astray = is_outside(world, vehicle)
        if is_astray and (errand := next_errand(world, vehicle)):
            self._put_first(errand)
            return errand
        if is_astray and not world.roads.reach(vehicle.spec)[1][vehicle.node]:
            others_can = world.snapshot().is_servable
            stops = (stop for trip in self._trips for stop in trip if stop.task in world.open_tasks)
            self._hand_back([stop for stop in stops if others_can(stop)])
            return None
        if vehicle.under_way:
            if stop := self._first_good_stop():
                return stop
            if vehicle.node != self._depot or self.resting_place() != self._depot:
                return None
            self._unload()
        return self._set_out() if vehicle.ready_at <= world.clock.now else None

    def resting_place(self) -> int | None:
        """Where to go with no stop to make for: the depot, for more work or for fuel."""
        vehicle, home = self._vehicle, self._vehicle.home
        can_call = self._world.roads.reach(vehicle.spec)[1][vehicle.node]
        if self._world.model.network.direct:
            can_call = vehicle.paths.leg(vehicle.node, self._depot)[0] < inf
        is_short = vehicle.fuel < inf and home is not None and not can_get_to(vehicle, home)
        return (
            self._depot
            if can_call and (is_short or any(map(self._has_work, self._trips)))
            else home
        )

    def first_stop(self) -> Stop | None:
        """Of those in the current trip that are still wanted."""
        for stop in self._trips[0]:
            if stop.task in self._world.open_tasks:
                return stop
        return None

    def is_likely(self, first: Stop) -> bool:
        """Whether it comes next if the plan stands. Unlike `next_stop`, this changes nothing."""
        world, vehicle = self._world, self._vehicle
        if is_outside(world, vehicle) or vehicle.ready_at > world.clock.now:
            return False
        return stop_status(world, vehicle, first) is StopStatus.GOOD

    def unload_if_home(self) -> None:
        """End a trip on arrival, so that this instant's replan finds the vehicle empty."""
        if self._vehicle.node == self._depot == self.resting_place() and not self._trips[0]:
            self._unload()

    @property
    def _trips(self) -> list[Trip]:
        return self._world.schedule.trips[self._vehicle.id]

    def _has_work(self, trip: Trip) -> bool:
        return any(is_in_reach(self._world, self._vehicle, stop) for stop in trip)

    def _first_good_stop(self) -> Stop | None:
        """Clear the head of the current trip of whatever cannot be done."""
        trip = self._trips[0]
        if trip and stop_status(self._world, self._vehicle, trip[0]) is StopStatus.GOOD:
            return trip[0]
        put_off, given_up, found = [], [], None
        while (trip := self._trips[0]) and found is None:
            outlook = stop_status(self._world, self._vehicle, trip[0])
            if outlook in (StopStatus.GOOD, StopStatus.AFTER_DEPOT):
                found = outlook
            elif outlook is StopStatus.GONE:
                del trip[0]
            elif outlook is StopStatus.BLOCKED and self._has_one_depot:
                put_off.append(trip.pop(0))
            else:
                given_up.append(trip.pop(0))
                if outlook is StopStatus.LOW_FUEL:
                    self._record("low_fuel", given_up[-1:])
        if put_off:
            if len(self._trips) == 1 or self._has_work(self._trips[-1]):
                self._trips.append([])
            self._trips[-1] += put_off
            self._record("set_aside", put_off)
        self._hand_back(given_up)
        return self._trips[0][0] if found is StopStatus.GOOD else None

    def _set_out(self) -> Stop | None:
        """Trips with nothing in reach keep their places, whole. A trip waits for all its goods."""
        world, vehicle = self._world, self._vehicle
        while trip := next(filter(self._is_due, self._trips), None):
            self._trips[:] = [
                trip,
                *(other for other in self._trips if other and other is not trip),
            ]
            if stop := self._first_good_stop():
                leaves_bare = world.model.cargo == "collect" and not vehicle.spec.cabins
                tasks = [] if leaves_bare else loadable(world, vehicle)
                if any(goods_status(world, vehicle, task) is GoodsStatus.COMING for task in tasks):
                    return None
                self.leaves_at = self._time_to_leave(stop)
                if self.leaves_at > world.clock.now:
                    return None
                world.load(vehicle, tasks)
                return stop
        return None

    def _time_to_leave(self, first: Stop) -> float:
        """A vehicle that is paid by the hour waits for its first window at the depot, unpaid."""
        profile, task = self._vehicle.spec.profile, self._world.open_tasks[first.task]
        if not (profile.per_time and task.earliest):
            return 0.0
        paths = self._vehicle.paths_with(hold_ahead(self._world, self._vehicle))
        _, drive = paths.leg(self._depot, task.ends(first.reverse)[0])
        return round_time(task.earliest - drive)

    def _is_due(self, trip: Trip) -> bool:
        """With other depots about, what this vehicle cannot reach is not kept, but handed back."""
        return self._has_work(trip) if self._has_one_depot else bool(trip)

    def _unload(self) -> None:
        world, vehicle = self._world, self._vehicle
        brought_back = any(task in world.unplanned for task in vehicle.hold.parcels)
        world.unload(vehicle)
        if brought_back:
            self._alert()

    def _put_first(self, errand: Stop) -> None:
        world = self._world
        if not any(errand.task == stop.task for trip in self._trips for stop in trip):
            world.assignments[errand.task] = self._vehicle.id
            self._record("taken_up", [errand])
        if errand not in self._trips[0][:1]:
            world.schedule = world.schedule.keeping(lambda stop: stop.task != errand.task)
            world.unplanned.pop(errand.task, None)
            self._trips[0].insert(0, errand)

    def _hand_back(self, stops: Trip) -> None:
        if not stops:
            return
        world = self._world
        world.release(stops)
        self._record("set_aside", stops)
        # Said once: were the dispatcher to hand the same task out again, the day would never end.
        news = {(stop.task, self._vehicle.node, world.roads.version) for stop in stops}
        if not news <= self._reported:
            self._reported |= news
            self._alert()

    def _record(self, kind: str, stops: Trip) -> None:
        self._world.record(kind, {"vehicle": self._vehicle.id, "tasks": [s.task for s in stops]})
