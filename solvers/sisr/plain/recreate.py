"""The recreate step: greedy insertion with blinks.

Only a few positions are tried, whatever the size of the instance: in the ruined routes, beside the
task's neighbours, and in a new route. Now and then the whole plan is searched.
"""

from typing import NamedTuple

from byway.solvers.common.rng import below, uniform
from byway.solvers.common.route_set import members
from byway.solvers.routes.packed import PackedInstance, insertion_delta, price_of_move, visit_of
from byway.solvers.sisr.plain.linked_list import (
    head_of,
    join,
    move_to_route,
    save_link,
    save_route,
    set_visit,
    unrouted,
)
from byway.solvers.sisr.plain.orientation import flip_if_cheaper
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.sampling import BLINK_RATE, sort_removed
from byway.support.arrays import Floats
from byway.support.jit import step

NEAR = 12  # neighbours beside which a task is tried
SHORT_ROUTE = 20  # up to which a ruined route is tried from end to end
# For each task inserted, on average. A task may lie on the long drive to or from any route.
FAR_ROUTES, FAR_POSITIONS = 3.0, 10.0


class Candidate(NamedTuple):
    """A task to insert, with the costs to and from it for every place."""

    task: int
    visit: int  # the first of the two that are tried
    into: Floats
    onward: Floats
    into_reversed: Floats
    onward_reversed: Floats
    max_saving: float  # by any insertion: the drive from one end of the task to the other
    penalty: float


class LinkInsertion(NamedTuple):
    """A position in the linked lists, and the cost of inserting there."""

    delta: float
    after: int  # a link


@step
def recreate(packed: PackedInstance, state: PlainState, removed: int, penalty: float) -> None:
    """Insert each removed task where it costs least. A unit of overload costs `penalty`."""
    sort_removed(packed, state.removed[:removed], state.sort_keys, state.rng)
    for hole in state.holes[: state.totals[0].holes]:
        flip_if_cheaper(packed, state, hole)
        flip_if_cheaper(packed, state, state.links[hole].next)
    draw = uniform(state.rng)
    tries_all = draw * len(state.seeds) < FAR_POSITIONS
    tries_ends = draw * len(state.own_routes) < FAR_ROUTES
    for task in state.removed[:removed]:
        pair = below(state.rng, (packed.modes[task] + 1) // 2) if packed.modes[task] > 2 else 0
        candidate = _candidate(packed, task, visit_of(task, 2 * pair), penalty)
        best = _best_nearby(packed, state, candidate)
        if tries_all or tries_ends:
            for route in state.own_routes:
                best = _best_in_route(packed, state, candidate, route, tries_all, best)
        _insert(packed, state, candidate, best.after)


@step
def _candidate(packed: PackedInstance, task: int, visit: int, penalty: float) -> Candidate:
    start, end = packed.start[visit], packed.end[visit]
    other_start, other_end = packed.start[visit + 1], packed.end[visit + 1]
    onward, other_onward = packed.cost[end], packed.cost[other_end]
    into, other_into = packed.cost_into[start], packed.cost_into[other_start]
    max_saving = max(onward[start], into[end], packed.cost[start, end])
    return Candidate(task, visit, into, onward, other_into, other_onward, max_saving, penalty)


@step
def _best_nearby(packed: PackedInstance, state: PlainState, candidate: Candidate) -> LinkInsertion:
    spare = state.totals[0].spare_route
    surcharge = _surcharge(packed, state, candidate, spare)
    head = head_of(packed, spare)
    best = LinkInsertion(min(_deltas(state, candidate, head)) + surcharge, head)
    # Ruined routes come first: they are near and have room, so most others are then ruled out.
    for route in members(state.touched):
        is_short = state.routes[route].length <= SHORT_ROUTE
        best = _best_in_route(packed, state, candidate, route, is_short, best)
    for hole in state.holes[: state.totals[0].holes]:
        route = state.links[hole].route
        if state.routes[route].length > SHORT_ROUTE:
            surcharge = _surcharge(packed, state, candidate, route)
            best = _try_position(state, candidate, hole, surcharge, best)
    for other in state.neighbours[candidate.task, 1 : NEAR + 1]:
        route = state.links[other].route
        if route == unrouted(state):
            continue
        is_tried = state.touched.contains[route] and state.routes[route].length <= SHORT_ROUTE
        surcharge = _surcharge(packed, state, candidate, route)
        if not is_tried and surcharge - candidate.max_saving < best.delta:
            best = _try_position(state, candidate, other, surcharge, best)
            best = _try_position(state, candidate, state.links[other].previous, surcharge, best)
    return best


@step
def _best_in_route(
    packed: PackedInstance,
    state: PlainState,
    candidate: Candidate,
    route: int,
    whole: bool,
    best: LinkInsertion,
) -> LinkInsertion:
    """Return `best`, or a better insertion: anywhere in the route if `whole`, else at its ends."""
    surcharge, head = _surcharge(packed, state, candidate, route), head_of(packed, route)
    if surcharge - candidate.max_saving >= best.delta:
        return best
    best = _try_position(state, candidate, head, surcharge, best)
    link = state.links[head].next if whole else state.links[head].previous
    while link != head:
        best = _try_position(state, candidate, link, surcharge, best)
        link = state.links[link].next
    return best


@step
def _surcharge(
    packed: PackedInstance, state: PlainState, candidate: Candidate, route: int
) -> float:
    """Return the penalty for the added overload, plus the price of changing the task's vehicle."""
    demand, record = packed.demand[candidate.task], state.routes[route]
    surcharge = candidate.penalty * min(demand, max(0.0, record.load + demand - packed.capacity))
    if packed.move_price > 0 and (record.length or route < packed.virtual_tasks):
        surcharge += price_of_move(packed, candidate.task, record.vehicle)
    return float(surcharge)


@step
def _deltas(state: PlainState, candidate: Candidate, after: int) -> tuple[float, float]:
    """Return the driving that the task adds after a link: forwards, and in reverse."""
    link = state.links[after]
    left, entered, old = link.end, state.links[link.next].start, link.leg_cost
    return (
        insertion_delta(candidate.into[left], candidate.onward[entered], old),
        insertion_delta(candidate.into_reversed[left], candidate.onward_reversed[entered], old),
    )


@step
def _try_position(
    state: PlainState, candidate: Candidate, after: int, surcharge: float, best: LinkInsertion
) -> LinkInsertion:
    forwards, backwards = _deltas(state, candidate, after)
    delta = min(forwards, backwards) + surcharge
    if delta < best.delta and uniform(state.rng) >= BLINK_RATE:
        return LinkInsertion(delta, after)
    return best


@step
def _insert(packed: PackedInstance, state: PlainState, candidate: Candidate, after: int) -> None:
    task, route, following = candidate.task, state.links[after].route, state.links[after].next
    forwards, backwards = _deltas(state, candidate, after)
    is_reversed = backwards < forwards or (backwards == forwards and uniform(state.rng) < 0.5)
    save_route(state, route)
    save_link(state, after)
    save_link(state, following)
    if not state.routes[route].length and route >= packed.virtual_tasks:
        state.routes[route].vehicle = packed.holder[task]
    move_to_route(packed, state, task, route)
    set_visit(packed, state, task, candidate.visit + is_reversed)
    join(packed, state, after, task)
    join(packed, state, task, following)
    flip_if_cheaper(packed, state, after)
    flip_if_cheaper(packed, state, following)
