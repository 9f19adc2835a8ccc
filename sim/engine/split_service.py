"""What drivers and events do to the parts of a split task, under any policy."""

from dataclasses import replace

from byway.events.task import Load, Task
from byway.sim.engine.vehicle import VehicleState
from byway.sim.engine.world import World
from byway.sim.parts import Division, has_goods, in_loads, less, merged, total, what_fits
from byway.sim.schedule import Stop, Trip
from byway.sim.snapshot import ParcelLocation
from byway.solvers.splitting import part_id, whole_id


def fit_first_call(world: World, vehicle: VehicleState) -> None:
    """Divide the goods of the trip's first stop anew, if it is at a split task and need be.

    Two calls in a row become one. One that no longer fits takes what does, if the vehicle is there
    already or if that saves a trip; the rest is left for after the depot.
    """
    trip, cargo = world.schedule.trips[vehicle.id][0], world.model.cargo
    while old := _first_parts(world, trip):
        goods = merged(old)
        new, is_aboard = in_loads(goods, vehicle.spec, cargo), vehicle.has_parcel(old[0])
        if vehicle.under_way:
            now, rest = what_fits(goods, vehicle.resources, cargo, is_aboard=is_aboard)
            later = in_loads(rest, vehicle.spec, cargo) if has_goods(rest) else []
            if has_goods(now) and (len(later) < len(new) or _is_at(world, vehicle, trip[0])):
                new = [now, *later]
        if [(p.demand, p.pickup) for p in new] != [(p.demand, p.pickup) for p in old]:
            _replace(world, trip, Division.of(old, new))
        if len(new) >= len(old):
            return


def must_come_back(world: World, vehicle: VehicleState) -> bool:
    """Return whether a vehicle is at a split task that it can begin now, but not finish."""
    trip = [] if vehicle.lost else world.schedule.trips[vehicle.id][0]
    if not (_first_parts(world, trip) and _is_at(world, vehicle, trip[0])):
        return False
    fit_first_call(world, vehicle)
    return len(trip) > 1 and whole_id(trip[0].task) == whole_id(trip[1].task)


def change_demand(world: World, name: str, demand: Load) -> None:
    """Make a task's open parts add up to what is left of a new demand for all of it.

    The call that is due first gets what is added, and those due last give up what is taken away.
    """
    begun = [world.split_progress[name].done, *world.calls_under_way(name)]
    wanted = less(demand, total(part.demand for part in begun))
    places = _parts_in_turn(world, name)
    is_begun = len(begun) > 1 or world.split_progress[name].calls > 0
    resized = []
    for part in places:
        kept = tuple(map(min, part.demand, wanted))
        wanted = less(wanted, kept)
        resized.append(replace(part, demand=kept))
    new = [[part] if has_goods(part) else [] for part in resized]
    first, (vehicle, trip) = next(iter(places.items()))
    more = None
    if any(wanted) and world.parcel_location(first) == ParcelLocation.in_stock(first):
        new[0] = [replace(resized[0], demand=total([resized[0].demand, wanted]))]
    elif any(wanted):  # its goods have been loaded, and these have not
        more = replace(first, demand=wanted, pickup=(0.0,) * len(wanted))
    elif not (any(new) or is_begun):
        new[0] = resized[:1]
    if more:
        loads = in_loads(more, vehicle.spec, world.model.cargo) if vehicle else [more]
        source = replace(more, id=part_id(name, f"+{len(world.trace)}"))
        _add(world, trip, first.id, Division((), Division.of([source], loads).new))
    elif vehicle and new[0]:
        new[0] = in_loads(new[0][0], vehicle.spec, world.model.cargo)
    for (part, (_, own_trip)), parts in zip(places.items(), new, strict=True):
        if parts != [part]:
            _replace(world, own_trip, Division.of([part], parts))


def _first_parts(world: World, trip: Trip) -> list[Task]:
    """Return the first stop's task if it is split; and the next's, if they can swap goods."""
    first, second, *_ = *(world.open_tasks.get(stop.task) for stop in trip[:2]), None, None
    if not (first and first.terms.split):
        return []
    if second and whole_id(second.id) == whole_id(first.id):
        is_alike = world.parcel_location(first) == world.parcel_location(second)
        return [first, second] if is_alike and first.not_before == second.not_before else [first]
    return [first]


def _is_at(world: World, vehicle: VehicleState, stop: Stop) -> bool:
    return not vehicle.move and world.is_at(vehicle, stop)


def _parts_in_turn(world: World, name: str) -> dict[Task, tuple[VehicleState | None, Trip]]:
    """Return a task's open parts, with the vehicle and trip of each, about as they are due."""
    parts, planned = world.parts_of(name), []
    for holder, trips in world.schedule.trips.items():
        vehicle = world.vehicles[holder]
        for number, trip in enumerate(trips):
            for position, stop in enumerate(trip):
                if stop.task in parts:
                    turn = number, position, not _is_at(world, vehicle, stop)
                    planned.append((turn, world.open_tasks[stop.task], vehicle, trip))
    planned.sort(key=lambda each: each[0])
    places: dict[Task, tuple[VehicleState | None, Trip]] = {p: (v, t) for _, p, v, t in planned}
    return places | {
        world.open_tasks[part]: (None, []) for part in parts if part in world.unplanned
    }


def _replace(world: World, trip: Trip, division: Division) -> None:
    """Make a division, whose new parts take the place of the old ones if those are in `trip`."""
    _add(world, trip, division.old[0].id, division)
    gone = {part.id for part in division.old}
    trip[:] = [stop for stop in trip if stop.task not in gone]


def _add(world: World, trip: Trip, after: str, division: Division) -> None:
    world.divide(division)
    if at := next((n for n, stop in enumerate(trip, 1) if stop.task == after), 0):
        trip[at:at] = [trip[at - 1]._replace(task=part.id) for part in division.new]
        for part in division.new:
            del world.unplanned[part.id]
            world.assignments[part.id] = world.assignments[after]
