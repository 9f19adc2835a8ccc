"""A solver's answer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from operator import index
from typing import NamedTuple

from byway.solvers.instance import Instance


class Visit(NamedTuple):
    """A task, by its position in the instance, and the direction in which it is served."""

    task: int
    reverse: bool = False


Route = tuple[Visit, ...]  # an entry of `Plan.routes`: one trip, from the depot and back


@dataclass(frozen=True, init=False)
class Plan:
    """Routes, each one trip from the depot and back. Empty routes are dropped.

    A visit is `(task, reverse)`, or just the task if it is served forwards.
    """

    routes: tuple[Route, ...]
    vehicles: tuple[int, ...] | None  # of each route, where the instance has details
    optimal: bool = field(compare=False)  # whether its solver proved that none is cheaper

    def __init__(
        self,
        routes: Iterable[Iterable[tuple[int, bool] | int]],
        *,
        vehicles: Iterable[int] | None = None,
        optimal: bool = False,
    ) -> None:
        given = [tuple(map(_as_visit, route)) for route in routes]
        if vehicles is not None:
            vehicles = tuple(index(v) for v, route in zip(vehicles, given, strict=True) if route)
        object.__setattr__(self, "vehicles", vehicles)
        object.__setattr__(self, "routes", tuple(filter(None, given)))
        object.__setattr__(self, "optimal", optimal)

    def cut(self, between: Callable[[Visit, Visit], bool]) -> "Plan":
        """Return the plan with a depot call between every two visits for which this holds."""
        pieces: list[list[Visit]] = []
        for route in self.routes:
            for position, visit in enumerate(route):
                if position == 0 or between(route[position - 1], visit):
                    pieces.append([])
                pieces[-1].append(visit)
        return Plan(pieces)


def _as_visit(given: tuple[int, bool] | int) -> Visit:
    task, reverse = given if isinstance(given, Iterable) else (given, False)
    if reverse not in (False, True):
        raise TypeError(f"a direction must be true or false, not {reverse!r}")
    return Visit(index(task), bool(reverse))


def ends(instance: Instance, visit: Visit) -> tuple[int, int]:
    """Return the places where a visit begins and finishes."""
    start, end = int(instance.start[visit.task]), int(instance.end[visit.task])
    return (end, start) if visit.reverse else (start, end)


def cut_at_virtual_tasks(instance: Instance, plan: Plan) -> Plan:
    """Put every virtual task first in a route. It starts at the depot, so the cost is the same."""
    if instance.details:
        return plan
    return plan.cut(lambda _, visit: visit.task < instance.virtual_tasks)
