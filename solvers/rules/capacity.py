"""Capacity: the load in each compartment stays within its room, and deliveries are aboard.

`cargo` has a record for each of the vehicle's compartments, and `flows` one for what the task
delivers and picks up in each. A vehicle under way has a known load. A trip that has not left is
loaded for its tasks, so only its peak load is limited.
"""

from byway.solvers.rules.rule import FEASIBLE, OVERLOAD, Record, Rule, Violation
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(
    features=("compartments", "pickups"),
    vehicle={"leaves_full": False},  # as with bulk cargo
    violations={
        OVERLOAD: Violation(
            "the vehicles' capacity", "has no room for, or not the goods for,", "too_large"
        )
    },
)
# `stock` is the part of the load that any task can be given. The last three are for a new trip.
COMPARTMENT_FIELDS = ("capacity", "load", "stock", "peak", "delivered", "picked_up")
FLOW_FIELDS = ("delivery", "pickup")


@shared_step
def serve(cargo: Record, flows: Record, is_aboard: bool, tolerance: Tolerance) -> int:
    """Hand over and take on goods, under way. `is_aboard` says they were loaded for this task."""
    violation = FEASIBLE
    for index in range(len(cargo)):
        part, flow = cargo[index], flows[index]
        part.load = part.load - flow.delivery + flow.pickup
        part.stock -= 0.0 if is_aboard else flow.delivery
        if max(part.load - part.capacity, -part.stock) > part.capacity * tolerance.relative:
            violation = OVERLOAD
    return violation


@shared_step
def add_to_trip(cargo: Record, flows: Record, tolerance: Tolerance) -> int:
    """Add a task's goods to a trip that has not left."""
    violation = FEASIBLE
    for index in range(len(cargo)):
        part, flow = cargo[index], flows[index]
        part.delivered += flow.delivery
        part.picked_up += flow.pickup
        part.peak = max(part.peak + flow.delivery, part.picked_up)
        if part.peak - part.capacity > part.capacity * tolerance.relative:
            violation = OVERLOAD
    return violation


@shared_step
def load(vehicle: Record, cargo: Record) -> None:
    """Load for the tasks added to the trip. Bulk fills all room that the pickups do not need."""
    for part in cargo:
        part.stock = part.capacity - (part.peak - part.delivered) if vehicle.leaves_full else 0.0
        part.load = part.stock if vehicle.leaves_full else part.delivered
    clear_trip(cargo)


@shared_step
def clear_trip(cargo: Record) -> None:
    for part in cargo:
        part.peak = part.delivered = part.picked_up = 0.0


@shared_step
def may_insert(
    part: Record, delivered: float, picked_up: float, under_way: bool, needs_stock: bool
) -> bool:
    """Return False if a trip with these totals surely overloads one compartment."""
    limit = part.capacity * (1 + 1e-9)
    if not under_way:
        return bool(max(delivered, picked_up) <= limit)
    is_stocked = not needs_stock or delivered <= part.stock + limit * 1e-9
    return bool(is_stocked and part.load - delivered + picked_up <= limit)
