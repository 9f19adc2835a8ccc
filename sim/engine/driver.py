"""The process that moves one vehicle, a road at a time."""

from collections.abc import Callable
from math import inf

import simpy
from simpy.events import ProcessGenerator

from byway.events.types import instant
from byway.sim.engine.clock import Phase
from byway.sim.engine.errands import is_outside
from byway.sim.engine.itinerary import Itinerary
from byway.sim.engine.timeline import Timeline
from byway.sim.engine.vehicle import Move, Vehicle
from byway.sim.engine.world import World
from byway.sim.planning.schedule import Stop


class Driver:
    def __init__(
        self, world: World, vehicle: Vehicle, timeline: Timeline, alert: Callable[[], None]
    ) -> None:
        self._world = world
        self._vehicle = vehicle
        self._timeline = timeline
        self._itinerary = Itinerary(world, vehicle, alert)
        self._depot = world.fleet.depot
        self._path: list[tuple[int, int]] = []  # the roads ahead, last first
        self._path_is_for = (-1, -1, -1)  # from which node, to which, under which roads

    def run(self) -> ProcessGenerator:
        world, vehicle, clock = self._world, self._vehicle, self._world.clock
        while True:
            yield clock.at(clock.now, Phase.NOTICES)
            self._look_ahead()
            yield clock.at(clock.now, Phase.DEPARTURES)
            if vehicle.repair and self._is_standing(*vehicle.repair):
                yield clock.at(vehicle.repair[1], Phase.ARRIVALS) | vehicle.bell.wait()
                continue
            stop = None if vehicle.lost else self._itinerary.next_stop()
            if stop and self._ask_customer(stop):
                continue  # the dispatcher has a say first
            move = self._tow() if vehicle.lost else self._towards(stop)
            if move is None:
                yield vehicle.bell.wait()
                continue
            world.begin(vehicle, move)
            try:
                yield clock.at(move.end, Phase.ARRIVALS)
            except simpy.Interrupt:
                continue  # put back on the last junction
            world.finish(vehicle, move)
            if not vehicle.lost:
                self._itinerary.unload_if_home()
            if is_outside(world, vehicle):
                world.wake_drivers()  # what it can no longer do, another out here may

    def _is_standing(self, since: float, until: float) -> bool:
        if self._world.clock.now < until and not self._vehicle.lost:
            return True
        self._vehicle.repair = None
        self._world.record("repair", {"vehicle": self._vehicle.id, "start": since})
        return False

    def _look_ahead(self) -> None:
        """Hear from the next customer in time for this instant's one replan."""
        if not self._vehicle.lost:
            while (stop := self._itinerary.likely_stop()) and self._ask_customer(stop):
                pass

    def _ask_customer(self, stop: Stop) -> bool:
        """Whether there is news of the stop that this vehicle is making for."""
        start, _ = self._world.open_tasks[stop.task].ends(stop.reverse)
        if self._vehicle.node == start:
            return self._timeline.find_out(stop.task, "previous_stop", "door")
        return self._timeline.find_out(stop.task, "previous_stop")

    def _towards(self, stop: Stop | None) -> Move | None:
        """The next move on the way to a stop, or home."""
        if stop is None:
            return self._drive_to(self._depot)
        task = self._world.open_tasks[stop.task]
        start, end = task.ends(stop.reverse)
        if self._vehicle.node != start:
            return self._drive_to(start)
        figures = self._priced(task.road, task.service_cost, task.service_time)
        return Move("serve", end, *figures, task.road, task, stop)

    def _drive_to(self, target: int) -> Move | None:
        paths, here = self._world.paths, self._vehicle.node
        if here == target:
            return None
        if self._path_is_for != (here, target, paths.version):
            self._path = paths.path(here, target)[::-1]
        if not self._path:
            return None
        road, node = self._path.pop()
        self._path_is_for = node, target, paths.version
        usual = paths.network.roads[road]
        return Move("drive", node, *self._priced(road, usual.cost, usual.time), road)

    def _priced(
        self, road: int | None, cost: float, time: float
    ) -> tuple[float, float, float, float]:
        """The cost, start, expected end and real end of a move that begins now."""
        world, now = self._world, self._world.clock.now
        factor, delay = world.paths.factor(road), world.model.delay(world.seed, road, now)
        due = instant(now + time * factor)
        return cost * factor, now, due, due if delay == 1 else instant(now + time * factor * delay)

    def _tow(self) -> Move | None:
        paths, here, now = self._world.paths, self._vehicle.node, self._world.clock.now
        cost = paths.costs_to(self._depot)[here]
        if here == self._depot or cost == inf:
            return None
        roads = paths.network.roads
        time = sum(roads[r].time * paths.factor(r) for r, _ in paths.path(here, self._depot))
        return Move("tow", self._depot, cost, now, instant(now + time), instant(now + time))
