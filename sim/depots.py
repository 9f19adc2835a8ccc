"""Depots, and the factories that supply them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple


class Factory(NamedTuple):
    """A source of goods, with a capacity and a cost for each unit."""

    id: str
    capacity: float = inf
    unit_cost: float = 0.0


class Depot(NamedTuple):
    """A node where vehicles may be based, at an opening cost."""

    id: str
    node: int
    opening_cost: float = 0.0
    capacity: float = inf
    factory: Factory | None = None


def capacity_violations(
    depots: Iterable[Depot], drawn: Iterable[tuple[int, float]]
) -> Iterator[str]:
    """Yield a message for each capacity too small for the (node, amount) pairs `drawn`."""
    at_node = {depot.node: depot for depot in depots}
    totals: defaultdict[Depot | Factory, float] = defaultdict(float)
    for node, amount in drawn:
        if depot := at_node.get(node):
            totals[depot] += amount
            if depot.factory:
                totals[depot.factory] += amount
    for source, total in totals.items():
        if total > source.capacity * (1 + 1e-9):
            kind = type(source).__name__.lower()
            yield f"{kind} {source.id!r} has to supply {total:g}, but holds {source.capacity:g}"
