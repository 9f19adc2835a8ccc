"""Edits to the linked lists, which track the change in cost and can be undone."""

from byway.solvers.common.route_set import add, members
from byway.solvers.routes.packed import PackedInstance, as_index
from byway.solvers.sisr.plain.state import PlainState
from byway.support.jit import step


@step
def head_of(packed: PackedInstance, route: int) -> int:
    return as_index(packed.tasks + route)


@step
def is_head(packed: PackedInstance, link: int) -> bool:
    return link >= packed.tasks


@step
def unrouted(state: PlainState) -> int:
    """Return the dummy route of the tasks that are removed, or are another thread's."""
    return len(state.routes) - 1


@step
def save_link(state: PlainState, link: int) -> None:
    """Save a link for `undo`. Call this before changing it."""
    totals = state.totals[0]
    state.saved_links[totals.saved], state.saved_indices[totals.saved] = state.links[link], link
    totals.saved += 1


@step
def save_route(state: PlainState, route: int) -> None:
    """Save a route for `undo`, and mark it as touched. Call this before changing it."""
    if not state.touched.contains[route]:
        state.saved_routes[route] = state.routes[route]
        add(state.touched, route)


@step
def undo(state: PlainState) -> None:
    for slot in range(state.totals[0].saved - 1, -1, -1):
        state.links[state.saved_indices[slot]] = state.saved_links[slot]
    for route in members(state.touched):
        state.routes[route] = state.saved_routes[route]


@step
def join(packed: PackedInstance, state: PlainState, link: int, next_link: int) -> None:
    before, after = state.links[link], state.links[next_link]
    leg_cost = packed.cost[before.end, after.start]
    state.totals[0].delta += leg_cost - before.leg_cost
    before.leg_cost, before.next, after.previous = leg_cost, next_link, link


@step
def set_visit(packed: PackedInstance, state: PlainState, task: int, visit: int) -> None:
    """Set a task's direction. The caller must then `join` it on both sides."""
    link = state.links[task]
    link.visit, link.start, link.end = visit, packed.start[visit], packed.end[visit]


@step
def move_to_route(packed: PackedInstance, state: PlainState, task: int, route: int) -> None:
    old, new = state.routes[state.links[task].route], state.routes[route]
    old.load -= packed.demand[task]
    old.length -= 1
    new.load += packed.demand[task]
    new.length += 1
    state.links[task].route = route
