"""A driver's calls at facilities: choosing one, queueing for a bay, and unloading or loading."""

from math import inf

from simpy.resources.resource import Request

from byway.events.types import round_time
from byway.sim.engine.feasibility import is_in_reach, loadable
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.sim.facilities import Facility
from byway.sim.schedule import Stop
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.itinerary import Call
from byway.solvers.rules.rule import OUT_OF_TIME, Leg


class FacilityCalls:
    """The calls of one vehicle that has facilities."""

    def __init__(self, world: World, vehicle: VehicleState) -> None:
        self._world, self._vehicle = world, vehicle
        self._queue: tuple[Facility, Request] | None = None  # its place there, or its bay
        self._chosen: Facility | None = None  # that it is making for

    def choose(self) -> Facility | None:
        """Return the open facility to make for, on the way to its next task or home; if any."""
        world, vehicle = self._world, self._vehicle
        if self._queue and not world.roads.is_facility_closed(self._queue[0].id):
            return self._queue[0]
        if self._chosen and self._chosen.node == vehicle.node and self._is_open(self._chosen):
            return self._chosen  # or else a tie could send it on from there
        status, stop = vehicle.status(world.clock.now), self._next_stop()
        if stop is None:
            call = status.choose_call(world.roads, None, hurries=False)
        else:
            onward = world.roads.ends(world.open_tasks[stop.task], stop.mode)[0]
            hurries = (vehicle.last_task or f"@{vehicle.id}") in world.schedule.hurried
            call = status.choose_call(world.roads, onward, hurries)
            if not call.is_quickest and self._is_late_for(stop, call):
                call = status.choose_call(world.roads, onward, hurries=True)
        facility = None if call.facility == NO_INDEX else vehicle.spec.facilities[call.facility]
        is_open = facility and not world.roads.is_facility_closed(facility.id)
        self._chosen = facility if is_open else None
        return self._chosen

    def end_call(self) -> None:
        """Give up its bay, and its choice of facility."""
        self.leave_queue()
        self._chosen = None

    def wait_for_bay(self, facility: Facility) -> float | None:
        """Join any queue, and return when to look again: inf for when woken, None for now."""
        world, vehicle = self._world, self._vehicle
        if self._queue and self._queue[0] != facility:
            self.leave_queue()
        if self._queue is None and facility.id in world.bays:
            request = world.bays[facility.id].request()
            if not request.triggered:
                request.callbacks.append(lambda _: vehicle.signal.notify())
            self._queue = facility, request
        if world.clock.now < facility.window[0]:
            return facility.window[0]
        return inf if self._queue and not self._queue[1].triggered else None

    def leave_queue(self) -> None:
        """Give up its place in a queue, or its bay."""
        if self._queue:
            (facility, request), self._queue = self._queue, None
            request.cancel()
            self._world.bays[facility.id].release(request)

    def move(self, facility: Facility) -> Move:
        """Return the call that begins now, which leaves the vehicle loaded for its next trip."""
        world, vehicle, now = self._world, self._vehicle, self._world.clock.now
        end = round_time(now + facility.service_time)
        cost = facility.cost + facility.service_time * vehicle.spec.profile.per_time
        leg, duty = Leg(cost, end - now, 0.0), vehicle.resources.duty(end)
        call = Call(vehicle.spec.facilities.index(facility), leg, duty, is_quickest=True)
        leaves_empty = world.model.cargo == "collect" and not vehicle.spec.cabins
        tasks = [] if leaves_empty else loadable(world, vehicle)
        records = map(world.model.task_rows.record, tasks)
        after = vehicle.status(now).after_call(world.roads, call, records).resources
        return Move("facility", facility.node, now, cost, end, cost, end, after, facility=facility)

    def _is_open(self, facility: Facility) -> bool:
        """Return whether it is open, and will still be after any breaks."""
        world, spec = self._world, self._vehicle.spec
        breaks = sum(each.duration for each in (*spec.breaks, spec.rest) if each)
        start = max(world.clock.now, facility.window[0]) + facility.service_time + breaks
        return start <= facility.window[1] and not world.roads.is_facility_closed(facility.id)

    def _next_stop(self) -> Stop | None:
        stops = (stop for trip in self._world.schedule.trips[self._vehicle.id] for stop in trip)
        return next((s for s in stops if is_in_reach(self._world, self._vehicle, s)), None)

    def _is_late_for(self, stop: Stop, call: Call) -> bool:
        world, task = self._world, self._world.open_tasks[stop.task]
        record = world.model.task_rows.record(task)
        status = self._vehicle.status(world.clock.now).after_call(world.roads, call, [record])
        return bool(status.check_visit(world.roads, task, record, stop.mode, True) & OUT_OF_TIME)
