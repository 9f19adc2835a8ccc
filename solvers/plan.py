"""A solver's answer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from numbers import Integral
from operator import index
from typing import NamedTuple

from byway.solvers.instance import Instance


class Visit(NamedTuple):
    """A task, by its position in the instance, and the direction in which it is served."""

    task: int
    reverse: int = False  # where the instance has `modes`, the number of one


Route = tuple[Visit, ...]  # an entry of `Plan.routes`: one trip, from the depot and back
Goods = tuple[tuple[float, float], ...]  # what a call delivers and picks up, in each compartment


@dataclass(frozen=True, init=False)
class Plan:
    """Routes, each one trip from the depot and back. Empty routes are dropped.

    A visit is `(task, reverse)`, or just the task if it is served forwards. A split task may be
    visited several times, with `amounts` that add up to its goods.
    """

    routes: tuple[Route, ...]
    vehicles: tuple[int, ...] | None  # of each route, where the instance has details
    optimal: bool = field(compare=False)  # whether its solver proved that none is cheaper
    amounts: tuple[Goods | None, ...] | None  # of each visit in turn; None for the task's own

    def __init__(
        self,
        routes: Iterable[Iterable[tuple[int, int] | int]],
        *,
        vehicles: Iterable[int] | None = None,
        optimal: bool = False,
        amounts: Iterable[Iterable[Iterable[float]] | None] | None = None,
    ) -> None:
        given = [tuple(map(_as_visit, route)) for route in routes]
        if vehicles is not None:
            vehicles = tuple(index(v) for v, route in zip(vehicles, given, strict=True) if route)
        object.__setattr__(self, "vehicles", vehicles)
        object.__setattr__(self, "routes", tuple(filter(None, given)))
        object.__setattr__(self, "optimal", optimal)
        object.__setattr__(self, "amounts", amounts and tuple(map(_as_goods, amounts)))

    def cut(self, between: Callable[[Visit, Visit], bool]) -> "Plan":
        """Return the plan with a depot call between every two visits for which this holds."""
        pieces: list[list[Visit]] = []
        for route in self.routes:
            for position, visit in enumerate(route):
                if position == 0 or between(route[position - 1], visit):
                    pieces.append([])
                pieces[-1].append(visit)
        return Plan(pieces)


def _as_visit(given: tuple[int, int] | int) -> Visit:
    task, reverse = given if isinstance(given, Iterable) else (given, False)
    if reverse in (False, True):
        return Visit(index(task), bool(reverse))
    if not (isinstance(reverse, Integral) and reverse > 1):
        raise TypeError(f"a direction must be true or false, not {reverse!r}")
    return Visit(index(task), int(reverse))


def _as_goods(given: Iterable[Iterable[float]] | None) -> Goods | None:
    return None if given is None else tuple((float(out), float(back)) for out, back in given)


def ends(instance: Instance, visit: Visit) -> tuple[int, int]:
    """Return the places where a visit begins and finishes."""
    if modes := instance.modes:
        mode = visit.task, int(visit.reverse)
        return int(modes.start[mode]), int(modes.end[mode])
    start, end = int(instance.start[visit.task]), int(instance.end[visit.task])
    return (end, start) if visit.reverse else (start, end)


def cut_at_virtual_tasks(instance: Instance, plan: Plan) -> Plan:
    """Put every virtual task first in a route. It starts at the depot, so the cost is the same."""
    if instance.details:
        return plan
    return plan.cut(lambda _, visit: visit.task < instance.virtual_tasks)
