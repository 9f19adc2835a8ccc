"""Choosing the directions of the tasks that may be served either way."""

import numpy as np

from byway.solvers.common.modes import choose_modes
from byway.solvers.common.orient import orient_route
from byway.solvers.routes.packed import PackedInstance, as_index, signed, task_of
from byway.solvers.sisr.plain.linked_list import head_of, is_head, join, save_link, set_visit
from byway.solvers.sisr.plain.state import PlainState
from byway.support.jit import large_step, step


@step
def flip_if_cheaper(packed: PackedInstance, state: PlainState, task: int) -> None:
    link = state.links[task]
    if is_head(packed, task) or packed.start[link.visit ^ 1] == link.start:
        return
    before, after = state.links[link.previous], state.links[link.next]
    start, end = packed.start[link.visit ^ 1], packed.end[link.visit ^ 1]
    flipped = packed.cost[before.end, start] + packed.cost[end, after.start]
    if flipped < before.leg_cost + link.leg_cost:
        _change(packed, state, task, link.visit ^ 1)


@large_step
def orient(packed: PackedInstance, state: PlainState, route: int) -> None:
    """Give every task of a route its best direction."""
    link, count = head_of(packed, route), state.routes[route].length + 1
    for slot in range(count):
        state.visits[slot], link = state.links[link].visit, state.links[link].next
    if packed.has_turns:
        between = signed(packed.end[state.visits[0]]), int(np.int64(packed.depot))
        choose_modes(packed, packed.cost, state.visits[1:count], between, state.mode_costs)
    else:
        orient_route(packed, state.visits[:count], state.flips)
    for visit in state.visits[1:count]:
        if visit != state.links[task_of(visit)].visit:
            _change(packed, state, as_index(task_of(visit)), visit)


@step
def _change(packed: PackedInstance, state: PlainState, task: int, visit: int) -> None:
    link = state.links[task]
    save_link(state, task)
    save_link(state, link.previous)
    set_visit(packed, state, task, visit)
    join(packed, state, link.previous, task)
    join(packed, state, task, link.next)
