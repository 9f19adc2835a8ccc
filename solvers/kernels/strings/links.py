"""Changing links, so that the change in cost is known and the change can be undone."""

from byway.solvers.kernels.problem import Problem, as_index
from byway.solvers.kernels.route_set import add, members
from byway.solvers.kernels.strings.search import Search
from byway.support.jit import step


@step
def head_of(problem: Problem, route: int) -> int:
    return as_index(problem.tasks + route)


@step
def is_head(problem: Problem, link: int) -> bool:
    return link >= problem.tasks


@step
def nowhere(search: Search) -> int:
    """The route of a task that has been removed, or is another thread's."""
    return len(search.routes) - 1


@step
def note(search: Search, link: int) -> None:
    """Call this before changing a link."""
    tally = search.tally[0]
    search.noted[tally.notes], search.noted_at[tally.notes] = search.links[link], link
    tally.notes += 1


@step
def touch(search: Search, route: int) -> None:
    """Call this before changing a route."""
    if not search.touched.holds[route]:
        search.noted_routes[route] = search.routes[route]
        add(search.touched, route)


@step
def undo(search: Search) -> None:
    for slot in range(search.tally[0].notes - 1, -1, -1):
        search.links[search.noted_at[slot]] = search.noted[slot]
    for route in members(search.touched):
        search.routes[route] = search.noted_routes[route]


@step
def join(problem: Problem, search: Search, link: int, next_link: int) -> None:
    before, after = search.links[link], search.links[next_link]
    gap = problem.cost[before.leaves, after.enters]
    search.tally[0].change += gap - before.gap
    before.gap, before.next, after.previous = gap, next_link, link


@step
def set_way(problem: Problem, search: Search, task: int, way: int) -> None:
    """The gaps on either side are then for the caller to mend."""
    link = search.links[task]
    link.way, link.enters, link.leaves = way, problem.start[way], problem.end[way]


@step
def move_to_route(problem: Problem, search: Search, task: int, route: int) -> None:
    old, new = search.routes[search.links[task].route], search.routes[route]
    old.load -= problem.demand[task]
    old.length -= 1
    new.load += problem.demand[task]
    new.length += 1
    search.links[task].route = route
