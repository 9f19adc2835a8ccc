"""Split service: how much of a task's goods one call can take. Each kind is taken as it fits."""

import numpy as np

from byway.solvers.rules.cabins import cabins_needed
from byway.solvers.rules.rule import Record
from byway.solvers.rules.tolerances import PLANNING
from byway.support.jit import shared_step

LEAST_ROOM = 1e-6  # as a share of the capacity: less is taken for a rounding error


@shared_step
def take_what_fits(vehicle: Record, cargo: Record, flows: Record, is_aboard: bool) -> bool:
    """Reduce `flows`, in place, to what a trip has room and goods for. Return whether any are left.

    In `cargo`, `peak` is the trip's highest load before the call, and `load` its highest from then
    on, both without this task. `stock` is what its other tasks leave.
    """
    chooses_cabins, spare, is_any = vehicle.cabins > 0 and not vehicle.under_way, 0.0, False
    if chooses_cabins:
        spare = vehicle.cabins
        for part in cargo:
            spare -= cabins_needed(max(part.peak, part.load), vehicle.cabin_size, PLANNING)
    for index in range(len(cargo)):
        part, flow = cargo[index], flows[index]
        capacity = part.capacity
        if chooses_cabins:
            taken = cabins_needed(max(part.peak, part.load), vehicle.cabin_size, PLANNING)
            most = max(part.peak + flow.delivery, part.load + flow.pickup)
            more = min(spare, cabins_needed(most, vehicle.cabin_size, PLANNING) - taken)
            capacity, spare = (taken + more) * vehicle.cabin_size, spare - more
        room = capacity - part.load
        if not vehicle.under_way:
            flow.delivery = _within(flow.delivery, capacity - part.peak, capacity)
        else:
            flow.delivery = _within(flow.delivery, np.inf if is_aboard else part.stock, capacity)
            room += flow.delivery
        flow.pickup = _within(flow.pickup, room, capacity)
        is_any = is_any or flow.delivery > 0 or flow.pickup > 0
    return is_any


@shared_step
def remainder(whole: float, taken: float) -> float:
    """Return the difference of two amounts, without rounding error: 0.3 less 0.1 is 0.2."""
    exact, error = whole - taken, whole * 1e-13
    if exact <= error:
        return 0.0
    rounded = float(np.rint(exact * 1e9) / 1e9)
    return rounded if abs(rounded - exact) <= error else exact


@shared_step
def _within(wanted: float, room: float, capacity: float) -> float:
    if wanted - room <= capacity * PLANNING.relative / 2:
        return wanted
    return remainder(capacity, capacity - room) if room > capacity * LEAST_ROOM else 0.0
