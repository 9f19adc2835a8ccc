"""Turning tasks round, where they may be served either way."""

from byway.solvers.common.orient import orient_route
from byway.solvers.routes.packed import PackedInstance, as_index, task_of
from byway.solvers.sisr.plain.linked_list import head_of, is_head, join, note, set_visit
from byway.solvers.sisr.plain.state import PlainState
from byway.support.jit import large_step, step


@step
def turn_if_cheaper(problem: PackedInstance, search: PlainState, task: int) -> None:
    link = search.links[task]
    if is_head(problem, task) or problem.start[link.visit ^ 1] == link.enters:
        return
    before, after = search.links[link.previous], search.links[link.next]
    turned = problem.cost[before.leaves, link.leaves] + problem.cost[link.enters, after.enters]
    if turned < before.gap + link.gap:
        _turn(problem, search, task)


@large_step
def orient(problem: PackedInstance, search: PlainState, route: int) -> None:
    """Give every task of a route its best direction."""
    link, count = head_of(problem, route), search.routes[route].length + 1
    for slot in range(count):
        search.visits[slot], link = search.links[link].visit, search.links[link].next
    orient_route(problem, search.visits[:count], search.turns)
    for visit in search.visits[1:count]:
        if visit != search.links[task_of(visit)].visit:
            _turn(problem, search, as_index(task_of(visit)))


@step
def _turn(problem: PackedInstance, search: PlainState, task: int) -> None:
    link = search.links[task]
    note(search, task)
    note(search, link.previous)
    set_visit(problem, search, task, link.visit ^ 1)
    join(problem, search, link.previous, task)
    join(problem, search, task, link.next)
