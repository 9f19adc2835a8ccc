"""The ruin step: adjacent string removal, of a few consecutive tasks from each nearby route."""

from byway.solvers.common.rng import below
from byway.solvers.routes.packed import PackedInstance
from byway.solvers.sisr.plain.linked_list import (
    is_head,
    join,
    move_to_route,
    save_link,
    save_route,
    unrouted,
)
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.sampling import SearchParams, choose_string, count_strings
from byway.support.jit import step


@step
def ruin(packed: PackedInstance, state: PlainState, params: SearchParams, seed: int) -> int:
    """Move strings of tasks from around `seed` to `state.removed`, and return how many tasks."""
    strings, removed = count_strings(state.rng, params), 0
    state.totals[0].holes = 0
    for link in state.neighbours[seed]:
        route = state.links[link].route
        if route == unrouted(state) or state.touched.contains[route]:
            continue
        save_route(state, route)
        if state.routes[route].length:
            centre = state.links[link].next if is_head(packed, link) else link
            removed = _remove_string(packed, state, centre, params.longest_string, removed)
        if state.touched.size[0] >= strings:
            break
    return removed


@step
def _remove_string(
    packed: PackedInstance, state: PlainState, centre: int, longest: float, removed: int
) -> int:
    length = state.routes[state.links[centre].route].length
    taken, spared, more = choose_string(state.rng, length, longest)
    task = _start_of_span(packed, state, centre, taken + spared + more)
    task = _remove_run(packed, state, task, taken, removed)
    if more:
        for _ in range(spared):
            task = state.links[task].next
        _remove_run(packed, state, task, more, removed + taken)
    return removed + taken + more


@step
def _start_of_span(packed: PackedInstance, state: PlainState, centre: int, span: int) -> int:
    """Return the first of `span` consecutive tasks, of which `centre` is one at random."""
    first, last, found = centre, centre, 1
    for _ in range(below(state.rng, span)):
        if not is_head(packed, state.links[last].next):
            last, found = state.links[last].next, found + 1
    while found < span and not is_head(packed, state.links[first].previous):
        first, found = state.links[first].previous, found + 1
    return first


@step
def _remove_run(
    packed: PackedInstance, state: PlainState, task: int, count: int, removed: int
) -> int:
    """Remove `count` tasks from `task` on, and return the link that followed the last."""
    totals, before = state.totals[0], state.links[task].previous
    for slot in range(removed, removed + count):
        save_link(state, task)
        move_to_route(packed, state, task, unrouted(state))
        state.removed[slot], link = task, state.links[task]
        totals.delta -= link.leg_cost
        link.leg_cost, task = 0.0, link.next
    save_link(state, before)
    save_link(state, task)
    join(packed, state, before, task)
    state.holes[totals.holes] = before
    totals.holes += 1
    return task
