"""What is aboard along a trip.

The fleet's `hold` has two rows. Under way they are the load and the stock; on a new trip, the
peak load so far and the pickups.
"""

import numpy as np

from byway.solvers.details import NO_INDEX
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import is_depot, task_of
from byway.support.arrays import Indices
from byway.support.jit import step

LOAD_SLACK = 5e-13  # of the capacity: half of what the engine allows


@step
def begin_trip(fleet: RouteData, vehicle: int, rest: Indices, under_way: bool) -> float:
    """Reset the hold, and return the time by which the trip's goods are ready."""
    for part in range(fleet.hold.shape[1]):
        fleet.hold[0, part] = fleet.vehicles.load[vehicle, part] if under_way else 0.0
        fleet.hold[1, part] = fleet.vehicles.stock[vehicle, part] if under_way else 0.0
    ready = 0.0
    for visit in rest:
        if under_way or is_depot(fleet.problem, visit):
            break
        ready = max(ready, fleet.work.ready[task_of(visit)])
    return ready


@step
def may_carry(fleet: RouteData, vehicle: int, task: int) -> bool:
    carrier, depot = fleet.work.carrier[task], fleet.work.goods_at[task]
    if carrier != NO_INDEX:
        return bool(carrier == vehicle)
    return bool(depot == NO_INDEX or depot == fleet.vehicles.depot[vehicle])


@step
def handle_goods(fleet: RouteData, vehicle: int, task: int, under_way: bool) -> bool:
    """Serve a task from the hold, and say whether there were the goods and the room."""
    work, hold, terms = fleet.work, fleet.hold, fleet.vehicle_terms[vehicle]
    chooses_cabins, cabins = terms["cabins"] > 0 and not under_way, 0.0
    for part in range(hold.shape[1]):
        delivery, pickup = work.delivery[task, part], work.pickup[task, part]
        capacity = fleet.vehicles.capacity[vehicle, part]
        if under_way:
            hold[0, part] += pickup - delivery
            hold[1, part] -= 0.0 if work.carrier[task] == vehicle else delivery
        else:
            hold[1, part] += pickup
            hold[0, part] = max(hold[0, part] + delivery, hold[1, part])
        if chooses_cabins:
            cabins += np.ceil(hold[0, part] / terms["cabin_size"] * (1 - LOAD_SLACK))
        elif max(hold[0, part] - capacity, -hold[1, part]) > capacity * LOAD_SLACK:
            return False
    return bool(cabins <= terms["cabins"])


@step
def load_at_start(fleet: RouteData, vehicle: int, rest: Indices) -> float:
    """All that a new trip sets out with. Bulk fills whatever room its pickups do not need."""
    work, terms = fleet.work, fleet.vehicle_terms[vehicle]
    room, parcels, kept_free = 0.0, 0.0, 0.0
    for part in range(fleet.hold.shape[1]):
        gained = most_gained = 0.0
        for visit in rest:
            if is_depot(fleet.problem, visit):
                break
            parcels += work.delivery[task_of(visit), part]
            gained += work.pickup[task_of(visit), part] - work.delivery[task_of(visit), part]
            most_gained = max(most_gained, gained)
        room, kept_free = room + fleet.vehicles.capacity[vehicle, part], kept_free + most_gained
    return room - kept_free if terms["leaves_full"] else parcels


@step
def load_gained(fleet: RouteData, task: int) -> float:
    """As expected: Maji et al., equation 5."""
    gained = 0.0
    for part in range(fleet.hold.shape[1]):
        gained += fleet.work.pickup[task, part] - fleet.work.delivery[task, part]
    return float(gained * (1 - fleet.task_terms[task]["refusal"]))
