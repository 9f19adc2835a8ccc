"""What a scenario asks of a solver, beyond plain capacitated routing."""

from collections.abc import Iterable
from math import inf

from byway.events.task import Task
from byway.sim.fleet import Cargo, Fleet
from byway.solvers.instance import SPLIT
from byway.solvers.rules.extend import RULES


def fleet_features(fleet: Fleet) -> set[str]:
    vehicles = set(fleet.values())
    kinds = {(v.capacity, v.depot, v.profile, v.reload_time) for v in vehicles}
    keys = {key for vehicle in vehicles for key in vehicle.rules}
    present = {
        "mixed_fleet": len(kinds) > 1,
        "compartments": any(len(v.capacity) > 1 for v in vehicles),
        "fixed_costs": any(v.fixed_cost for v in vehicles),
        "shifts": any(v.shift[1] < inf for v in vehicles),
        "load_rates": any(v.load_rates for v in vehicles),
        "cabins": any(v.cabins for v in vehicles),
        "facilities": any(v.facilities for v in vehicles),
        "breaks": any(v.has_breaks for v in vehicles),
        "start_and_end": any(not v.start == v.end == v.depot for v in vehicles),
        **{rule.features[0]: True for rule in RULES if keys.intersection(rule.keys.values())},
    }
    return {name for name, is_present in present.items() if is_present}


def task_features(tasks: Iterable[Task], cargo: Cargo) -> set[str]:
    features = set()
    for task in tasks:
        if task.window != (0, inf):
            is_soft = min(task.early_price, task.late_price) < inf
            features |= {"windows", "soft_windows"} if is_soft else {"windows"}
        if cargo != "collect" and any(task.pickup):
            features.add("pickups")
        if task.terms.depot is not None:
            features.add("parcels")
        if task.terms.split:
            features.add(SPLIT)
    return features
