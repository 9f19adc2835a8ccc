"""Work for a vehicle that closures have cut off: tasks that it can reach, but no trip can."""

from math import inf

from byway.sim.engine.feasibility import check_stop, has_fuel_for
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop
from byway.solvers.rules.rule import NO_FUEL


def is_cut_off(world: World, vehicle: VehicleState) -> bool:
    """Return whether a vehicle is where no trip from its depot and back can go."""
    there, back = world.roads.reach(vehicle.spec)
    return not (there[vehicle.next_place] and back[vehicle.next_place])


def next_cut_off_stop(world: World, vehicle: VehicleState) -> Stop | None:
    """Return the stop that leaves most others in reach: its own in order, then the nearest."""
    paths = vehicle.paths
    own = (stop for trip in world.schedule.trips[vehicle.id] for stop in trip)
    own = (stop for stop in own if _can_serve(world, vehicle, stop))
    way_back = paths.reaching(vehicle.place)

    def end_of(stop: Stop) -> int:
        return world.roads.ends(world.open_tasks[stop.task], stop.mode)[1]

    first = next(own, None)
    if first and way_back[end_of(first)]:
        return first
    stops = [*filter(None, [first]), *own, *_unclaimed_stops(world, vehicle)]
    starts = {task: world.roads.ends(world.open_tasks[task], mode)[0] for task, mode in stops}

    def left_in_reach(stop: Stop) -> int:
        if way_back[end_of(stop)]:
            return len(starts)
        onward = paths.reached_from(end_of(stop))
        return sum(onward[start] for task, start in starts.items() if task != stop.task)

    return max(stops, key=left_in_reach, default=None)


def _unclaimed_stops(world: World, vehicle: VehicleState) -> list[Stop]:
    """Return the stops that it can serve and their own vehicles cannot, nearest first."""
    claimed = {
        stop.task
        for name, trips in world.schedule.trips.items()
        for holder in [world.vehicles[name]]
        for trip in trips
        for stop in trip
        if stop.task in world.open_tasks
        and (
            _can_serve(world, holder, stop)
            if is_cut_off(world, holder)
            else world.roads.in_reach(holder.spec, world.open_tasks[stop.task])
        )
    }
    free = [
        Stop(name, mode)
        for name, task in world.open_tasks.items()
        if name not in claimed
        for mode in range(len(world.roads.modes(task)))
        if _can_serve(world, vehicle, Stop(name, mode))
    ]
    starts = [world.roads.ends(world.open_tasks[task], mode)[0] for task, mode in free]
    drives = vehicle.paths.costs_from(vehicle.place, starts)
    return [stop for _, stop in sorted(zip(drives, free, strict=True), key=lambda pair: pair[0])]


def _can_serve(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Return whether a stop is beyond the vehicle's trips, but feasible from where it is."""
    roads, task, node = world.roads, world.open_tasks.get(stop.task), vehicle.next_place
    if (
        task is None
        or roads.in_reach(vehicle.spec, task)
        or not vehicle.paths.is_passable(task.road)
    ):
        return False
    paths, (start, end) = vehicle.paths, roads.ends(task, stop.mode)
    way_home = paths.reaching(vehicle.spec.depot)
    would_strand = way_home[node] and not way_home[end]
    if would_strand or not paths.reached_from(node)[start]:
        return False
    if check_stop(world, vehicle, stop) & ~NO_FUEL:
        return False
    destination = vehicle.spec.depot if way_home[end] else None
    return vehicle.spec.tank == inf or has_fuel_for(world, vehicle, [stop], destination)
