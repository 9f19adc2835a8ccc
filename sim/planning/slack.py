"""Choosing, among several plans, the one that does best over sampled futures.

Bent and Van Hentenryck, "Scenario-Based Planning for Partially Dynamic Vehicle Routing with
Stochastic Customers".
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from math import inf
from time import perf_counter

import numpy as np

from byway.events.types import Event
from byway.sim.planning import foresight
from byway.sim.planning.recourse_costs import DISRUPTIONS, Outcomes, RecourseCosts
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.schedule import Schedule
from byway.sim.snapshot import Snapshot
from byway.solvers.plan import Visit
from byway.solvers.routes.evaluator import VehicleRoute
from byway.solvers.rules.extend import latest_return
from byway.support.arrays import Floats

FUTURES = 32
LEVELS = (0.6, 0.9)  # the quantiles of growth and of delay that spare room and time are kept for
EFFORT = 0.5  # of each further plan, as a share of a replan's
LEAST_GAIN = 0.002  # as a share of the rest of the day's cost
STANDARD_ERRORS = 1.0  # by which a plan has to be better than the ordinary one


def has_disruptions(futures: Sequence[Sequence[Event]]) -> bool:
    return any(isinstance(event, DISRUPTIONS) for events in futures for event in events)


def with_slack(
    subproblem: Subproblem,
    ordinary: Schedule,
    futures: Sequence[Sequence[Event]],
    config: SolverConfig,
    runner: SolverRunner,
) -> Schedule:
    """Return the `ordinary` schedule, unless another is clearly better over the futures.

    Seconds in the budget are for the whole choice, and each further plan gets `EFFORT`.
    """
    ends_at = perf_counter() + (config.budget.seconds or inf)
    subproblem = subproblem.following(ordinary.divisions)
    snapshot = subproblem.snapshot
    # Cabins are fitted anew for each trip, so a trip has no one capacity to score it by.
    if (
        len(futures) < 2
        or not (subproblem.index and has_disruptions(futures))
        or "cabins" in snapshot.features
    ):
        return ordinary
    costs = RecourseCosts(subproblem, futures)
    routes = subproblem.to_vehicle_routes(ordinary)
    usual = costs.of_plan(routes)
    own_cost = sum(
        result.objective for result in subproblem.evaluator.evaluate_all(enumerate(routes))
    )
    loses_tasks = usual.unserved.max() > len(subproblem.index) - sum(map(len, chain(*routes)))
    if not loses_tasks and usual.cost.mean() - own_cost <= LEAST_GAIN * own_cost:
        return ordinary
    # The plan in hand may have slack already, which the ordinary one has given up.
    candidates = [ordinary, replace(snapshot.schedule, departures=ordinary.departures)]
    altered = list(_altered(subproblem, costs, routes, usual, futures, loses_tasks))
    for number, other in enumerate(altered):
        seconds = (ends_at - perf_counter()) / (len(altered) - number + 0.5)
        if seconds > 0:
            budget = replace(config.budget, seconds=seconds if seconds < inf else None)
            candidates += _solved(other, ordinary, replace(config, budget=budget), runner)
    best, to_beat = ordinary, usual
    for candidate in candidates:
        schedule = foresight.with_every_task(subproblem, candidate)
        schedule = _in_better_directions(subproblem, costs, schedule)
        outcomes = costs.of_plan(subproblem.to_vehicle_routes(schedule))
        if _is_clearly_better(outcomes, usual) and (
            best is ordinary or _rank(outcomes) < _rank(to_beat)
        ):
            best, to_beat = schedule, outcomes
    return best


def _altered(
    subproblem: Subproblem,
    costs: RecourseCosts,
    routes: Sequence[VehicleRoute],
    usual: Outcomes,
    futures: Sequence[Sequence[Event]],
    loses_tasks: bool,
) -> Iterator[Snapshot]:
    """Yield the problems to solve, each for something that harms the ordinary plan."""
    snapshot, least = subproblem.snapshot, LEAST_GAIN * usual.cost.mean()
    if usual.overloads.mean() > least and snapshot.cargo != "parcels":
        for growth in _levels(costs.growth(routes)):
            yield _with_spare_room(snapshot, growth)
    for delay in _levels(usual.delay):
        yield _with_spare_time(snapshot, subproblem, delay)
    rest = usual.cost - usual.overloads
    if loses_tasks or rest.mean() - rest.min() > least:
        worst = futures[np.lexsort((rest, usual.unserved))[-1]]
        other = foresight.before_breakdowns(foresight.before_closures(snapshot, worst), worst)
        yield foresight.avoiding_roads(other, worst)


def _levels(amounts: Floats) -> list[float]:
    positive = amounts[amounts > 1e-9]
    return np.unique(np.quantile(positive, LEVELS)).tolist() if len(positive) else []


def _with_spare_room(snapshot: Snapshot, growth: float) -> Snapshot:
    """Return a snapshot whose demands are larger by this share, as far as a vehicle holds them."""
    most = np.max([snapshot.fleet[name].capacity for name in snapshot.connected], axis=0).tolist()
    grown = (
        replace(
            task,
            demand=tuple(
                max(x, min(x * (1 + growth), top - back))
                for x, back, top in zip(task.demand, task.pickup, most, strict=True)
            ),
        )
        for task in snapshot.tasks.values()
    )
    return foresight.with_tasks(snapshot, grown)


def _with_spare_time(snapshot: Snapshot, subproblem: Subproblem, delay: float) -> Snapshot:
    """Return a snapshot whose hard windows and working days end this much sooner."""
    vehicles, features = dict(snapshot.vehicles), snapshot.features
    for name in subproblem.vehicles:
        status = vehicles[name]
        record = status.resources.record
        if (end := min(latest_return(record), status.time + record.max_duration) - delay) < inf:
            vehicles[name] = status._replace(
                resources=status.resources.with_shift_end(max(0.0, end))
            )
            features |= {"shifts"}
    due = (foresight.due_by(task, task.latest - delay) for task in snapshot.tasks.values())
    return foresight.with_tasks(replace(snapshot, vehicles=vehicles, features=features), due)


def _solved(
    snapshot: Snapshot, start: Schedule, config: SolverConfig, runner: SolverRunner
) -> list[Schedule]:
    """Return the solver's schedule for an altered snapshot, if it can give one."""
    other = Subproblem(snapshot)
    warm = other.to_plan(foresight.with_every_task(other, start))
    plan = runner.try_solve(config, other.instance, warm, EFFORT * runner.effort)
    return [] if plan is None else [replace(other.to_schedule(plan), departures=start.departures)]


def _in_better_directions(
    subproblem: Subproblem, costs: RecourseCosts, schedule: Schedule
) -> Schedule:
    """Return a schedule with trips reversed where it pays: to fill up near the depot, say."""
    evaluator, instance = subproblem.evaluator, subproblem.instance
    if instance.modes:
        return schedule
    trips = dict(schedule.trips)
    for vehicle, route in enumerate(subproblem.to_vehicle_routes(schedule)):
        name, best = subproblem.vehicles[vehicle], route
        if sum(map(len, route)) != sum(map(len, trips[name])):
            continue  # it keeps tasks that are cut off, which its route lacks
        for number, trip in filter(lambda each: each[1], enumerate(route)):
            back = tuple(
                Visit(t, bool(instance.reversible[t] and not way)) for t, way in trip[::-1]
            )
            other = [*best[:number], back, *best[number + 1 :]]
            before, after = (
                evaluator.evaluate(vehicle, own).objective
                + costs.of_overloads(vehicle, own[number], is_first=not number)[..., 0]
                .sum(axis=1)
                .mean()
                for own in (best, other)
            )
            if after < before * (1 - 1e-9) and not evaluator.evaluate(vehicle, other).violation:
                best = other
        trips[name] = subproblem.to_trips(best)
    return replace(schedule, trips=trips)


def _rank(outcomes: Outcomes) -> tuple[float, float]:
    return float(outcomes.unserved.mean()), float(outcomes.cost.mean())


def _is_clearly_better(outcomes: Outcomes, usual: Outcomes) -> bool:
    """Return whether it leaves fewer tasks unserved, or no more at a lower cost, beyond luck."""

    def sure_gain(gains: Floats) -> float:
        return float(gains.mean() - STANDARD_ERRORS * gains.std(ddof=1) / len(gains) ** 0.5)

    served = usual.unserved - outcomes.unserved
    if outcomes.unserved.min() > usual.unserved.min():  # a sure loss, for a possible one
        return False
    is_cheaper = sure_gain(usual.cost - outcomes.cost) > LEAST_GAIN * usual.cost.mean()
    return sure_gain(served) > 1e-9 or bool(served.mean() >= 0 and is_cheaper)
