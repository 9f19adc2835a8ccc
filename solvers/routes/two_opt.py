"""2-opt and 2-opt*: the changes in cost, and the reversal of a segment.

A *cut* is a leg to be broken: the place that it leaves and the place that it enters.
"""

from byway.support.arrays import Floats, Indices
from byway.support.jit import step

Cut = tuple[int, int]


@step
def two_opt_delta(cost: Floats, first: Cut, second: Cut, turned: tuple[int, int]) -> float:
    """Return the cost added by reversing all between two cuts, if that costs the same backwards.

    `turned` are the places where that part then begins and ends.
    """
    (before, start), (end, after) = first, second
    return float(
        cost[before, turned[0]] + cost[turned[1], after] - cost[before, start] - cost[end, after]
    )


@step
def two_opt_star_delta(cost: Floats, one: Cut, other: Cut) -> float:
    """Return the cost added by two routes' swapping the tails that follow their cuts."""
    added = cost[one[0], other[1]] + cost[other[0], one[1]]
    return float(added - (cost[one[0], one[1]] + cost[other[0], other[1]]))


@step
def reverse(visits: Indices, first: int, last: int) -> None:
    """Reverse positions `first` to `last` in place, and flip the direction of each visit."""
    while first <= last:
        visits[first], visits[last] = visits[last] ^ 1, visits[first] ^ 1
        first, last = first + 1, last - 1
