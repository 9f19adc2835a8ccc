"""Edits to an array of visits, in place. `length` is how much of the array is in use."""

from byway.solvers.routes.packed import task_of
from byway.support.arrays import Indices
from byway.support.jit import step


@step
def insert(visits: Indices, length: int, pos: int, visit: int) -> int:
    """Insert a visit before `pos`, and return the new length."""
    for later in range(length, pos, -1):
        visits[later] = visits[later - 1]
    visits[pos] = visit
    return length + 1


@step
def remove(visits: Indices, length: int, pos: int) -> int:
    """Remove the visit at `pos`, and return the new length."""
    for later in range(pos, length - 1):
        visits[later] = visits[later + 1]
    return length - 1


@step
def copy_visits(source: Indices, target: Indices) -> int:
    """Copy to the start of `target` and return the count. Assigning to a slice may allocate."""
    for pos in range(len(source)):
        target[pos] = source[pos]
    return len(source)


@step
def position_of(visits: Indices, task: int) -> int:
    """Return the position of a task, which must be there."""
    pos = 0
    while task_of(visits[pos]) != task:
        pos += 1
    return pos
