"""A driver's change of mode, where a closure has cut off the planned way of serving a stop."""

from math import inf

from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop


def in_open_mode(world: World, vehicle: VehicleState, stop: Stop) -> Stop:
    """Return the stop as it is if it can be driven so, or else in the nearest mode that can."""
    roads, task = world.roads, world.open_tasks.get(stop.task)
    if task is None or len(modes := roads.modes(task)) == 1:
        return stop
    usable = roads.modes_in_reach(vehicle.spec, task)
    if vehicle.place == task.start and task.road is None and roads.turns:  # with no heading
        own = roads.turns.without_heading.get(task.start)
        usable = [mode for mode in usable if modes[mode][0] == own] or usable
    if stop.mode in usable and vehicle.paths.leg(vehicle.place, modes[stop.mode][0])[0] < inf:
        return stop
    costs = {mode: vehicle.paths.leg(vehicle.place, modes[mode][0])[0] for mode in usable}
    return stop._replace(mode=min(costs, key=costs.__getitem__, default=stop.mode))
