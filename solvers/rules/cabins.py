"""Cabins (Lu and Wang): boxes of one size, each holding one kind of goods, chosen for each trip."""

import numpy as np

from byway.solvers.rules.rule import FEASIBLE, OVERLOAD, Record, Rule
from byway.solvers.rules.tolerances import Tolerance
from byway.support.jit import shared_step

RULE = Rule(features=("cabins",), vehicle={"cabins": 0.0, "cabin_size": 0.0})


@shared_step
def cabins_needed(amount: float, size: float, tolerance: Tolerance) -> float:
    return float(np.ceil(amount / size * (1 - tolerance.relative)))


@shared_step
def check_trip(vehicle: Record, cargo: Record, tolerance: Tolerance) -> int:
    """Check the peak loads of a trip that has not left."""
    needed = 0.0
    for part in cargo:
        needed += cabins_needed(part.peak, vehicle.cabin_size, tolerance)
    return OVERLOAD if needed > vehicle.cabins else FEASIBLE


def choose_cabins(vehicle: Record, cargo: Record, tolerance: Tolerance) -> list[int]:
    """Return the cabins for each kind of goods. Each spare goes to the kind with least room."""
    size, peaks = vehicle.cabin_size, [part.peak for part in cargo]
    taken = [int(cabins_needed(peak, size, tolerance)) for peak in peaks]
    for _ in range(int(vehicle.cabins) - sum(taken)):
        room = [count * size - peak for count, peak in zip(taken, peaks, strict=True)]
        taken[room.index(min(room))] += 1
    return taken
