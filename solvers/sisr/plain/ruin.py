"""Adjacent string removal: take a few consecutive tasks out of each of several nearby routes."""

from byway.solvers.common.rng import below
from byway.solvers.routes.packed import PackedInstance
from byway.solvers.sisr.plain.linked_list import is_head, join, move_to_route, note, nowhere, touch
from byway.solvers.sisr.plain.state import PlainState
from byway.solvers.sisr.sampling import Settings, choose_string, count_strings
from byway.support.jit import step


@step
def remove_strings(
    problem: PackedInstance, search: PlainState, settings: Settings, seed: int
) -> int:
    """Move tasks from around `seed` to `search.removed`, and return how many."""
    strings, removed = count_strings(search.chance, settings), 0
    search.tally[0].holes = 0
    for link in search.neighbours[seed]:
        route = search.links[link].route
        if route == nowhere(search) or search.touched.holds[route]:
            continue
        touch(search, route)
        if search.routes[route].length:
            centre = search.links[link].next if is_head(problem, link) else link
            removed = _remove_string(problem, search, centre, settings.longest_string, removed)
        if search.touched.size[0] >= strings:
            break
    return removed


@step
def _remove_string(
    problem: PackedInstance, search: PlainState, centre: int, longest: float, removed: int
) -> int:
    length = search.routes[search.links[centre].route].length
    taken, spared, more = choose_string(search.chance, length, longest)
    task = _start_of_span(problem, search, centre, taken + spared + more)
    task = _take_out(problem, search, task, taken, removed)
    if more:
        for _ in range(spared):
            task = search.links[task].next
        _take_out(problem, search, task, more, removed + taken)
    return removed + taken + more


@step
def _start_of_span(problem: PackedInstance, search: PlainState, centre: int, span: int) -> int:
    """The first of `span` tasks in a row, of which `centre` is one at random."""
    first, last, found = centre, centre, 1
    for _ in range(below(search.chance, span)):
        if not is_head(problem, search.links[last].next):
            last, found = search.links[last].next, found + 1
    while found < span and not is_head(problem, search.links[first].previous):
        first, found = search.links[first].previous, found + 1
    return first


@step
def _take_out(
    problem: PackedInstance, search: PlainState, task: int, count: int, removed: int
) -> int:
    """Returns the link that followed the last one."""
    tally, before = search.tally[0], search.links[task].previous
    for slot in range(removed, removed + count):
        note(search, task)
        move_to_route(problem, search, task, nowhere(search))
        search.removed[slot], link = task, search.links[task]
        tally.change -= link.gap
        link.gap, task = 0.0, link.next
    note(search, before)
    note(search, task)
    join(problem, search, before, task)
    search.holes[tally.holes] = before
    tally.holes += 1
    return task
