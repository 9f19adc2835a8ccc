"""Errands: tasks that no trip can reach, for vehicles that closures have left out among them."""

from math import inf

from byway.sim.engine.feasibility import can_serve_now, is_in_time
from byway.sim.engine.fuel import fuel_will_do
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop


def is_outside(world: World, vehicle: VehicleState) -> bool:
    """Whether a vehicle is where no trip from its depot and back can go."""
    there, back = world.roads.reach(vehicle.spec)
    node = vehicle.move.target if vehicle.move else vehicle.node
    return not (there[node] and back[node])


def next_errand(world: World, vehicle: VehicleState) -> Stop | None:
    """The vehicle's own in order, then the nearest; but first, one that leaves most in reach."""
    paths = vehicle.paths
    own = (stop for trip in world.schedule.trips[vehicle.id] for stop in trip)
    own = (stop for stop in own if _is_errand(world, vehicle, stop))
    way_back = paths.reaching(vehicle.node)

    def end_of(stop: Stop) -> int:
        return world.open_tasks[stop.task].ends(stop.reverse)[1]

    first = next(own, None)
    if first and way_back[end_of(first)]:
        return first
    errands = [*filter(None, [first]), *own, *_free_errands(world, vehicle)]
    starts = {stop.task: world.open_tasks[stop.task].start for stop in errands}

    def left_in_reach(stop: Stop) -> int:
        if way_back[end_of(stop)]:
            return len(starts)
        onward = paths.reached_from(end_of(stop))
        return sum(onward[start] for task, start in starts.items() if task != stop.task)

    return max(errands, key=left_in_reach, default=None)


def _free_errands(world: World, vehicle: VehicleState) -> list[Stop]:
    """Those that their own vehicles cannot serve, nearest first."""
    spoken_for = {
        stop.task
        for name, trips in world.schedule.trips.items()
        for holder in [world.vehicles[name]]
        for trip in trips
        for stop in trip
        if stop.task in world.open_tasks
        and (
            _is_errand(world, holder, stop)
            if is_outside(world, holder)
            else world.roads.in_reach(holder.spec, world.open_tasks[stop.task])
        )
    }
    free = [
        Stop(name, reverse)
        for name, task in world.open_tasks.items()
        if name not in spoken_for
        for reverse in task.directions
        if _is_errand(world, vehicle, Stop(name, reverse))
    ]
    starts = [world.open_tasks[task].ends(reverse)[0] for task, reverse in free]
    drives = vehicle.paths.costs_from(vehicle.node, starts)
    return [stop for _, stop in sorted(zip(drives, free, strict=True), key=lambda pair: pair[0])]


def _is_errand(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Whether the stop is beyond the vehicle's trips, but it can serve it from where it is."""
    roads, task, node = world.roads, world.open_tasks.get(stop.task), vehicle.next_node
    if task is None or roads.in_reach(vehicle.spec, task) or roads.is_closed(task.road):
        return False
    paths, (start, end) = vehicle.paths, task.ends(stop.reverse)
    way_home = paths.reaching(vehicle.spec.depot)
    would_strand = way_home[node] and not way_home[end]
    if would_strand or not paths.reached_from(node)[start] or not can_serve_now(vehicle, task):
        return False
    destination = vehicle.spec.depot if way_home[end] else None
    has_fuel = vehicle.fuel == inf or fuel_will_do(
        world, vehicle, vehicle.hold, [stop], destination
    )
    return has_fuel and is_in_time(world, vehicle, stop)
