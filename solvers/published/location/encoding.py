"""The three-part encoding of section 5.1, counted from 0.

Each part is a permutation of some items and of markers, one fewer than there are holders. The
items before a holder's marker are that holder's, and those after the last marker the last one's.
The parts give tasks to vehicles, vehicles to depots, and depots to factories.
"""

import numpy as np

from byway.solvers.published.location.solution import LocationData, LocationSolution, stand_in
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.support.arrays import Ints
from byway.support.jit import kernel, step


def parts_of(supply: LocationData) -> list[slice]:
    counts = [
        len(each) for each in (supply.size, supply.kind, supply.opening_cost, supply.unit_cost)
    ]
    stops = np.cumsum([0, *(counts[part] + counts[part + 1] - 1 for part in range(3))]).tolist()
    return [slice(stops[part], stops[part + 1]) for part in range(3)]


@kernel
def decode(fleet: RouteData, supply: LocationData, genes: Ints, design: LocationSolution) -> None:
    """Into `design`. A road is served from whichever end is nearer."""
    tasks, vehicles, depots = len(supply.size), len(design.depot), len(design.factory)
    second, third = tasks + vehicles - 1, tasks + 2 * vehicles + depots - 2
    vehicle_of = np.empty(tasks, np.int64)
    _holders(genes[:second], vehicle_of)
    _holders(genes[second:third], design.depot)
    _holders(genes[third:], design.factory)
    design.length[:] = 0
    for task in genes[:second]:
        if task < tasks:
            vehicle, problem = vehicle_of[task], fleet.problem
            at, place = (
                design.length[vehicle],
                fleet.vehicles[stand_in(supply, 0, vehicle, design.depot[vehicle])].depot,
            )
            place = signed(problem.end[design.visits[vehicle, at - 1]]) if at else place
            onward = problem.cost[place]
            turned = onward[problem.start[2 * task + 1]] < onward[problem.start[2 * task]]
            design.visits[vehicle, at], design.length[vehicle] = 2 * task + turned, at + 1


@step
def _holders(part: Ints, holder_of: Ints) -> None:
    items = len(holder_of)
    holder = len(part) - items
    for at in range(len(part) - 1, -1, -1):
        if part[at] < items:
            holder_of[part[at]] = holder
        else:
            holder = part[at] - items


@kernel
def encode(design: LocationSolution, genes: Ints) -> None:
    """Write a design's routes over the first part. Tasks that it leaves out come last."""
    tasks, vehicles = design.visits.shape[1] - 1, len(design.depot)
    is_placed, at = np.zeros(tasks, np.bool_), 0
    for vehicle in range(vehicles):
        for visit in design.visits[vehicle, : design.length[vehicle]]:
            genes[at], is_placed[task_of(visit)], at = task_of(visit), True, at + 1
        if vehicle < vehicles - 1:
            genes[at], at = tasks + vehicle, at + 1
    for task in range(tasks):
        if not is_placed[task]:
            genes[at], at = task, at + 1
