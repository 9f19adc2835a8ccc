"""Whether a vehicle's fuel will do, as its driver would judge."""

from collections.abc import Iterable

from byway.sim.cargo import CargoState
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.schedule import Stop

FUEL_SLACK = 5e-7  # more than a solver allows itself


def can_get_to(vehicle: VehicleState, node: int) -> bool:
    """From where it stands, burning the reserve if need be."""
    return vehicle.paths_with(vehicle.hold).length(vehicle.node, node) <= vehicle.fuel + FUEL_SLACK


def fuel_will_do(
    world: World,
    vehicle: VehicleState,
    hold: CargoState,
    stops: Iterable[Stop],
    destination: int | None,
) -> bool:
    """Whether serving the first stop, and perhaps some more, leaves it able to reach `destination`.

    The reserve is kept, unless the first stop has a pump and the depot is too far to keep it.
    A stop that takes no fuel makes nothing worse.
    """
    spec, here, roads = vehicle.spec, vehicle.position(world.clock.now), world.model.network.roads
    node, spare = here.node, here.fuel - spec.reserve + FUEL_SLACK
    is_desperate = vehicle.paths_with(hold).length(node, spec.depot) > spare
    is_first = True
    for name, reverse in stops:
        if (task := world.open_tasks.get(name)) is None:
            continue
        start, end = task.ends(reverse)
        burnt = vehicle.paths_with(hold).length(node, start)
        burnt += 0.0 if task.road is None else roads[task.road].length
        if is_first and vehicle.under_way and not burnt:
            return True
        spare -= burnt
        if spare + spec.reserve * (is_first and is_desperate and task.terms.refuels) < 0:
            return False
        spare = spec.tank - spec.reserve + FUEL_SLACK if task.terms.refuels else spare
        node, hold, is_first = end, hold.after(task) or hold, False
        if destination is None or vehicle.paths_with(hold).length(node, destination) <= spare:
            return True
    return False
