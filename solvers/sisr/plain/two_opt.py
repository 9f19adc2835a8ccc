"""Where routes pass close by each other, or by themselves, cut them and join them up anew.

These are 2-opt* and 2-opt. They move more tasks at once than any string could, and in arc routing,
where routes often meet at a junction, they are often free.
"""

from byway.solvers.common.rng import uniform
from byway.solvers.routes.packed import PackedInstance, as_index, overload, task_of
from byway.solvers.sisr.plain.linked_list import (
    head_of,
    is_head,
    join,
    move_to_route,
    note,
    nowhere,
    set_visit,
    touch,
)
from byway.solvers.sisr.plain.state import PlainState
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

NEAR = 8  # neighbours beside which the second cut is tried


@step
def cross(
    problem: PackedInstance, search: PlainState, seed: int, allowed: float, penalty: float
) -> bool:
    """Make the first crossing at `seed` that seems to add no more than `allowed`, if any does."""
    cut = _beside(search, seed)
    one, after_one = search.links[cut], search.links[search.links[cut].next]
    for neighbour in search.neighbours[seed, 1 : NEAR + 1]:
        if search.links[neighbour].route == nowhere(search):
            continue
        other_cut = _beside(search, neighbour)
        other, after_other = search.links[other_cut], search.links[search.links[other_cut].next]
        room = allowed + one.gap + other.gap
        # The parts before the cuts may be joined head on, or each to the other's tail.
        head_on = room - problem.cost[one.leaves, other.leaves]
        head_on -= problem.cost_into[after_one.enters, after_other.enters]
        if one.route == other.route:
            if head_on >= 0 and _reverse_between(problem, search, cut, other_cut):
                return True
            continue
        swapped = room - problem.cost[one.leaves, after_other.enters]
        swapped -= problem.cost_into[after_one.enters, other.leaves]
        if _exchange(problem, search, (cut, other_cut), (swapped, head_on), penalty):
            return True
    return False


@step
def _beside(search: PlainState, link: int) -> int:
    """A cut is named by the link before it."""
    return link if uniform(search.chance) < 0.5 else int(search.links[link].previous)


@step
def _reverse_between(problem: PackedInstance, search: PlainState, cut: int, later_cut: int) -> bool:
    beyond = search.links[later_cut].next
    count = _gather(problem, search, search.links[cut].next, beyond, 0)
    if count < 2 or task_of(search.visits[count - 1]) != later_cut:
        return False
    touch(search, search.links[cut].route)
    _hang(problem, search, cut, _reversed(search.visits[:count]), beyond)
    return True


@step
def _exchange(
    problem: PackedInstance,
    search: PlainState,
    cuts: tuple[int, int],
    rooms: tuple[float, float],
    penalty: float,
) -> bool:
    """Between two routes, if either way of joining has room for the overload that it makes."""
    (cut, other_cut), (swapped, head_on) = cuts, rooms
    route, other_route = search.links[cut].route, search.links[other_cut].route
    load, other_load = search.routes[route].load, search.routes[other_route].load
    credit = penalty * (overload(problem, load) + overload(problem, other_load))
    if max(swapped, head_on) + credit < 0:
        return False
    tail, other_tail = _load_after(problem, search, cut), _load_after(problem, search, other_cut)
    total = load + other_load
    swaps = swapped + credit >= penalty * _excess(problem, load - tail + other_tail, total)
    if not (swaps or head_on + credit >= penalty * _excess(problem, tail + other_tail, total)):
        return False
    touch(search, route)
    touch(search, other_route)
    head, other_head = head_of(problem, route), head_of(problem, other_route)
    beyond = search.links[other_cut].next
    own = _gather(problem, search, search.links[cut].next, head, 0)
    if swaps:
        count = _gather(problem, search, beyond, other_head, own)
        _hang(problem, search, cut, search.visits[own:count], head)
        _hang(problem, search, other_cut, search.visits[:own], other_head)
    else:
        count = _gather(problem, search, search.links[other_head].next, beyond, own)
        _hang(problem, search, cut, _reversed(search.visits[own:count]), head)
        _hang(problem, search, other_head, _reversed(search.visits[:own]), beyond)
    return True


@step
def _excess(problem: PackedInstance, load: float, total: float) -> float:
    """Of two routes, one of which has `load` of their total."""
    return overload(problem, load) + overload(problem, total - load)


@step
def _load_after(problem: PackedInstance, search: PlainState, cut: int) -> float:
    load, task = 0.0, search.links[cut].next
    while not is_head(problem, task):
        load, task = load + problem.demand[task], search.links[task].next
    return load


@step
def _gather(problem: PackedInstance, search: PlainState, task: int, stop: int, count: int) -> int:
    """Add to `search.visits` from `task` up to `stop`, or the route's end. Returns their count."""
    while task != stop and not is_head(problem, task):
        search.visits[count], task = search.links[task].visit, search.links[task].next
        count += 1
    return count


@step
def _reversed(visits: Indices) -> Indices:
    """In place."""
    for first in range((len(visits) + 1) // 2):
        last = len(visits) - 1 - first
        visits[first], visits[last] = visits[last] ^ 1, visits[first] ^ 1
    return visits


@large_step
def _hang(
    problem: PackedInstance, search: PlainState, before: int, visits: Indices, after: int
) -> None:
    """Make `visits` the whole stretch between two links."""
    note(search, before)
    note(search, after)
    for visit in visits:
        task = as_index(task_of(visit))
        note(search, task)
        move_to_route(problem, search, task, search.links[before].route)
        set_visit(problem, search, task, visit)
        join(problem, search, before, task)
        before = task
    join(problem, search, before, after)
