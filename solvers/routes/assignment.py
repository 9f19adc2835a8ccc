"""Assigning a plain plan's trips to vehicles, for a short makespan at no extra cost."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from byway.solvers.details import NO_INDEX
from byway.solvers.evaluate import route_holder
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route, Visit, ends
from byway.solvers.rules.tolerances import SOONER
from byway.support.arrays import Ints


def assign_routes(
    instance: Instance,
    plan: Plan,
    free_at: Sequence[float],
    holder: Ints,
    duration: Callable[[Route], float],
) -> list[list[Route]]:
    """Return each vehicle's trips, in the order to drive them.

    `holder` gives the vehicle that has each task now. Routes stay with their holders, and
    whole, unless that lengthens the makespan; where moves have a price, they stay regardless.
    """
    # A route that passes the depot anyway can be cut there, and driven by two vehicles at once.
    pieces = plan.cut(partial(_passes_depot, instance))
    options = []
    for each in (plan, pieces) if len(pieces.routes) > len(plan.routes) else (plan,):
        holders = [route_holder(instance, holder, route) for route in each.routes]
        under_way = [route[0].task < instance.virtual_tasks for route in each.routes]
        pinned = [vehicle != NO_INDEX for vehicle in holders] if instance.move_price else under_way
        durations = [duration(route) for route in each.routes]
        assignment = _Assignment(each.routes, durations, holders, pinned, under_way, free_at)
        options += [assignment.arranged(keep_holders=keep) for keep in (True, False)]
    earliest = min(finish for finish, _ in options)
    return next(shares for finish, shares in options if finish <= earliest * (1 + SOONER))


def _passes_depot(instance: Instance, before: Visit, after: Visit) -> bool:
    left, entered = ends(instance, before)[1], ends(instance, after)[0]
    by_depot = instance.cost[left, instance.depot] + instance.cost[instance.depot, entered]
    return bool(by_depot <= instance.cost[left, entered])


@dataclass(frozen=True)
class _Assignment:
    """The data of one assignment. Trips and vehicles are indices into these lists."""

    routes: tuple[Route, ...]
    duration: list[float]
    holder: list[int]
    pinned: list[bool]
    under_way: list[bool]
    free_at: Sequence[float]

    def arranged(self, *, keep_holders: bool) -> tuple[float, list[list[Route]]]:
        """Return the makespan and the shares: longest trip to earliest vehicle, then swaps."""
        shares: list[list[int]] = [[] for _ in self.free_at]
        unassigned = []
        for route, vehicle in enumerate(self.holder):
            if self.pinned[route] or (keep_holders and vehicle != NO_INDEX):
                shares[vehicle].append(route)
            else:
                unassigned.append(route)
        finish_at = [self._finish(vehicle, share) for vehicle, share in enumerate(shares)]
        for route in sorted(unassigned, key=lambda route: -self.duration[route]):
            earliest = finish_at.index(min(finish_at))
            shares[earliest].append(route)
            finish_at[earliest] += self.duration[route]
        while self._shorten_longest(shares):
            pass
        finishes = [self._finish(vehicle, share) for vehicle, share in enumerate(shares) if share]
        in_order = [sorted(share, key=lambda r: (not self.under_way[r], r)) for share in shares]
        return max(finishes, default=0.0), [[self.routes[r] for r in share] for share in in_order]

    def _finish(self, vehicle: int, share: list[int]) -> float:
        return self.free_at[vehicle] + sum(self.duration[route] for route in share)

    def _shorten_longest(self, shares: list[list[int]]) -> bool:
        """Hand over or swap one route of the vehicle that finishes last, if that helps."""
        finish_at = [self._finish(vehicle, share) for vehicle, share in enumerate(shares)]
        busy = [vehicle for vehicle, share in enumerate(shares) if share]
        if not busy:
            return False
        last = max(busy, key=lambda vehicle: finish_at[vehicle])
        best, exchange = finish_at[last] * (1 - SOONER), None
        for given, other, taken in self._exchanges(shares, last):
            shift = self.duration[given] - (0.0 if taken is None else self.duration[taken])
            finish = max(finish_at[last] - shift, finish_at[other] + shift)
            if len(shares[last]) == 1 and taken is None:
                finish = finish_at[other] + shift
            if finish < best:
                best, exchange = finish, (given, other, taken)
        if exchange is None:
            return False
        given, other, taken = exchange
        shares[last].remove(given)
        shares[other].append(given)
        if taken is not None:
            shares[other].remove(taken)
            shares[last].append(taken)
        return True

    def _exchanges(
        self, shares: list[list[int]], last: int
    ) -> Iterator[tuple[int, int, int | None]]:
        """Yield each (trip given, to which vehicle, trip taken in return) open to `last`."""
        for given in (route for route in shares[last] if not self.pinned[route]):
            for other, share in enumerate(shares):
                if other != last:
                    yield given, other, None
                    yield from ((given, other, r) for r in share if not self.pinned[r])
