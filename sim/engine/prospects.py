"""Whether a vehicle can serve a stop, as its driver would judge."""

from enum import Enum, auto
from math import inf

from byway.events.task import Task
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.hold import is_big_enough
from byway.sim.planning.schedule import Stop

TIME_SLACK = 5e-7  # more than a solver allows itself, so that a driver never rejects its plan


class Prospect(Enum):
    GOOD = auto()
    GONE = auto()
    BLOCKED = auto()  # until some road opens
    AFTER_DEPOT = auto()  # the vehicle lacks the room or the goods, and has to call there first
    HOPELESS = auto()  # for this vehicle


class Supply(Enum):
    AT_HAND = auto()  # aboard, or at the vehicle's depot
    COMING = auto()  # on its way to that depot
    HELD_UP = auto()
    ELSEWHERE = auto()


def is_in_reach(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Whether a task is open, and no closure keeps the vehicle's trips or its goods from it."""
    task = world.open_tasks.get(stop.task)
    if task is None or not world.roads.in_reach(vehicle.spec, task):
        return False
    return world.model.cargo != "parcels" or supply(world, vehicle, task) is not Supply.HELD_UP


def prospect(world: World, vehicle: VehicleState, stop: Stop) -> Prospect:
    """Of making for a stop now."""
    task = world.open_tasks.get(stop.task)
    if task is None:
        return Prospect.GONE
    if not is_in_reach(world, vehicle, stop):
        return Prospect.BLOCKED
    if vehicle.under_way and can_serve_now(vehicle, task):
        return Prospect.GOOD if is_in_time(world, vehicle, stop) else Prospect.HOPELESS
    if not vehicle.trips_left or not can_load(world, vehicle, task):
        return Prospect.HOPELESS
    if not vehicle.under_way:
        return Prospect.GOOD if is_in_time(world, vehicle, stop) else Prospect.HOPELESS
    is_missed = task.latest < world.clock.now + world.way_to_depot(vehicle)[1] - TIME_SLACK
    return Prospect.HOPELESS if is_missed else Prospect.AFTER_DEPOT


def can_serve_now(vehicle: VehicleState, task: Task) -> bool:
    """On the trip under way, once any service in progress is over."""
    hold = vehicle.position(0.0).hold.after(task) if vehicle.move else vehicle.hold_after(task)
    return hold is not None and bool(vehicle.counted or vehicle.trips_left)


def can_load(world: World, vehicle: VehicleState, task: Task) -> bool:
    """Whether a new trip could take a task, now or once its goods have come."""
    if not is_big_enough(vehicle.spec.capacity, world.model.cargo, task):
        return False
    return supply(world, vehicle, task) in (Supply.AT_HAND, Supply.COMING)


def supply(world: World, vehicle: VehicleState, task: Task) -> Supply:
    goods = world.goods(task)
    if goods.carrier not in (None, vehicle.id):
        carrier = world.vehicles[goods.carrier or ""]
        is_bound_here = (
            carrier.spec.depot == vehicle.spec.depot == carrier.spec.end
            and not world.schedule.trips[carrier.id][0]
            and world.way_to_depot(carrier)[0] < inf
        )
        return Supply.COMING if is_bound_here else Supply.ELSEWHERE
    if goods.depot not in (None, vehicle.spec.depot):
        return Supply.ELSEWHERE
    if goods.ready == inf:
        return Supply.HELD_UP
    return Supply.COMING if goods.ready else Supply.AT_HAND


def is_in_time(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Whether going straight there meets the window, and leaves time to end the shift."""
    task, spec, roads = world.open_tasks[stop.task], vehicle.spec, world.roads
    if spec.shift[1] == inf == task.latest and not roads.network.direct:
        return True
    paths, (start, end) = vehicle.paths, task.ends(stop.reverse)
    here = vehicle.position(world.clock.now)
    begin = max(here.time + paths.leg(here.node, start)[1], task.earliest)
    last_place = roads.end_of(spec)
    way_home = 0.0 if last_place is None else paths.leg(end, last_place)[1]
    home_at = begin + roads.serving(spec.profile, task)[1] + (way_home if way_home < inf else 0.0)
    return begin < inf and max(begin - task.latest, home_at - spec.shift[1]) <= TIME_SLACK
