"""Turning tasks round, where they may be served either way."""

from byway.solvers.kernels.orient import orient_route
from byway.solvers.kernels.problem import Problem, as_index, task_of
from byway.solvers.kernels.strings.links import head_of, is_head, join, note, set_way
from byway.solvers.kernels.strings.search import Search
from byway.support.jit import large_step, step


@step
def turn_if_cheaper(problem: Problem, search: Search, task: int) -> None:
    link = search.links[task]
    if is_head(problem, task) or problem.start[link.way ^ 1] == link.enters:
        return
    before, after = search.links[link.previous], search.links[link.next]
    turned = problem.cost[before.leaves, link.leaves] + problem.cost[link.enters, after.enters]
    if turned < before.gap + link.gap:
        _turn(problem, search, task)


@large_step
def orient(problem: Problem, search: Search, route: int) -> None:
    """Give every task of a route its best direction."""
    link, count = head_of(problem, route), search.routes[route].length + 1
    for slot in range(count):
        search.ways[slot], link = search.links[link].way, search.links[link].next
    orient_route(problem, search.ways[:count], search.turns)
    for way in search.ways[1:count]:
        if way != search.links[task_of(way)].way:
            _turn(problem, search, as_index(task_of(way)))


@step
def _turn(problem: Problem, search: Search, task: int) -> None:
    link = search.links[task]
    note(search, task)
    note(search, link.previous)
    set_way(problem, search, task, link.way ^ 1)
    join(problem, search, link.previous, task)
    join(problem, search, task, link.next)
