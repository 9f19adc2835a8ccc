"""The process that moves one vehicle, a road at a time."""

from collections.abc import Callable
from math import inf

import simpy
from simpy.events import ProcessGenerator

from byway.events.task import Task
from byway.events.types import round_time
from byway.sim.engine.breaks import duty_after, take_breaks
from byway.sim.engine.clock import Phase
from byway.sim.engine.cut_off import is_cut_off
from byway.sim.engine.event_queue import EventQueue
from byway.sim.engine.facility_calls import FacilityCalls
from byway.sim.engine.feasibility import has_fuel_to
from byway.sim.engine.pricing import MoveFigures, price_move
from byway.sim.engine.recourse import Recourse
from byway.sim.engine.split_service import must_come_back
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop
from byway.solvers.rules.breaks import MARGIN
from byway.solvers.rules.rule import Leg
from byway.solvers.rules.windows import start_of_service


class Driver:
    """Follows a vehicle's schedule. `alert` asks the dispatcher to look at the plan."""

    def __init__(
        self, world: World, vehicle: VehicleState, events: EventQueue, alert: Callable[[], None]
    ) -> None:
        self._world = world
        self._vehicle = vehicle
        self._events = events
        self._recourse = Recourse(world, vehicle, alert)
        self._calls = FacilityCalls(world, vehicle)
        self._path: list[tuple[int, int]] = []  # the roads ahead, last first
        self._path_is_for = (-1, -1, -1)  # from which node, to which, under which roads
        self._load_cost_rate = 0.0  # and for which load
        self._is_stochastic = world.model.has_random_moves
        self._is_plain = not (
            self._is_stochastic or world.roads.turns or world.model.network.speeds
        )
        self._stop: Stop | None = None  # that it is making for
        self._may_be_cut_off = False  # whether its path may go where no trip could
        self._seen_version = -1  # of the world, when it last checked its stop

    def run(self) -> ProcessGenerator:
        world, vehicle, clock = self._world, self._vehicle, self._world.clock
        has_moved = False  # since it last had nothing to do
        while True:
            # A phase is waited for only if something else may have to come first.
            if clock.is_busy():
                yield clock.at(clock.now, Phase.NOTICES)
            if self._seen_version != world.version or not self._path:
                self._look_ahead()
            if clock.is_busy() and not (world.split_progress and self._takes_what_fits()):
                yield clock.at(clock.now, Phase.DEPARTURES)
            action = self._continue_leg() or self._next_action()
            if vehicle.spec.has_breaks and isinstance(action, Move) and action.type != "tow":
                action = self._after_breaks(action)
            if not isinstance(action, Move):
                self._seen_version = -1
                if action == inf and has_moved:
                    has_moved = False
                    self._recourse.report_idle()
                if action is not None:  # or else the dispatcher has a say first
                    woken = vehicle.signal.wait()
                    yield woken if action == inf else woken | clock.at(action, Phase.ARRIVALS)
                continue
            world.begin(vehicle, action)
            try:
                yield clock.at(action.end, Phase.ARRIVALS)
            except simpy.Interrupt:
                self._seen_version = -1
                continue  # put back on the last junction
            world.finish(vehicle, action)
            self._arrive(action)
            has_moved = True

    def _after_breaks(self, move: Move) -> Move | float:
        """Return the move if no break has to come first, or else when the breaks end."""
        duty = duty_after(self._world, self._vehicle, move)
        if duty.began <= move.start + MARGIN:
            return take_breaks(self._world, self._vehicle, move, duty)
        self._calls.leave_queue()
        self._path, self._path_is_for = [], (-1, -1, -1)
        return round_time(duty.began)

    def _arrive(self, move: Move) -> None:
        world, vehicle = self._world, self._vehicle
        if move.facility:
            self._calls.end_call()
        is_home = vehicle.node == vehicle.spec.depot
        if is_home or move.type != "drive":
            self._seen_version = -1
        if is_home and not vehicle.lost:
            self._recourse.unload_if_home()
        may_be_cut_off = self._may_be_cut_off or self._seen_version != world.version
        if may_be_cut_off and is_cut_off(world, vehicle):
            world.wake_drivers()  # another that is cut off may take what it can no longer do

    def _continue_leg(self) -> Move | None:
        """Fast path: return the next move of the current leg, if the world has not changed.

        None means that the stop must be checked again.
        """
        world, stop = self._world, self._stop
        if self._seen_version != world.version or self._vehicle.repair or self._is_stochastic:
            return None
        if self._path:
            return self._next_road()
        task = stop and world.open_tasks.get(stop.task)
        if stop and task and self._time_to_begin(task) <= world.clock.now:
            return None if self._events.has_unrevealed(stop.task) else self._serve(stop, task)
        return None

    def _next_action(self) -> Move | float | None:
        """Return a move; or a time to stand until, unless woken; or None after new events."""
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        self._seen_version, standing_until = world.version, self._end_of_standing()
        stop = None if vehicle.lost or standing_until > now else self._recourse.next_stop()
        self._stop = stop
        if vehicle.spec.facilities:
            if not (stop or vehicle.lost or standing_until > now) and self._recourse.needs_call():
                return self._make_call()
            self._calls.end_call()
        if stop:
            return None if self._ask_customer(stop) else self._make_for(stop)
        world.stop_waiting(vehicle)
        if vehicle.lost:
            return self._tow() or inf
        if (ready_at := max(standing_until, vehicle.ready_at, self._recourse.leaves_at)) > now:
            return ready_at
        return self._drive_to(self._recourse.destination())

    def _make_for(self, stop: Stop) -> Move | float:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        task = world.open_tasks[stop.task]
        start, is_there = world.roads.ends(task, stop.mode)[0], world.is_at(vehicle, stop)
        world.put_to_use(vehicle)
        if is_there and (begin := self._time_to_begin(task)) > now:
            vehicle.waiting_since = now if vehicle.waiting_since is None else vehicle.waiting_since
            return begin
        world.stop_waiting(vehicle)
        return self._serve(stop, task) if is_there else self._drive_to(start)

    def _make_call(self) -> Move | float | None:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        facility = self._calls.choose()
        if facility is None or facility.node != vehicle.node:
            self._calls.leave_queue()
            world.stop_waiting(vehicle)
            if facility:
                return self._drive_to(facility.node)
            give_up_at = self._recourse.give_up_at()
            return give_up_at if give_up_at > now else None
        world.put_to_use(vehicle)
        if until := self._calls.wait_for_bay(facility):
            vehicle.waiting_since = now if vehicle.waiting_since is None else vehicle.waiting_since
            return until
        world.stop_waiting(vehicle)
        call = self._calls.move(facility)
        if duty_after(world, vehicle, call).began > now + MARGIN:
            return self._after_breaks(call)  # before its trips are touched
        self._recourse.start_next_trip()
        return self._calls.move(facility)

    def _time_to_begin(self, task: Task) -> float:
        """Return when to begin a task that it is at, with any turn into its road."""
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        opens = start_of_service(world.model.task_rows.record(task).fields, now)
        if opens > now and (turn := vehicle.paths.turn(vehicle.place, task.road)[1]):
            opens = round_time(world.roads.latest_start(task.road, opens, turn))
        return opens

    def _end_of_standing(self) -> float:
        """Return when a repair, the reloading or the time before the shift is over."""
        vehicle = self._vehicle
        if vehicle.repair and (vehicle.lost or vehicle.repair[1] <= self._world.clock.now):
            self._world.record("repair", {"vehicle": vehicle.id, "start": vehicle.repair[0]})
            vehicle.repair = None
        return max(vehicle.ready_at, vehicle.repair[1] if vehicle.repair else 0.0)

    def _look_ahead(self) -> None:
        """Hear from the next customer in time for this instant's one replan."""
        while not self._vehicle.lost and (stop := self._recourse.first_stop()):
            is_next = self._events.has_unrevealed(stop.task) and self._recourse.is_next(stop)
            if not (is_next and self._ask_customer(stop)):
                return

    def _takes_what_fits(self) -> bool:
        """Return whether it is at a split task with more than fits, and begins without a replan."""
        world, vehicle = self._world, self._vehicle
        if self._seen_version == world.version or not must_come_back(world, vehicle):
            return False
        stop = world.schedule.trips[vehicle.id][0][0]
        is_open = self._time_to_begin(world.open_tasks[stop.task]) <= world.clock.now
        return is_open and self._recourse.is_next(stop)

    def _ask_customer(self, stop: Stop) -> bool:
        """Reveal the events of the stop that it is making for. Return whether there were any."""
        if not self._events.has_unrevealed(stop.task):
            return False
        if self._world.is_at(self._vehicle, stop):
            return self._events.reveal(stop.task, "previous_stop", "door")
        return self._events.reveal(stop.task, "previous_stop")

    def _serve(self, stop: Stop, task: Task) -> Move:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        before, road = vehicle.resources, task.road
        place = vehicle.place if road is None else world.roads.ends(task, stop.mode)[1]
        service, record = before.service(world.roads, task), world.task_record(vehicle, task)
        price = self._priced(road, task, service.cost, service.time)
        turn = Leg(0.0, price.turn_time, 0.0)
        service = service._replace(time=price.expected_time - turn.time)
        after, _ = before.after_visit(now, record, turn, service)
        load_cost = before.load_cost_rate * service.length
        figures = price.figures(now, after.record.penalty, load_cost)
        move = Move("serve", place, now, *figures, after, road, load_cost, task, stop)
        return price.with_turn(move)

    def _drive_to(self, target: int | None) -> Move | float:
        world, vehicle, here = self._world, self._vehicle, self._vehicle.place
        if (
            target is None
            or vehicle.paths.is_at(here, target)
            or not has_fuel_to(world, vehicle, target)
        ):
            return inf
        rate, wanted = vehicle.resources.load_cost_rate, (here, target, world.roads.version)
        if self._path_is_for != wanted or rate != self._load_cost_rate:
            self._path = vehicle.paths.with_load(rate).path(here, target)[::-1]
            self._path_is_for, self._load_cost_rate = wanted, rate
        if not self._path:
            return inf
        world.put_to_use(vehicle)
        there, back = world.roads.reach(vehicle.spec)
        self._may_be_cut_off = not (there[here] and back[target])
        return self._next_road()

    def _next_road(self) -> Move:
        road, place = self._path.pop()
        _, target, version = self._path_is_for
        self._path_is_for, now = (place, target, version), self._world.clock.now
        price, resources = (
            self._priced(road, None, *self._vehicle.paths.priced(road)),
            self._vehicle.resources,
        )
        load_cost = 0.0
        if self._load_cost_rate or resources.record.has_rare_rules:
            length = self._world.model.network.roads[road].length
            resources = resources.after_drive(now, Leg(price.cost, price.time, length))
            load_cost = self._load_cost_rate * length
        figures = price.figures(now, 0.0, load_cost)
        return price.with_turn(Move("drive", place, now, *figures, resources, road, load_cost))

    def _priced(self, road: int | None, task: Task | None, cost: float, time: float) -> MoveFigures:
        if self._is_plain:
            return MoveFigures(cost, time, cost, time)
        return price_move(self._world, self._vehicle, road, task, (cost, time))

    def _tow(self) -> Move | None:
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        if vehicle.node == vehicle.spec.depot:
            world.unload(vehicle)
            return None
        cost, time = world.way_to_depot(vehicle)
        figures = cost, round_time(now + time)
        tow = Move("tow", vehicle.spec.depot, now, *figures, *figures, vehicle.resources)
        return tow if cost < inf else None
