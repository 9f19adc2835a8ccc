"""The rules of a vehicle's route, as the audit checks them."""

from math import ceil, inf

from byway.events.task import Task
from byway.sim.fleet import Vehicle


def hard_window(task: Task) -> tuple[float, float]:
    """Return the earliest and the latest time at which a service may start."""
    opens = task.window[0] if task.early_price == inf else 0.0
    closes = task.window[1] if task.late_price == inf else inf
    return max(opens, task.limits[0]), min(closes, task.limits[1])


def fits_alone(vehicle: Vehicle, cargo: str, task: Task) -> bool:
    """Return whether a vehicle has room for a task on a trip of its own."""
    amounts = zip(task.demand, task.pickup, strict=True)
    peak = [sum(pair) if cargo == "collect" else max(pair) for pair in amounts]
    if cabins := vehicle.cabins:
        return sum(ceil(amount / cabins.size * (1 - 1e-12)) for amount in peak) <= cabins.number
    return all(a <= room * (1 + 1e-12) for a, room in zip(peak, vehicle.capacity, strict=True))
