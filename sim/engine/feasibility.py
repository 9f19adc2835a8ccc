"""Whether a vehicle can serve a stop, as its driver would judge."""

from enum import Enum, auto
from math import inf

from byway.events.task import Task
from byway.sim.cargo import CargoState, is_big_enough
from byway.sim.engine.fuel import fuel_will_do
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop

TIME_SLACK = 5e-7  # more than a solver allows itself, so that a driver never rejects its plan


class StopStatus(Enum):
    GOOD = auto()
    GONE = auto()
    BLOCKED = auto()  # until some road opens
    AFTER_DEPOT = auto()  # the vehicle lacks the room or the goods, and has to call there first
    LOW_FUEL = auto()
    INFEASIBLE = auto()  # for this vehicle


class GoodsStatus(Enum):
    AT_HAND = auto()  # aboard, or at the vehicle's depot
    COMING = auto()  # on its way to that depot
    HELD_UP = auto()
    ELSEWHERE = auto()


def is_in_reach(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Whether a task is open, and no closure keeps the vehicle's trips or its goods from it."""
    task = world.open_tasks.get(stop.task)
    if task is None or not world.roads.in_reach(vehicle.spec, task):
        return False
    return (
        world.model.cargo != "parcels"
        or goods_status(world, vehicle, task) is not GoodsStatus.HELD_UP
    )


def stop_status(world: World, vehicle: VehicleState, stop: Stop) -> StopStatus:
    """Of making for a stop now."""
    task = world.open_tasks.get(stop.task)
    if task is None:
        return StopStatus.GONE
    if not is_in_reach(world, vehicle, stop):
        return StopStatus.BLOCKED
    if vehicle.under_way and can_serve_now(vehicle, task):
        return _going_straight(world, vehicle, stop)
    if not vehicle.trips_left or not can_load(world, vehicle, task):
        return StopStatus.INFEASIBLE
    if not vehicle.under_way:
        return _going_straight(world, vehicle, stop)
    is_missed = task.latest < world.clock.now + world.way_to_depot(vehicle)[1] - TIME_SLACK
    return StopStatus.INFEASIBLE if is_missed else StopStatus.AFTER_DEPOT


def _going_straight(world: World, vehicle: VehicleState, stop: Stop) -> StopStatus:
    if not is_in_time(world, vehicle, stop):
        return StopStatus.INFEASIBLE
    if vehicle.fuel == inf:
        return StopStatus.GOOD
    trip, *later = world.schedule.trips[vehicle.id]
    goes_again = any(is_in_reach(world, vehicle, each) for trip in later for each in trip)
    destination = vehicle.spec.depot if goes_again else world.roads.end_of(vehicle.spec)
    ahead = (each for each in trip if is_in_reach(world, vehicle, each))
    will_do = fuel_will_do(world, vehicle, hold_ahead(world, vehicle), ahead, destination)
    return StopStatus.GOOD if will_do else StopStatus.LOW_FUEL


def hold_ahead(world: World, vehicle: VehicleState) -> CargoState:
    """What it will have aboard on its next leg, as far as that decides the path."""
    if vehicle.under_way or not vehicle.spec.load_rates:
        return vehicle.position(0.0).hold if vehicle.move else vehicle.hold
    return CargoState.for_trip(world.model.cargo, vehicle.spec, loadable(world, vehicle))


def loadable(world: World, vehicle: VehicleState) -> list[Task]:
    """Of the tasks in the trip that it is about to begin."""
    tasks = (world.open_tasks.get(task) for task, _ in world.schedule.trips[vehicle.id][0])
    return [task for task in tasks if task and can_load(world, vehicle, task)]


def can_serve_now(vehicle: VehicleState, task: Task) -> bool:
    """On the trip under way, once any service in progress is over."""
    hold = vehicle.position(0.0).hold.after(task) if vehicle.move else vehicle.hold_after(task)
    return hold is not None and bool(vehicle.counted or vehicle.trips_left)


def can_load(world: World, vehicle: VehicleState, task: Task) -> bool:
    """Whether a new trip could take a task, now or once its goods have come."""
    if not is_big_enough(vehicle.spec, world.model.cargo, task):
        return False
    return goods_status(world, vehicle, task) in (GoodsStatus.AT_HAND, GoodsStatus.COMING)


def goods_status(world: World, vehicle: VehicleState, task: Task) -> GoodsStatus:
    goods = world.goods(task)
    if goods.carrier not in (None, vehicle.id):
        carrier = world.vehicles[goods.carrier or ""]
        is_bound_here = (
            carrier.spec.depot == vehicle.spec.depot == carrier.spec.end
            and not world.schedule.trips[carrier.id][0]
            and world.way_to_depot(carrier)[0] < inf
        )
        return GoodsStatus.COMING if is_bound_here else GoodsStatus.ELSEWHERE
    if goods.depot not in (None, vehicle.spec.depot):
        return GoodsStatus.ELSEWHERE
    if goods.ready == inf:
        return GoodsStatus.HELD_UP
    return GoodsStatus.COMING if goods.ready else GoodsStatus.AT_HAND


def is_in_time(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Whether going straight there meets the window, and leaves time to end the shift."""
    task, spec, roads = world.open_tasks[stop.task], vehicle.spec, world.roads
    if spec.shift[1] == inf == task.latest and not roads.network.direct:
        return True
    hold, (start, end) = hold_ahead(world, vehicle), task.ends(stop.reverse)
    paths = vehicle.paths_with(hold)
    here = vehicle.position(world.clock.now)
    begin = max(here.time + paths.leg(here.node, start)[1], task.earliest)
    last_place = roads.end_of(spec)
    paths = vehicle.paths_with(hold.after(task) or hold) if spec.load_rates else paths
    way_home = 0.0 if last_place is None else paths.leg(end, last_place)[1]
    home_at = begin + roads.serving(spec.profile, task)[1] + (way_home if way_home < inf else 0.0)
    return begin < inf and max(begin - task.latest, home_at - spec.shift[1]) <= TIME_SLACK
