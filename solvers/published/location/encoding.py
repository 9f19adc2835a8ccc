"""The three-part encoding of section 5.1, counted from 0.

Each part is a permutation of some items and of markers, one fewer than there are holders. The
items before a holder's marker are that holder's, and those after the last marker the last one's.
The parts give tasks to vehicles, vehicles to depots, and depots to factories.
"""

import numpy as np

from byway.solvers.published.location.solution import LocationData, LocationSolution, vehicle_index
from byway.solvers.routes.data import RouteData
from byway.solvers.routes.packed import signed, task_of
from byway.support.arrays import Ints
from byway.support.jit import kernel, step


def parts_of(supply: LocationData) -> list[slice]:
    """Return the slices of the genes that hold the three parts."""
    counts = [
        len(each) for each in (supply.size, supply.kind, supply.opening_cost, supply.unit_cost)
    ]
    stops = np.cumsum([0, *(counts[part] + counts[part + 1] - 1 for part in range(3))]).tolist()
    return [slice(stops[part], stops[part + 1]) for part in range(3)]


@kernel
def decode(data: RouteData, supply: LocationData, genes: Ints, solution: LocationSolution) -> None:
    """Decode genes into `solution`. A road is served from whichever end is nearer."""
    tasks, vehicles, depots = len(supply.size), len(solution.depot), len(solution.factory)
    second, third = tasks + vehicles - 1, tasks + 2 * vehicles + depots - 2
    vehicle_of = np.empty(tasks, np.int64)
    _holders(genes[:second], vehicle_of)
    _holders(genes[second:third], solution.depot)
    _holders(genes[third:], solution.factory)
    solution.length[:] = 0
    for task in genes[:second]:
        if task < tasks:
            vehicle, packed = vehicle_of[task], data.problem
            record = data.vehicles[vehicle_index(supply, 0, vehicle, solution.depot[vehicle])]
            pos = solution.length[vehicle]
            place = signed(packed.end[solution.visits[vehicle, pos - 1]]) if pos else record.depot
            onward = packed.cost[place]
            flipped = onward[packed.start[2 * task + 1]] < onward[packed.start[2 * task]]
            solution.visits[vehicle, pos], solution.length[vehicle] = 2 * task + flipped, pos + 1


@step
def _holders(part: Ints, holder_of: Ints) -> None:
    items = len(holder_of)
    holder = len(part) - items
    for pos in range(len(part) - 1, -1, -1):
        if part[pos] < items:
            holder_of[part[pos]] = holder
        else:
            holder = part[pos] - items


@kernel
def encode(solution: LocationSolution, genes: Ints) -> None:
    """Write a solution's routes over the first part. Tasks that it leaves out come last."""
    tasks, vehicles = solution.visits.shape[1] - 1, len(solution.depot)
    is_placed, pos = np.zeros(tasks, np.bool_), 0
    for vehicle in range(vehicles):
        for visit in solution.visits[vehicle, : solution.length[vehicle]]:
            genes[pos], is_placed[task_of(visit)], pos = task_of(visit), True, pos + 1
        if vehicle < vehicles - 1:
            genes[pos], pos = tasks + vehicle, pos + 1
    for task in range(tasks):
        if not is_placed[task]:
            genes[pos], pos = task, pos + 1
