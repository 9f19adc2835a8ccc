"""Changing links, so that the change in cost is known and the change can be undone."""

from byway.solvers.common.route_set import add, members
from byway.solvers.routes.packed import PackedInstance, as_index
from byway.solvers.sisr.plain.state import PlainState
from byway.support.jit import step


@step
def head_of(problem: PackedInstance, route: int) -> int:
    return as_index(problem.tasks + route)


@step
def is_head(problem: PackedInstance, link: int) -> bool:
    return link >= problem.tasks


@step
def nowhere(search: PlainState) -> int:
    """The route of a task that has been removed, or is another thread's."""
    return len(search.routes) - 1


@step
def note(search: PlainState, link: int) -> None:
    """Call this before changing a link."""
    tally = search.tally[0]
    search.noted[tally.notes], search.noted_at[tally.notes] = search.links[link], link
    tally.notes += 1


@step
def touch(search: PlainState, route: int) -> None:
    """Call this before changing a route."""
    if not search.touched.holds[route]:
        search.noted_routes[route] = search.routes[route]
        add(search.touched, route)


@step
def undo(search: PlainState) -> None:
    for slot in range(search.tally[0].notes - 1, -1, -1):
        search.links[search.noted_at[slot]] = search.noted[slot]
    for route in members(search.touched):
        search.routes[route] = search.noted_routes[route]


@step
def join(problem: PackedInstance, search: PlainState, link: int, next_link: int) -> None:
    before, after = search.links[link], search.links[next_link]
    gap = problem.cost[before.leaves, after.enters]
    search.tally[0].change += gap - before.gap
    before.gap, before.next, after.previous = gap, next_link, link


@step
def set_visit(problem: PackedInstance, search: PlainState, task: int, visit: int) -> None:
    """The gaps on either side are then for the caller to mend."""
    link = search.links[task]
    link.visit, link.enters, link.leaves = visit, problem.start[visit], problem.end[visit]


@step
def move_to_route(problem: PackedInstance, search: PlainState, task: int, route: int) -> None:
    old, new = search.routes[search.links[task].route], search.routes[route]
    old.load -= problem.demand[task]
    old.length -= 1
    new.load += problem.demand[task]
    new.length += 1
    search.links[task].route = route
