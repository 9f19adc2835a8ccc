"""Progressive hedging: every future's plan is annealed, while prices draw them to one decision.

Rockafellar and Wets, "Scenarios and Policy Aggregation in Optimization Under Uncertainty". An order
that one plan sends and the others hold becomes dearer to send in that plan, and cheaper in the
others. So a plan that would lose much by giving way prevails, where a vote would count it once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.sisr.sampling import LONGEST_STRING, SearchParams
from byway.solvers.sisr.waves.anneal import anneal_waves
from byway.solvers.sisr.waves.state import WavePlan, WaveProblem, empty_plan
from byway.support.arrays import Bools, Floats, Indices, Ints, Records

NEIGHBOURS = 40
FARTHEST = 1e30  # in place of a missing road
WAITING_WEIGHT = 0.2  # against driving time, in the nearness of two orders
ROUNDS = 100  # of annealing, with new prices after each

# Temperatures and prices are shares of the mean cost of an order.
HOT, COLD, COLDEST = 0.7, 0.05, 0.02
FIRST_STEP, LAST_STEP = 0.02, 0.5  # of the prices
# A future's plan knows all its orders at once, so holding looks better in it than it will be.
REWARD_FOR_SENDING = 0.07


@dataclass(frozen=True)
class Orders:
    """The known orders, those of every future, and last the depot."""

    records: Records  # of `state.ORDER`
    start: Ints  # the places where each begins and ends
    end: Ints
    cost: Floats  # (places, places), as is the next
    time: Floats
    capacity: float
    next_wave: float

    def of_rows(self, chosen: Ints) -> "Orders":
        rows = np.append(chosen, len(self.records) - 1)
        return replace(self, records=self.records[rows], start=self.start[rows], end=self.end[rows])

    def times_of(self, trip: Ints) -> tuple[float, float, float, float]:
        """Return a trip's latest departure, release, time without waits, and earliest end."""
        rows = np.append(trip, len(self.records) - 1)
        own, legs = self.records[rows], self.time[self.end[np.roll(rows, 1)], self.start[rows]]
        reached = np.cumsum(legs + own["service_time"]) - own["service_time"]
        leaves_by, waits_until = (own["closes"] - reached).min(), (own["opens"] - reached).max()
        return leaves_by, own["release"].max(), reached[-1], waits_until + reached[-1]

    def problem(self, chosen: Ints) -> WaveProblem:
        rows = np.append(chosen, len(self.records) - 1)
        legs, records = np.ix_(self.end[rows], self.start[rows]), self.records[rows]
        cost = np.minimum(self.cost[legs], FARTHEST).astype(np.float32)
        is_timed = not np.array_equal(self.cost[legs], self.time[legs])
        time = np.minimum(self.time[legs], FARTHEST).astype(np.float32) if is_timed else cost
        neighbours = _neighbours(records[:-1], time[:-1, :-1])
        limits = float(self.capacity), float(self.next_wave)
        return WaveProblem(cost, cost.T.copy(), time, records, neighbours, *limits)


class Hedged(NamedTuple):
    """Which known orders to send now, and each future's trips, as rows of the orders."""

    is_sent: Bools
    trips: list[list[Ints]]


def hedge(
    orders: Orders, known: int, futures: Sequence[Ints], budget: Budget, rng: np.random.Generator
) -> Hedged:
    """Decide on the first `known` orders. The budget's iterations are for all futures together."""
    rows = [np.append(np.arange(known), future) for future in futures]
    searches = [_Search(orders.problem(own), rng) for own in rows]
    unit = float(np.mean([search.cost_of_order for search in searches]))
    multipliers, share = np.zeros((len(searches), known)), np.zeros(known)
    for progress, iterations in _rounds(budget, len(searches)):
        for search in searches:
            search.run(unit * HOT * (COLD / HOT) ** progress, iterations)
        sent = np.array([search.is_sent()[:known] for search in searches], np.float64)
        step, share = unit * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress, sent.mean(axis=0)
        multipliers += step * (sent - share)
        # For a choice of 0 or 1, the square of the distance from the mean is linear.
        common = step * (0.5 - share) - unit * REWARD_FOR_SENDING
        for search, own in zip(searches, multipliers, strict=True):
            search.problem.orders["price"][:known] = own + common
    trips = [[own[trip] for trip in s.trips()] for own, s in zip(rows, searches, strict=True)]
    return Hedged(share >= 0.5, trips)


def best_trips(
    orders: Orders, chosen: Ints, budget: Budget, rng: np.random.Generator
) -> list[Ints]:
    """Return trips for some orders alone."""
    search = _Search(orders.problem(chosen), rng)
    unit, least, best = search.cost_of_order, np.inf, []
    for progress, iterations in _rounds(budget, 1):
        search.run(unit * HOT * (COLDEST / HOT) ** progress, iterations)
        if search.cost_of_order <= least:
            least, best = search.cost_of_order, search.trips()
    return [chosen[trip] for trip in best]


def _rounds(budget: Budget, searches: int) -> Iterator[tuple[float, int]]:
    """Yield for each round how far on it is, from 0 to 1, and the iterations for each search."""
    rounds = (
        ROUNDS if budget.seconds else min(ROUNDS, 2 + budget.iterations_or(0) // searches // 10)
    )
    began, done = budget.elapsed(), 0
    for number in range(rounds):
        iterations = max(1, budget.iterations_or(0) // (rounds * searches))
        if budget.seconds is not None:
            left, spent = budget.seconds - budget.elapsed(), budget.elapsed() - began
            if number and left <= 0:
                return
            iterations = max(1, int(done / spent * left / (rounds - number))) if number else 20
        done += iterations
        yield number / (rounds - 1), iterations


class _Search:
    """A problem, and its plan."""

    def __init__(self, problem: WaveProblem, rng: np.random.Generator) -> None:
        self.problem, self._size = problem, len(problem.orders) - 1
        self._plan: WavePlan = empty_plan(problem, rng)
        anneal_waves(problem, self._plan, SearchParams(0.0, np.inf, 1.0), 0)

    @property
    def cost_of_order(self) -> float:
        costs = self._plan.trips["cost"]
        return float(costs.sum(where=costs < FARTHEST)) / self._size or 1.0

    def run(self, temperature: float, iterations: int) -> None:
        params = SearchParams(temperature, np.inf, LONGEST_STRING)
        anneal_waves(self.problem, self._plan, params, iterations)

    def is_sent(self) -> Bools:
        trips, wave = self._plan.trips[self._plan.trip_of[:-1]], self.problem.next_wave
        return (trips["release"] < wave) & ((trips["leaves_by"] < wave) | (trips["prices"] < 0))

    def trips(self) -> list[Ints]:
        rows = zip(self._plan.stops, self._plan.trips["length"].tolist(), strict=True)
        return [stops[:length].astype(np.int64) for stops, length in rows if length]


def _neighbours(orders: Records, time: Floats) -> Indices:
    """Return each order's nearest, itself first. One that it cannot precede or follow is far."""
    opens, closes, busy = orders["opens"], orders["closes"], orders["service_time"][:, None] + time
    waiting = np.maximum(0, opens - busy - closes[:, None])
    lateness = np.maximum(0, opens[:, None] + busy - closes)
    distance = time + WAITING_WEIGHT * waiting + lateness
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -1)
    return np.argsort(distance, axis=1, kind="stable")[:, :NEIGHBOURS].astype(np.uint32, "C")
