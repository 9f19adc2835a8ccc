"""The process that moves one vehicle, a road at a time."""

from collections.abc import Callable
from math import inf

import simpy
from simpy.events import ProcessGenerator

from byway.events.task import Task
from byway.events.types import instant
from byway.sim.engine.clock import Phase
from byway.sim.engine.errands import is_outside
from byway.sim.engine.itinerary import Itinerary
from byway.sim.engine.timeline import Timeline
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.sim.planning.schedule import Stop


class Driver:
    def __init__(
        self, world: World, vehicle: VehicleState, timeline: Timeline, alert: Callable[[], None]
    ) -> None:
        self._world = world
        self._vehicle = vehicle
        self._timeline = timeline
        self._itinerary = Itinerary(world, vehicle, alert)
        self._paths = world.roads.paths(vehicle.spec.profile)
        self._path: list[tuple[int, int]] = []  # the roads ahead, last first
        self._path_is_for = (-1, -1, -1)  # from which node, to which, under which roads
        self._thought_at = -1

    def run(self) -> ProcessGenerator:
        world, vehicle, clock = self._world, self._vehicle, self._world.clock
        while True:
            if clock.peek() > clock.now and self._is_just_driving_on():
                action: Move | float | None = self._drive_to(self._path_is_for[1])
            else:
                yield clock.at(clock.now, Phase.NOTICES)
                self._look_ahead()
                yield clock.at(clock.now, Phase.DEPARTURES)
                self._thought_at = world.stirrings
                action = self._next_action()
            if not isinstance(action, Move) or action.type != "drive":
                self._thought_at = -1
            if action is None:
                continue  # the dispatcher has a say first
            if not isinstance(action, Move):
                ring = vehicle.bell.wait()
                yield ring if action == inf else ring | clock.at(action, Phase.ARRIVALS)
                continue
            world.begin(vehicle, action)
            try:
                yield clock.at(action.end, Phase.ARRIVALS)
            except simpy.Interrupt:
                continue  # put back on the last junction
            world.finish(vehicle, action)
            if not vehicle.lost:
                self._itinerary.unload_if_home()
            if is_outside(world, vehicle):
                world.wake_drivers()  # what it can no longer do, another out here may

    def _is_just_driving_on(self) -> bool:
        """Whether, in mid-leg, thinking again is sure to lead to the next road of the same path."""
        world, vehicle = self._world, self._vehicle
        return (
            self._thought_at == world.stirrings
            and bool(self._path)
            and self._path_is_for[0] == vehicle.node != vehicle.spec.depot
            and vehicle.repair is None
            and not world.model.travel_times
        )

    def _next_action(self) -> Move | float | None:
        """A move; or a time to stand until, unless woken; or None if there is news."""
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        standing_until = self._end_of_standing()
        stop = None if vehicle.lost or standing_until > now else self._itinerary.next_stop()
        if stop and self._ask_customer(stop):
            return None
        task = stop and world.open_tasks[stop.task]
        is_there = stop and task and vehicle.node == task.ends(stop.reverse)[0]
        if stop:
            world.put_to_use(vehicle)
        if task and is_there and task.earliest > now:
            vehicle.waiting_since = now if vehicle.waiting_since is None else vehicle.waiting_since
            return task.earliest
        world.stop_waiting(vehicle)
        if vehicle.lost:
            return self._tow() or inf
        if stop and task:
            return (
                self._serve(stop, task) if is_there else self._drive_to(task.ends(stop.reverse)[0])
            )
        if (ready_at := max(standing_until, vehicle.ready_at, self._itinerary.leaves_at)) > now:
            return ready_at
        return self._drive_to(self._itinerary.resting_place())

    def _end_of_standing(self) -> float:
        """When a repair, the reloading or the time before the shift is over."""
        vehicle = self._vehicle
        if vehicle.repair and (vehicle.lost or vehicle.repair[1] <= self._world.clock.now):
            self._world.record("repair", {"vehicle": vehicle.id, "start": vehicle.repair[0]})
            vehicle.repair = None
        return max(vehicle.ready_at, vehicle.repair[1] if vehicle.repair else 0.0)

    def _look_ahead(self) -> None:
        """Hear from the next customer in time for this instant's one replan."""
        if not self._vehicle.lost and self._timeline.has_secrets():
            while (stop := self._itinerary.likely_stop()) and self._ask_customer(stop):
                pass

    def _ask_customer(self, stop: Stop) -> bool:
        """Whether there is news of the stop that this vehicle is making for."""
        start, _ = self._world.open_tasks[stop.task].ends(stop.reverse)
        if self._vehicle.node == start:
            return self._timeline.find_out(stop.task, "previous_stop", "door")
        return self._timeline.find_out(stop.task, "previous_stop")

    def _serve(self, stop: Stop, task: Task) -> Move:
        now, (opens, closes) = self._world.clock.now, task.window
        penalty = (opens - now) * task.early_price if now < opens else 0.0
        if now > closes and task.late_price < inf:
            penalty = (now - closes) * task.late_price
        cost, *times = self._timed(
            task.road, *self._world.roads.serving(self._vehicle.spec.profile, task)
        )
        end = task.ends(stop.reverse)[1]
        return Move(
            "serve", end, cost + penalty, now, times[0], times[1], task.road, task, stop, penalty
        )

    def _drive_to(self, target: int | None) -> Move | float:
        world, here = self._world, self._vehicle.node
        if target is None or here == target:
            return inf
        if self._path_is_for != (here, target, world.roads.version):
            self._path = self._paths.path(here, target)[::-1]
        if not self._path:
            return inf
        road, node = self._path.pop()
        self._path_is_for = node, target, world.roads.version
        world.put_to_use(self._vehicle)
        cost, due, end = self._timed(road, *self._paths.priced(road))
        return Move("drive", node, cost, world.clock.now, due, end, road)

    def _timed(self, road: int | None, cost: float, time: float) -> tuple[float, float, float]:
        """The real cost, the expected end and the real end of a move that begins now."""
        world, now = self._world, self._world.clock.now
        due, delay = instant(now + time), world.model.delay(world.seed, road, now)
        if delay == 1:
            return cost, due, due
        overrun = time * (delay - 1)
        return (
            cost + overrun * self._vehicle.spec.profile.per_time,
            due,
            instant(now + time + overrun),
        )

    def _tow(self) -> Move | None:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        if vehicle.node == vehicle.spec.depot:
            world.unload(vehicle)
            return None
        cost, time = world.way_to_depot(vehicle)
        end = instant(now + time)
        return Move("tow", vehicle.spec.depot, cost, now, end, end) if cost < inf else None
