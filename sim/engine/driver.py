"""The process that moves one vehicle, a road at a time."""

from collections.abc import Callable
from math import inf

import simpy
from simpy.events import ProcessGenerator

from byway.events.task import Task
from byway.events.types import round_time
from byway.sim.engine.clock import Phase
from byway.sim.engine.cut_off import is_outside
from byway.sim.engine.event_queue import EventQueue
from byway.sim.engine.fuel import can_get_to
from byway.sim.engine.recourse import Recourse
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop


class Driver:
    def __init__(
        self,
        world: World,
        vehicle: VehicleState,
        event_queue: EventQueue,
        alert: Callable[[], None],
    ) -> None:
        self._world = world
        self._vehicle = vehicle
        self._event_queue = event_queue
        self._recourse = Recourse(world, vehicle, alert)
        self._path: list[tuple[int, int]] = []  # the roads ahead, last first
        self._path_is_for = (-1, -1, -1)  # from which node, to which, under which roads
        self._load_cost_rate = 0.0  # and for which load
        self._is_stochastic = world.model.has_random_moves
        self._stop: Stop | None = None  # that it is making for
        self._strays = False  # whether its path may go where no trip could
        self._seen_version = -1  # the world's stirrings when it last set out

    def run(self) -> ProcessGenerator:
        world, vehicle, clock = self._world, self._vehicle, self._world.clock
        while True:
            # A phase is waited for only if something else may have to come first.
            if clock.is_busy():
                yield clock.at(clock.now, Phase.NOTICES)
            if self._seen_version != world.version or not self._path:
                self._look_ahead()
            if clock.is_busy():
                yield clock.at(clock.now, Phase.DEPARTURES)
            action = self._carry_on() or self._next_action()
            if not isinstance(action, Move):
                self._seen_version = -1
                if action is not None:  # or else the dispatcher has a say first
                    notify = vehicle.signal.wait()
                    yield notify if action == inf else notify | clock.at(action, Phase.ARRIVALS)
                continue
            world.begin(vehicle, action)
            try:
                yield clock.at(action.end, Phase.ARRIVALS)
            except simpy.Interrupt:
                self._seen_version = -1
                continue  # put back on the last junction
            world.finish(vehicle, action)
            self._arrive(action)

    def _arrive(self, move: Move) -> None:
        world, vehicle = self._world, self._vehicle
        is_home = vehicle.node == vehicle.spec.depot
        if is_home or move.type != "drive":
            self._seen_version = -1
        if is_home and not vehicle.lost:
            self._recourse.unload_if_home()
        if (self._strays or self._seen_version != world.version) and is_outside(world, vehicle):
            world.wake_drivers()  # what it can no longer do, another out here may

    def _carry_on(self) -> Move | None:
        """In mid-leg, with no news: the move that thinking again would surely lead to, if any."""
        world, stop = self._world, self._stop
        if self._seen_version != world.version or self._vehicle.repair or self._is_stochastic:
            return None
        if self._path:
            return self._next_road()
        task = stop and world.open_tasks.get(stop.task)
        if stop and task and task.earliest <= world.clock.now:
            return None if self._event_queue.has_unrevealed(stop.task) else self._serve(stop, task)
        return None

    def _next_action(self) -> Move | float | None:
        """A move; or a time to stand until, unless woken; or None if there is news."""
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        self._seen_version, standing_until = world.version, self._end_of_standing()
        stop = None if vehicle.lost or standing_until > now else self._recourse.next_stop()
        self._stop = stop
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
        if (ready_at := max(standing_until, vehicle.ready_at, self._recourse.leaves_at)) > now:
            return ready_at
        return self._drive_to(self._recourse.resting_place())

    def _end_of_standing(self) -> float:
        """When a repair, the reloading or the time before the shift is over."""
        vehicle = self._vehicle
        if vehicle.repair and (vehicle.lost or vehicle.repair[1] <= self._world.clock.now):
            self._world.record("repair", {"vehicle": vehicle.id, "start": vehicle.repair[0]})
            vehicle.repair = None
        return max(vehicle.ready_at, vehicle.repair[1] if vehicle.repair else 0.0)

    def _look_ahead(self) -> None:
        """Hear from the next customer in time for this instant's one replan."""
        while not self._vehicle.lost and (stop := self._recourse.first_stop()):
            is_likely = self._event_queue.has_unrevealed(stop.task) and self._recourse.is_likely(
                stop
            )
            if not (is_likely and self._ask_customer(stop)):
                return

    def _ask_customer(self, stop: Stop) -> bool:
        """Whether there is news of the stop that this vehicle is making for."""
        if not self._event_queue.has_unrevealed(stop.task):
            return False
        start, _ = self._world.open_tasks[stop.task].ends(stop.reverse)
        if self._vehicle.node == start:
            return self._event_queue.reveal(stop.task, "previous_stop", "door")
        return self._event_queue.reveal(stop.task, "previous_stop")

    def _serve(self, stop: Stop, task: Task) -> Move:
        now, (opens, closes) = self._world.clock.now, task.window
        penalty = (opens - now) * task.early_price if now < opens else 0.0
        if now > closes and task.late_price < inf:
            penalty = (now - closes) * task.late_price
        spec, road = self._vehicle.spec, task.road
        cost, due, end = self._timed(
            now, road, task, *self._world.roads.serving(spec.profile, task)
        )
        node = task.start if stop.reverse else task.end
        hauled = (
            self._load_cost(road, spec.load_cost_rate(self._vehicle.hold.load))
            if spec.load_rates
            else 0.0
        )
        return Move(
            "serve", node, cost + penalty + hauled, now, due, end, road, task, stop, penalty, hauled
        )

    def _load_cost(self, road: int | None, load_cost_rate: float) -> float:
        return (
            0.0 if road is None else load_cost_rate * self._world.model.network.roads[road].length
        )

    def _drive_to(self, target: int | None) -> Move | float:
        world, vehicle, here = self._world, self._vehicle, self._vehicle.node
        if target is None or here == target:
            return inf
        if vehicle.fuel < inf and not can_get_to(vehicle, target):
            return inf
        load_cost_rate = (
            vehicle.spec.load_cost_rate(vehicle.hold.load) if vehicle.spec.load_rates else 0.0
        )
        if (
            self._path_is_for != (here, target, world.roads.version)
            or load_cost_rate != self._load_cost_rate
        ):
            self._path = vehicle.paths.with_load(load_cost_rate).path(here, target)[::-1]
            self._path_is_for, self._load_cost_rate = (
                (here, target, world.roads.version),
                load_cost_rate,
            )
        if not self._path:
            return inf
        world.put_to_use(vehicle)
        there, back = world.roads.reach(vehicle.spec)
        self._strays = not (there[here] and back[target])
        return self._next_road()

    def _next_road(self) -> Move:
        road, node = self._path.pop()
        _, target, version = self._path_is_for
        self._path_is_for, now = (node, target, version), self._world.clock.now
        cost, due, end = self._timed(now, road, None, *self._vehicle.paths.priced(road))
        hauled = self._load_cost_rate and self._load_cost(road, self._load_cost_rate)
        return Move("drive", node, cost + hauled, now, due, end, road, None, None, 0.0, hauled)

    def _timed(
        self, now: float, road: int | None, task: Task | None, cost: float, time: float
    ) -> tuple[float, float, float]:
        """The real cost, the expected end and the real end of a move that begins now."""
        world, due = self._world, round_time(now + time)
        if not self._is_stochastic:
            return cost, due, due
        cost, time = world.model.realised_cost_and_time(
            world.seed, self._vehicle.spec.profile, road, task, now
        )
        traffic = world.roads.factor(road)
        return cost * traffic, due, round_time(now + time * traffic)

    def _tow(self) -> Move | None:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        if vehicle.node == vehicle.spec.depot:
            world.unload(vehicle)
            return None
        cost, time = world.way_to_depot(vehicle)
        end = round_time(now + time)
        return Move("tow", vehicle.spec.depot, cost, now, end, end) if cost < inf else None
