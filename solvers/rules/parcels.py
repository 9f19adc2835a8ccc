"""Parcels: a task whose goods are on one vehicle, or at one depot, is served only from there."""

from math import inf

from byway.solvers.details import NO_INDEX
from byway.solvers.rules.rule import FEASIBLE, NO_GOODS, Record, Rule, Violation
from byway.support.jit import shared_step

RULE = Rule(
    features=("parcels",),
    task={"carrier": NO_INDEX, "goods_at": NO_INDEX, "ready": 0.0},
    violations={
        NO_GOODS: Violation(
            "the depot that has the goods", "cannot get the goods for", "unreachable"
        )
    },
)


@shared_step
def wait_for_goods(vehicle: Record, task: Record) -> None:
    """Keep a trip at the depot until the goods of one of its tasks are there."""
    vehicle.free_at = max(vehicle.free_at, task.ready)


@shared_step
def serve(vehicle: Record, task: Record) -> int:
    if task.carrier != NO_INDEX:
        return FEASIBLE if task.carrier == vehicle.number else NO_GOODS
    is_here = task.goods_at == NO_INDEX or task.goods_at == vehicle.depot
    return FEASIBLE if is_here and task.ready < inf else NO_GOODS
