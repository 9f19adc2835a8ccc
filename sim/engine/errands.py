"""Errands: tasks that no trip can reach, for vehicles that closures have left out among them."""

from math import inf

from byway.sim.engine.vehicle import Vehicle
from byway.sim.engine.world import World
from byway.sim.planning.schedule import Stop
from byway.solvers.instance import load_limit


def is_outside(world: World, vehicle: Vehicle) -> bool:
    """Whether a vehicle is where no trip from the depot and back can go."""
    paths, depot = world.paths, world.fleet.depot
    node = vehicle.move.target if vehicle.move else vehicle.node
    return paths.costs_from(depot)[node] + paths.costs_to(depot)[node] == inf


def next_errand(world: World, vehicle: Vehicle) -> Stop | None:
    """The vehicle's own in order, then the nearest; but first, one that leaves most in reach."""
    own = [stop for trip in world.schedule.trips[vehicle.id] for stop in trip]
    own = [stop for stop in own if _drive_to(world, vehicle, stop) < inf]
    way_back = world.paths.costs_to(vehicle.node)

    def end_of(stop: Stop) -> int:
        return world.open_tasks[stop.task].ends(stop.reverse)[1]

    if own and way_back[end_of(own[0])] < inf:
        return own[0]
    errands = own + _free_errands(world, vehicle)
    starts = {stop.task: world.open_tasks[stop.task].start for stop in errands}

    def left_in_reach(stop: Stop) -> int:
        if way_back[end_of(stop)] < inf:
            return len(starts)
        onward = world.paths.costs_from(end_of(stop))
        return sum(onward[start] < inf for task, start in starts.items() if task != stop.task)

    return max(errands, key=left_in_reach, default=None)


def _free_errands(world: World, vehicle: Vehicle) -> list[Stop]:
    """Those that their own vehicles cannot run, nearest first."""
    spoken_for = {
        stop.task
        for holder, trips in world.schedule.trips.items()
        if is_outside(world, world.vehicles[holder])
        for trip in trips
        for stop in trip
        if _drive_to(world, world.vehicles[holder], stop) < inf
    }
    drives = {
        Stop(name, reverse): _drive_to(world, vehicle, Stop(name, reverse))
        for name, task in world.open_tasks.items()
        if name not in spoken_for
        for reverse in task.directions
    }
    return sorted((stop for stop in drives if drives[stop] < inf), key=drives.__getitem__)


def _drive_to(world: World, vehicle: Vehicle, stop: Stop) -> float:
    """Infinite unless the stop is an errand that this vehicle can run."""
    paths, task = world.paths, world.open_tasks.get(stop.task)
    here = vehicle.position(world.clock.now)
    if task is None or world.is_servable(stop.task):
        return inf
    if here.load + task.demand > load_limit(world.fleet.capacity):
        return inf
    start, end = task.ends(stop.reverse)
    way_home = paths.costs_to(world.fleet.depot)
    would_strand = way_home[here.node] < way_home[end] == inf
    if would_strand or (task.road is not None and paths.is_closed(task.road)):
        return inf
    return paths.costs_from(here.node)[start]
