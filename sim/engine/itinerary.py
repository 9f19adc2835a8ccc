"""What a driver makes of the plan, under any policy.

Drivers skip what is gone, hand back what they cannot reach, and unload when the next task does
not fit. So a day goes on correctly while a new plan is late, or never comes.
"""

from collections.abc import Callable
from math import inf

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
        if self._is_outside(self._vehicle) and (errand := self._next_errand()):
            return errand
        if self._world.paths.costs_to(self._depot)[self._vehicle.node] == inf:
            self._hand_back([stop for trip in self._trips for stop in trip])
            self._trips[:] = [[]]
            return None
        while True:
            trip = self._trips[0]
            while trip and not self._is_servable(trip[0]):
                self._hand_back([trip.pop(0)])
            if trip and self._fits(trip[0]):
                return trip[0]
            if self._vehicle.node != self._depot:
                return None
            self._unload()
            if not trip and not self._begin_next_trip():
                return None

    def likely_stop(self) -> Stop | None:
        """The stop that comes next if the plan stands. Unlike `next_stop`, it changes nothing."""
        stop = next((s for s in self._trips[0] if s.task in self._world.open_tasks), None)
        if stop and self._fits(stop) and self._is_servable(stop):
            return None if self._is_outside(self._vehicle) else stop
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
        task = self._world.open_tasks.get(stop.task)
        if task is None or task.demand > self._limit:
            return False
        return self._world.paths.round_trip(self._depot, task) < inf

    def _begin_next_trip(self) -> bool:
        waiting = self._world.schedule.waiting
        if len(self._trips) > 1:
            del self._trips[0]
        elif waiting:
            self._take_up(waiting.pop(0))
        else:
            return False
        return True

    def _take_up(self, stops: Trip) -> None:
        """Put stops that were nobody's at the head of the current trip."""
        world, vehicle = self._world, self._vehicle.id
        self._trips[0][:0] = stops
        if names := [stop.task for stop in stops if stop.task in world.open_tasks]:
            world.holders.update(dict.fromkeys(names, vehicle))
            world.record("taken_up", {"vehicle": vehicle, "tasks": names})

    def _hand_back(self, stops: Trip) -> None:
        world = self._world
        if names := [stop.task for stop in stops if stop.task in world.open_tasks]:
            world.set_aside(stops)
            world.record("set_aside", {"vehicle": self._vehicle.id, "tasks": names})
            world.wake_drivers()
            if any(map(self._is_servable, stops)):
                self._alert()

    def _is_outside(self, vehicle: Vehicle) -> bool:
        """Whether a vehicle is where no trip from the depot and back can go."""
        paths, node = self._world.paths, vehicle.move.target if vehicle.move else vehicle.node
        return paths.costs_from(self._depot)[node] + paths.costs_to(self._depot)[node] == inf

    def _next_errand(self) -> Stop | None:
        """A task out here that no trip can reach: the vehicle's own in order, then the nearest."""
        world = self._world
        for trip in self._trips:
            for stop in trip:
                if self._errand_cost(stop) < inf:
                    trip.remove(stop)
                    self._trips[0].insert(0, stop)
                    return stop
        spoken_for = {
            task
            for task, holder in world.schedule.holders().items()
            if self._is_outside(world.vehicles[holder])
        }
        free = (
            Stop(name, reverse)
            for name, task in world.open_tasks.items()
            if name not in spoken_for
            for reverse in task.directions
        )
        nearest = min(free, key=self._errand_cost, default=None)
        if nearest is None or self._errand_cost(nearest) == inf:
            return None
        world.schedule = world.schedule.keeping(lambda stop: stop.task != nearest.task)
        world.unplanned.pop(nearest.task, None)
        self._take_up([nearest])
        return nearest

    def _errand_cost(self, stop: Stop) -> float:
        """The drive to a task; infinite unless it is an errand that this vehicle can run."""
        paths, task = self._world.paths, self._world.open_tasks.get(stop.task)
        if task is None or not self._fits(stop) or self._is_servable(stop):
            return inf
        start, end = task.ends(stop.reverse)
        way_home = paths.costs_to(self._depot)
        would_strand = way_home[self._vehicle.node] < way_home[end] == inf
        if would_strand or (task.road is not None and paths.is_closed(task.road)):
            return inf
        return paths.costs_from(self._vehicle.node)[start]
