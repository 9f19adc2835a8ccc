"""2-opt within a route and 2-opt* between routes, on linked lists.

They move more tasks at once than any string could, and in arc routing, where routes often meet at a
junction, they are often free.
"""

from byway.solvers.common.rng import uniform
from byway.solvers.routes.packed import PackedInstance, as_index, overload, task_of
from byway.solvers.routes.two_opt import reverse
from byway.solvers.sisr.plain.linked_list import (
    head_of,
    is_head,
    join,
    move_to_route,
    save_link,
    save_route,
    set_visit,
    unrouted,
)
from byway.solvers.sisr.plain.state import PlainState
from byway.support.arrays import Indices
from byway.support.jit import large_step, step

NEAR = 8  # neighbours beside which the second cut is tried


@step
def try_two_opt(
    packed: PackedInstance, state: PlainState, seed: int, threshold: float, penalty: float
) -> bool:
    """Make the first move at `seed` estimated to add at most `threshold`. Return whether any."""
    cut = _random_cut(state, seed)
    one, after_one = state.links[cut], state.links[state.links[cut].next]
    for neighbour in state.neighbours[seed, 1 : NEAR + 1]:
        if state.links[neighbour].route == unrouted(state):
            continue
        other_cut = _random_cut(state, neighbour)
        other, after_other = state.links[other_cut], state.links[state.links[other_cut].next]
        slack = threshold + one.leg_cost + other.leg_cost
        # The parts before the cuts may be joined head to head, or each to the other's tail.
        entered, left = other.end, after_other.start
        if packed.has_turns:
            entered, left = packed.start[other.visit ^ 1], packed.end[after_other.visit ^ 1]
        head_to_head = slack - packed.cost[one.end, entered]
        head_to_head -= packed.cost_into[after_one.start, left]
        if one.route == other.route:
            if head_to_head >= 0 and _two_opt(packed, state, cut, other_cut):
                return True
            continue
        tail_swap = slack - packed.cost[one.end, after_other.start]
        tail_swap -= packed.cost_into[after_one.start, other.end]
        if _two_opt_star(packed, state, (cut, other_cut), (tail_swap, head_to_head), penalty):
            return True
    return False


@step
def _random_cut(state: PlainState, link: int) -> int:
    """Return a cut just before or after a link. A cut is named by the link before it."""
    return link if uniform(state.rng) < 0.5 else int(state.links[link].previous)


@step
def _two_opt(packed: PackedInstance, state: PlainState, cut: int, later_cut: int) -> bool:
    beyond = state.links[later_cut].next
    count = _collect(packed, state, state.links[cut].next, beyond, 0)
    if count < 2 or task_of(state.visits[count - 1]) != later_cut:
        return False
    save_route(state, state.links[cut].route)
    reverse(state.visits, 0, count - 1)
    _relink(packed, state, cut, state.visits[:count], beyond)
    return True


@step
def _two_opt_star(
    packed: PackedInstance,
    state: PlainState,
    cuts: tuple[int, int],
    slacks: tuple[float, float],
    penalty: float,
) -> bool:
    """Reconnect two routes, if either way of joining has the slack to pay for its overload."""
    (cut, other_cut), (tail_swap, head_to_head) = cuts, slacks
    route, other_route = state.links[cut].route, state.links[other_cut].route
    load, other_load = state.routes[route].load, state.routes[other_route].load
    credit = penalty * (overload(packed, load) + overload(packed, other_load))
    if max(tail_swap, head_to_head) + credit < 0:
        return False
    tail, other_tail = _load_after(packed, state, cut), _load_after(packed, state, other_cut)
    total = load + other_load
    swaps = tail_swap + credit >= penalty * _excess(packed, load - tail + other_tail, total)
    if not (swaps or head_to_head + credit >= penalty * _excess(packed, tail + other_tail, total)):
        return False
    save_route(state, route)
    save_route(state, other_route)
    head, other_head = head_of(packed, route), head_of(packed, other_route)
    beyond = state.links[other_cut].next
    own = _collect(packed, state, state.links[cut].next, head, 0)
    if swaps:
        count = _collect(packed, state, beyond, other_head, own)
        _relink(packed, state, cut, state.visits[own:count], head)
        _relink(packed, state, other_cut, state.visits[:own], other_head)
    else:
        count = _collect(packed, state, state.links[other_head].next, beyond, own)
        reverse(state.visits, 0, count - 1)
        _relink(packed, state, cut, state.visits[: count - own], head)
        _relink(packed, state, other_head, state.visits[count - own : count], beyond)
    return True


@step
def _excess(packed: PackedInstance, load: float, total: float) -> float:
    """Return the overload of two routes, one of which has `load` of their `total`."""
    return overload(packed, load) + overload(packed, total - load)


@step
def _load_after(packed: PackedInstance, state: PlainState, cut: int) -> float:
    load, task = 0.0, state.links[cut].next
    while not is_head(packed, task):
        load, task = load + packed.demand[task], state.links[task].next
    return load


@step
def _collect(packed: PackedInstance, state: PlainState, task: int, stop: int, count: int) -> int:
    """Append to `state.visits` from `task` up to `stop` or the route's end. Return the count."""
    while task != stop and not is_head(packed, task):
        state.visits[count], task = state.links[task].visit, state.links[task].next
        count += 1
    return count


@large_step
def _relink(
    packed: PackedInstance, state: PlainState, before: int, visits: Indices, after: int
) -> None:
    """Make `visits` the whole segment between two links."""
    save_link(state, before)
    save_link(state, after)
    for visit in visits:
        task = as_index(task_of(visit))
        save_link(state, task)
        move_to_route(packed, state, task, state.links[before].route)
        set_visit(packed, state, task, visit)
        join(packed, state, before, task)
        before = task
    join(packed, state, before, after)
