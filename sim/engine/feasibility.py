"""A driver's check of the next stop: the rules of the route, and what closures have cut off."""

from collections.abc import Iterable
from enum import Enum, auto
from math import inf

from byway.events.task import Task
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.resources import NEEDS_DEPOT, Resources
from byway.sim.schedule import Stop
from byway.solvers.rules.rule import NO_FUEL, OVERLOAD, TOO_LATE


class StopStatus(Enum):
    """Whether a vehicle can serve a stop next."""

    FEASIBLE = auto()
    GONE = auto()  # it is served, refused or cancelled
    BLOCKED = auto()  # until some road opens
    AFTER_DEPOT = auto()  # the vehicle lacks the room or the goods, and has to call there first
    LOW_FUEL = auto()
    INFEASIBLE = auto()  # for this vehicle


class GoodsStatus(Enum):
    """Whether a vehicle can get a task's goods."""

    AT_HAND = auto()  # aboard, or at the vehicle's depot
    COMING = auto()  # on their way to that depot
    HELD_UP = auto()  # on a lost vehicle that cannot be towed there now
    ELSEWHERE = auto()


def stop_status(world: World, vehicle: VehicleState, stop: Stop) -> StopStatus:
    """Return whether the vehicle can serve `stop` next, and how. Changes nothing."""
    task = world.open_tasks.get(stop.task)
    if task is None:
        return StopStatus.GONE
    if not is_in_reach(world, vehicle, stop):
        return StopStatus.BLOCKED
    if not (vehicle.under_way or can_load(world, vehicle, task)):
        return StopStatus.INFEASIBLE
    violation = check_stop(world, vehicle, stop)
    if violation & NEEDS_DEPOT and vehicle.under_way and can_load(world, vehicle, task):
        back_at = world.clock.now + _time_to_reload(world, vehicle)
        violation = _check_on_new_trip(world, vehicle, task, back_at) & (NEEDS_DEPOT | TOO_LATE)
        return StopStatus.INFEASIBLE if violation else StopStatus.AFTER_DEPOT
    if violation & ~NO_FUEL:
        return StopStatus.INFEASIBLE
    if vehicle.spec.tank == inf or vehicle.spec.facilities:
        return StopStatus.LOW_FUEL if violation else StopStatus.FEASIBLE
    trip, *later = world.schedule.trips[vehicle.id]
    goes_again = any(is_in_reach(world, vehicle, each) for trip in later for each in trip)
    destination = vehicle.spec.depot if goes_again else world.roads.end_of(vehicle.spec)
    ahead = (each for each in trip if is_in_reach(world, vehicle, each))
    has_fuel = has_fuel_for(world, vehicle, ahead, destination)
    return StopStatus.FEASIBLE if has_fuel else StopStatus.LOW_FUEL


def check_stop(world: World, vehicle: VehicleState, stop: Stop) -> int:
    """Return the violations of going straight to a stop. For fuel, ask `has_fuel_for` instead."""
    task, status = world.open_tasks[stop.task], vehicle.status(world.clock.now)
    record, hurries = world.task_record(vehicle, task), stop.task in world.schedule.hurried
    if vehicle.spec.load_rates and not vehicle.under_way:
        status = status._replace(resources=resources_ahead(world, vehicle))
        record = record.carried_by(status.resources.record.number)
    return status.check_visit(world.roads, task, record, stop.mode, hurries)


def has_fuel_for(
    world: World, vehicle: VehicleState, stops: Iterable[Stop], destination: int | None
) -> bool:
    """Return whether the first stop, and perhaps some more, leave fuel to reach `destination`."""
    roads, node, resources = world.roads, vehicle.next_place, resources_ahead(world, vehicle)
    if vehicle.under_way:
        resources = resources.resumed(resources.leg(roads, node, vehicle.spec.depot))
    for name, mode in stops:
        task = world.open_tasks[name]
        start, end = roads.ends(task, mode)
        legs = resources.leg(roads, node, start), resources.service(roads, task)
        resources, violation = resources.after_visit(0.0, world.task_record(vehicle, task), *legs)
        if violation & NO_FUEL:
            return False
        # A stop that takes no fuel makes nothing worse.
        if resources.record.is_unmoved or destination is None:
            return True
        if resources.has_fuel_for(resources.leg(roads, end, destination)):
            return True
        node = end
    return False


def has_fuel_to(world: World, vehicle: VehicleState, node: int) -> bool:
    """Return whether it can drive straight to a node, burning the reserve if need be."""
    resources = vehicle.resources
    return vehicle.spec.tank == inf or resources.resumed().has_fuel_for(
        resources.leg(world.roads, vehicle.place, node)
    )


def is_in_reach(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    """Return whether a task is open, and no closure keeps the vehicle or the goods from it."""
    task = world.open_tasks.get(stop.task)
    if task is None or not world.roads.in_reach(vehicle.spec, task):
        return False
    is_parcel = world.model.cargo == "parcels"
    return not (is_parcel and goods_status(world, vehicle, task) is GoodsStatus.HELD_UP)


def resources_ahead(world: World, vehicle: VehicleState) -> Resources:
    """Return its resources for its next leg, loaded where the load decides the path."""
    if vehicle.under_way or not vehicle.spec.load_rates:
        return vehicle.next_resources
    tasks = map(world.model.task_rows.record, loadable(world, vehicle))
    return vehicle.resources.after_loading(tasks)[0]


def loadable(world: World, vehicle: VehicleState) -> list[Task]:
    """Return the tasks of the trip about to begin that it has the size and the goods for."""
    tasks = (world.open_tasks.get(task) for task, _ in world.schedule.trips[vehicle.id][0])
    return [task for task in tasks if task and can_load(world, vehicle, task)]


def can_load(world: World, vehicle: VehicleState, task: Task) -> bool:
    """Return whether a new trip has room for a task, and its goods are there or coming."""
    if _check_on_new_trip(world, vehicle, task, 0.0) & OVERLOAD:
        return False
    return goods_status(world, vehicle, task) in (GoodsStatus.AT_HAND, GoodsStatus.COMING)


def goods_status(world: World, vehicle: VehicleState, task: Task) -> GoodsStatus:
    goods = world.parcel_location(task)
    if goods.carrier and goods.carrier != vehicle.id:
        carrier = world.vehicles[goods.carrier]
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


def _time_to_reload(world: World, vehicle: VehicleState) -> float:
    if vehicle.spec.facilities:
        return 0.0
    if world.model.network.speeds:
        return vehicle.status(world.clock.now).time_to(world.roads, vehicle.spec.depot)
    return world.way_to_depot(vehicle)[1]


def _check_on_new_trip(world: World, vehicle: VehicleState, task: Task, time: float) -> int:
    empty = vehicle.resources.after_depot(time) if vehicle.under_way else vehicle.resources
    return empty.after_visit(time, world.model.task_rows.record(task))[1]
