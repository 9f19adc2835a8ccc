"""What a driver makes of the plan, under any policy.

Drivers skip what is gone, put off what they cannot reach, and unload when the next task does
not fit. So a day goes on correctly while a new plan is late, or never comes.
"""

from collections.abc import Callable
from math import inf

from byway.sim.engine.errands import is_outside, next_errand
from byway.sim.engine.vehicle import Vehicle
from byway.sim.engine.world import World
from byway.sim.planning.schedule import Stop, Trip
from byway.solvers.instance import load_limit


class Itinerary:
    def __init__(self, world: World, vehicle: Vehicle, alert: Callable[[], None]) -> None:
        self._world = world
        self._vehicle = vehicle
        self._alert = alert
        self._depot = world.fleet.depot
        self._limit = load_limit(world.fleet.capacity)

    def next_stop(self) -> Stop | None:
        """The stop to make for, which is put first in the current trip; None means go home."""
        world, vehicle = self._world, self._vehicle
        if is_outside(world, vehicle) and (errand := next_errand(world, vehicle)):
            self._put_first(errand)
            return errand
        if world.paths.costs_to(self._depot)[vehicle.node] == inf:
            self._hand_back()
            return None
        while True:
            is_home = vehicle.node == self._depot
            if not is_home or self._has_work(self._trips[0]):
                self._skip_unservable()
                if (trip := self._trips[0]) and self._fits(trip[0]):
                    return trip[0]
            if not is_home:
                return None
            self._unload()
            if not self._has_work(self._trips[0]) and not self._begin_next_trip():
                return None

    def likely_stop(self) -> Stop | None:
        """The stop that comes next if the plan stands. Unlike `next_stop`, it changes nothing."""
        stop = next((s for s in self._trips[0] if s.task in self._world.open_tasks), None)
        if stop and self._fits(stop) and self._is_servable(stop):
            return None if is_outside(self._world, self._vehicle) else stop
        return None

    def unload_if_home(self) -> None:
        """End a trip on arrival, so that this instant's replan finds the vehicle empty."""
        if self._vehicle.node == self._depot and not self._trips[0]:
            self._unload()

    def _unload(self) -> None:
        vehicle = self._vehicle
        if vehicle.on_trip:
            vehicle.load, vehicle.on_trip = 0.0, False
            self._world.record("depot", {"vehicle": vehicle.id})

    @property
    def _trips(self) -> list[Trip]:
        return self._world.schedule.trips[self._vehicle.id]

    def _fits(self, stop: Stop) -> bool:
        return self._vehicle.load + self._world.open_tasks[stop.task].demand <= self._limit

    def _is_servable(self, stop: Stop) -> bool:
        return self._world.is_servable(stop.task)

    def _has_work(self, trip: Trip) -> bool:
        return any(map(self._is_servable, trip))

    def _skip_unservable(self) -> None:
        """What is still wanted is kept, for a last trip once it can be served."""
        trips, skipped = self._trips, []
        while trips[0] and not self._is_servable(trips[0][0]):
            skipped.append(trips[0].pop(0))
        if skipped := [stop for stop in skipped if stop.task in self._world.open_tasks]:
            if len(trips) == 1 or self._has_work(trips[-1]):
                trips.append([])
            trips[-1] += skipped
            self._record("set_aside", skipped)

    def _begin_next_trip(self) -> bool:
        """Trips with nothing that can be served yet keep their places, whole."""
        trips, waiting = self._trips, self._world.schedule.waiting
        for source in (trips, waiting):
            if trip := next(filter(self._has_work, source), None):
                source.remove(trip)
                trips[:] = [trip, *filter(None, trips)]
                if source is waiting:
                    self._take_up(trip)
                return True
        return False

    def _put_first(self, errand: Stop) -> None:
        world = self._world
        if not any(errand.task == stop.task for trip in self._trips for stop in trip):
            self._take_up([errand])
        if errand not in self._trips[0][:1]:
            world.schedule = world.schedule.keeping(lambda stop: stop.task != errand.task)
            world.unplanned.pop(errand.task, None)
            self._trips[0].insert(0, errand)

    def _take_up(self, stops: Trip) -> None:
        stops = [stop for stop in stops if stop.task in self._world.open_tasks]
        self._world.holders.update((stop.task, self._vehicle.id) for stop in stops)
        self._record("taken_up", stops)

    def _hand_back(self) -> None:
        """A vehicle that is cut off gives up what others can reach from the depot."""
        world = self._world
        stops = [stop for trip in self._trips for stop in trip if self._is_servable(stop)]
        if stops and world.snapshot().connected:
            given_up = set(stops)
            world.schedule = world.schedule.keeping(lambda stop: stop not in given_up)
            world.set_aside(stops)
            self._record("set_aside", stops)
            self._alert()

    def _record(self, kind: str, stops: Trip) -> None:
        self._world.record(kind, {"vehicle": self._vehicle.id, "tasks": [s.task for s in stops]})
