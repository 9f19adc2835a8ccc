"""Greedy insertion with blinks: put each removed task where it costs least, or nearly.

Only a few places are tried, whatever the size of the instance: in the ruined routes, beside the
task's neighbours, and in a new route. Now and then the whole plan is searched.
"""

from typing import NamedTuple

from byway.solvers.common.rng import uniform
from byway.solvers.common.route_set import members
from byway.solvers.routes.packed import PackedInstance, price_of_move
from byway.solvers.sisr.plain.linked_list import (
    head_of,
    join,
    move_to_route,
    note,
    nowhere,
    set_visit,
    touch,
)
from byway.solvers.sisr.plain.orientation import turn_if_cheaper
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.sampling import BLINK_RATE, sort_removed
from byway.support.arrays import Floats
from byway.support.jit import step

NEAR = 12  # neighbours beside which a task is tried
SHORT_ROUTE = 20  # up to which a ruined route is tried from end to end
# For each task inserted, on average. A task may lie on the long drive to or from any route.
FAR_ROUTES, FAR_PLACES = 3.0, 10.0


class Candidate(NamedTuple):
    """A task that is looking for a place, with the costs to and from it from every place."""

    task: int
    into: Floats
    onward: Floats
    into_reversed: Floats
    onward_reversed: Floats
    most_saved: float  # by any insertion: the drive from one end of the task to the other
    penalty: float


class LinkInsertion(NamedTuple):
    added: float
    after: int  # a link


@step
def reinsert(problem: PackedInstance, search: PlainState, removed: int, penalty: float) -> None:
    """Put the removed tasks back. A unit of overload costs `penalty`."""
    sort_removed(problem, search.removed[:removed], search.sort_keys, search.chance)
    for hole in search.holes[: search.tally[0].holes]:
        turn_if_cheaper(problem, search, hole)
        turn_if_cheaper(problem, search, search.links[hole].next)
    draw = uniform(search.chance)
    tries_all = draw * len(search.seeds) < FAR_PLACES
    tries_ends = draw * len(search.own_routes) < FAR_ROUTES
    for task in search.removed[:removed]:
        candidate = _candidate(problem, task, penalty)
        best = _best_nearby(problem, search, candidate)
        if tries_all or tries_ends:
            for route in search.own_routes:
                best = _best_in_route(problem, search, candidate, route, tries_all, best)
        _insert(problem, search, candidate, best.after)


@step
def _candidate(problem: PackedInstance, task: int, penalty: float) -> Candidate:
    start, end = problem.start[2 * task], problem.end[2 * task]
    other_start, other_end = problem.start[2 * task + 1], problem.end[2 * task + 1]
    onward, other_onward = problem.cost[end], problem.cost[other_end]
    into, other_into = problem.cost_into[start], problem.cost_into[other_start]
    most_saved = max(onward[start], into[end], problem.cost[start, end])
    return Candidate(task, into, onward, other_into, other_onward, most_saved, penalty)


@step
def _best_nearby(
    problem: PackedInstance, search: PlainState, candidate: Candidate
) -> LinkInsertion:
    spare = search.tally[0].spare_route
    surcharge = _surcharge(problem, search, candidate, spare)
    head = head_of(problem, spare)
    best = LinkInsertion(min(_added(search, candidate, head)) + surcharge, head)
    # Ruined routes come first: they are near and have room, so most others are then ruled out.
    for route in members(search.touched):
        is_short = search.routes[route].length <= SHORT_ROUTE
        best = _best_in_route(problem, search, candidate, route, is_short, best)
    for hole in search.holes[: search.tally[0].holes]:
        route = search.links[hole].route
        if search.routes[route].length > SHORT_ROUTE:
            best = _better(
                search, candidate, hole, _surcharge(problem, search, candidate, route), best
            )
    for other in search.neighbours[candidate.task, 1 : NEAR + 1]:
        route = search.links[other].route
        if route == nowhere(search):
            continue
        is_tried = search.touched.holds[route] and search.routes[route].length <= SHORT_ROUTE
        surcharge = _surcharge(problem, search, candidate, route)
        if not is_tried and surcharge - candidate.most_saved < best.added:
            best = _better(search, candidate, other, surcharge, best)
            best = _better(search, candidate, search.links[other].previous, surcharge, best)
    return best


@step
def _best_in_route(
    problem: PackedInstance,
    search: PlainState,
    candidate: Candidate,
    route: int,
    whole: bool,
    best: LinkInsertion,
) -> LinkInsertion:
    """Anywhere in it, or else only at its two ends."""
    surcharge, head = _surcharge(problem, search, candidate, route), head_of(problem, route)
    if surcharge - candidate.most_saved >= best.added:
        return best
    best = _better(search, candidate, head, surcharge, best)
    link = search.links[head].next if whole else search.links[head].previous
    while link != head:
        best = _better(search, candidate, link, surcharge, best)
        link = search.links[link].next
    return best


@step
def _surcharge(
    problem: PackedInstance, search: PlainState, candidate: Candidate, route: int
) -> float:
    """For the overload, and for taking the task from its vehicle."""
    demand, own = problem.demand[candidate.task], search.routes[route]
    surcharge = candidate.penalty * min(demand, max(0.0, own.load + demand - problem.capacity))
    if problem.move_price > 0 and (own.length or route < problem.virtual_tasks):
        surcharge += price_of_move(problem, candidate.task, own.vehicle)
    return float(surcharge)


@step
def _added(search: PlainState, candidate: Candidate, after: int) -> tuple[float, float]:
    """To the driving: by serving the task forwards, and in reverse."""
    link = search.links[after]
    left, entered = link.leaves, search.links[link.next].enters
    return (
        candidate.into[left] + candidate.onward[entered] - link.gap,
        candidate.into_reversed[left] + candidate.onward_reversed[entered] - link.gap,
    )


@step
def _better(
    search: PlainState, candidate: Candidate, after: int, surcharge: float, best: LinkInsertion
) -> LinkInsertion:
    forwards, backwards = _added(search, candidate, after)
    added = min(forwards, backwards) + surcharge
    if added < best.added and uniform(search.chance) >= BLINK_RATE:
        return LinkInsertion(added, after)
    return best


@step
def _insert(problem: PackedInstance, search: PlainState, candidate: Candidate, after: int) -> None:
    task, route, following = candidate.task, search.links[after].route, search.links[after].next
    forwards, backwards = _added(search, candidate, after)
    is_reversed = backwards < forwards or (backwards == forwards and uniform(search.chance) < 0.5)
    touch(search, route)
    note(search, after)
    note(search, following)
    if not search.routes[route].length and route >= problem.virtual_tasks:
        search.routes[route].vehicle = problem.holder[task]
    move_to_route(problem, search, task, route)
    set_visit(problem, search, task, 2 * task + is_reversed)
    join(problem, search, after, task)
    join(problem, search, task, following)
    turn_if_cheaper(problem, search, after)
    turn_if_cheaper(problem, search, following)
