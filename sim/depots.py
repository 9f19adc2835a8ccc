"""Where goods come from: depots that cost something to open, and the factories behind them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple


class Factory(NamedTuple):
    id: str
    capacity: float = inf
    unit_cost: float = 0.0


class Depot(NamedTuple):
    id: str
    node: int
    opening_cost: float = 0.0
    capacity: float = inf
    factory: Factory | None = None


def overdrawn(depots: Iterable[Depot], drawn: Iterable[tuple[int, float]]) -> Iterator[str]:
    """Each capacity that is too small for the amounts `drawn` from the depots at these nodes."""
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
