"""Checking a policy's routes, and turning them into a decision."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import NamedTuple

from byway.sim.model import GivenStop
from byway.sim.planning.given_plan import with_modes
from byway.sim.planning.insertion import Inserter
from byway.sim.planning.split_insertion import with_split_tasks
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.errors import PolicyError
from byway.sim.policies.policy import Decision, decided
from byway.sim.policies.routes import (
    NamedStop,
    Routes,
    as_routes,
    holds_of,
    ids_of,
    read_holds,
    read_time,
    read_trips,
)
from byway.sim.policies.rr1 import repair
from byway.sim.schedule import Schedule, Stop, Trip
from byway.sim.snapshot import Snapshot
from byway.solvers.evaluate import describe_violation
from byway.solvers.rules.rule import STRANDED
from byway.support.errors import unknown

NamedTrips = list[list[NamedStop]]


class Proposal(NamedTuple):
    """Some routes as a schedule, with the subproblem that has its parts and its departure times."""

    subproblem: Subproblem
    schedule: Schedule
    problem: str | None  # the first rule that it breaks


class AnswerReader:
    """Reads answers to one snapshot. One that is not well formed raises PolicyError."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._latest: tuple[object, Subproblem] | None = None  # policies try many like routes

    def decision(self, answer: object) -> Decision:
        """Return the decision for an answer, which has to be feasible. None keeps the plan."""
        now, current = self._snapshot.time, self._snapshot.schedule
        if answer is None:
            return replace(_keeping(self._snapshot), held=self._held(current))
        routes = as_routes(answer)
        subproblem, schedule, problem = self.proposal(routes)
        if problem:
            raise PolicyError(problem)
        again = routes.ask_again_at
        again = inf if again is None or again == inf else read_time("ask_again_at", again)
        if again <= now:
            raise PolicyError(f"ask_again_at: {again:g} is not later than now, which is {now:g}")
        source = self._source(routes)
        if source and source.solved and _is_same(schedule, source.schedule, now):
            decision = source
        elif _is_same(schedule, current, now):
            decision = _keeping(self._snapshot)
        else:
            decision = decided(subproblem, schedule)
        return replace(decision, ask_again_at=again, held=self._held(schedule))

    def proposal(self, routes: Routes) -> Proposal:
        source = self._source(routes)
        snapshot = self._snapshot.divided(source.schedule.divisions if source else ())
        named = {name: read_trips(name, trips) for name, trips in routes.trips.items()}
        given = _check_names(snapshot, named)
        schedule = snapshot.schedule.keeping(lambda stop: stop.task not in given)
        schedule.trips |= {name: [[]] for name in named}
        holds = holds_of(schedule, snapshot.time) | read_holds(routes.leave_at, snapshot.time)
        if strays := holds.keys() - given - schedule.assignments().keys():
            raise PolicyError(f"leave_at: task {min(strays, key=str)!r} is in no trip")
        schedule.departures = holds
        subproblem = self.subproblem(snapshot, holds)
        known = [*([source.schedule] if source else []), snapshot.schedule]
        problems: list[str] = []
        for name in schedule.trips:
            same = [each for each in known if name not in named or _has(each, name, named[name])]
            if name in named:
                trips = same[0].trips[name] if same else _directed(subproblem, name, named, known)
                schedule.trips[name] = list(map(list, trips))
            # Events may have spoilt a route that is left alone. Its driver has recourse.
            own = [stop.task for trip in schedule.trips[name] for stop in trip]
            if not any(_holds_alike(each, holds, own, snapshot.time) for each in same):
                problems += _problems(subproblem, name, schedule)
        return Proposal(subproblem, schedule, next(iter(problems), None))

    def subproblem(self, snapshot: Snapshot, holds: Mapping[str, float]) -> Subproblem:
        key = snapshot.schedule.divisions, dict(holds)
        if self._latest is None or self._latest[0] != key:
            self._latest = key, Subproblem(replace(snapshot, releases=key[1]))
        return self._latest[1]

    def _source(self, routes: Routes) -> Decision | None:
        provenance = routes._provenance
        is_fresh = provenance and provenance.time == self._snapshot.time
        return provenance.decision if provenance and is_fresh else None

    def _held(self, schedule: Schedule) -> frozenset[str]:
        """Return the tasks that are left out by choice: this plan or the last has room for each."""
        snapshot, planned = self._snapshot.divided(schedule.divisions), schedule.assignments()
        left = [t for t in snapshot.tasks if t not in planned and t not in snapshot.unservable]
        if not left:
            return frozenset()
        subproblem = self.subproblem(snapshot, {})
        before = subproblem.to_vehicle_routes(snapshot.schedule)
        placed = {
            subproblem.instance.task_ids[t] for own in before for trip in own for t, _ in trip
        }
        shared = with_split_tasks(subproblem, schedule)
        placed |= {part.id for division in shared.divisions for part in division.old}
        placed |= shared.assignments().keys()
        inserter = Inserter(subproblem, schedule)

        def has_room(task: str) -> bool:
            stops = [Stop(task)]
            fits_alone = not inserter.fork().add_extra_trips(stops)[1]
            return fits_alone or inserter.cheapest_insertion(stops) is not None

        return frozenset(task for task in left if task in placed or has_room(task))


def after_failure(snapshot: Snapshot, failure: str) -> Decision:
    """Return the repaired plan, which holds nothing back, in place of a policy's own."""
    subproblem = Subproblem(snapshot)
    schedule = replace(repair(subproblem), departures={})
    is_same = _is_same(schedule, snapshot.schedule, snapshot.time)
    decision = _keeping(snapshot) if is_same else decided(subproblem, schedule)
    return replace(decision, failure=failure)


def _keeping(snapshot: Snapshot) -> Decision:
    return Decision(snapshot.schedule, 0.0, keeps_plan=True)


def _is_same(one: Schedule, other: Schedule, now: float) -> bool:
    return one.trips == other.trips and holds_of(one, now) == holds_of(other, now)


def _has(schedule: Schedule, vehicle: str, trips: NamedTrips) -> bool:
    return [list(map(NamedStop, trip)) for trip in ids_of(schedule, vehicle)] == trips


def _holds_alike(
    schedule: Schedule, holds: Mapping[str, float], tasks: list[str], now: float
) -> bool:
    """Return whether none of these tasks is held for longer than the schedule has it."""
    return all(
        holds.get(task, now) <= max(now, schedule.departures.get(task, now)) for task in tasks
    )


def _check_names(snapshot: Snapshot, named: Mapping[str, NamedTrips]) -> set[str]:
    """Return the tasks that are named, each of which has to be open and named once."""
    seen: set[str] = set()
    for vehicle, trips in named.items():
        if vehicle not in snapshot.fleet:
            raise PolicyError(str(unknown("vehicle", str(vehicle), snapshot.fleet)))
        if vehicle not in snapshot.vehicles:
            raise PolicyError(f"{vehicle} is out of action")
        for task, _ in (stop for trip in trips for stop in trip):
            if task not in snapshot.tasks:
                raise PolicyError(f"{vehicle}: {task!r} is not an open task")
            if task in seen:
                raise PolicyError(f"{vehicle}: task {task!r} is planned twice")
            seen.add(task)
    return seen


def _directed(
    subproblem: Subproblem, name: str, named: Mapping[str, NamedTrips], known: list[Schedule]
) -> list[Trip]:
    """Return a vehicle's trips in the cheapest directions, or else in those that they had."""
    snapshot = subproblem.snapshot
    given = [[_given(snapshot, name, stop) for stop in trip] for trip in named[name]]
    modes = {task: mode for each in known[::-1] for task, mode in each.stops()}
    as_before = [[Stop(task, modes.get(task, 0)) for task, _ in trip] for trip in given]
    if name not in subproblem.vehicles:
        return as_before
    vehicle, evaluator = subproblem.vehicles.index(name), subproblem.evaluator
    if not snapshot.vehicles[name].under_way and not given[0] and given[1:]:
        given, as_before = given[1:], as_before[1:]
    cheapest = [
        [stop if stop.task in subproblem.index else old for stop, old in zip(*pair, strict=True)]
        for pair in zip(with_modes(subproblem, vehicle, given), as_before, strict=True)
    ]
    is_open = all(stop.reverse is None for trip in given for stop in trip)
    options = [cheapest, as_before] if is_open else [cheapest]
    results = evaluator.evaluate_all((vehicle, subproblem.as_given(vehicle, o)) for o in options)
    ranks = [(result.violation > STRANDED, result.objective) for result in results]
    return options[ranks.index(min(ranks))]


def _given(snapshot: Snapshot, vehicle: str, stop: NamedStop) -> GivenStop:
    if stop.start is None:
        return GivenStop(stop.task, None)
    task, nodes = snapshot.tasks[stop.task], snapshot.roads.network.node_ids
    ways = {nodes[task.ends(reverse)[0]]: reverse for reverse in task.directions}
    if stop.start not in ways:
        starts = " or ".join(map(repr, ways))
        raise PolicyError(f"{vehicle}: task {stop.task!r} begins at {starts}, not {stop.start!r}")
    return GivenStop(stop.task, ways[stop.start])


def _problems(subproblem: Subproblem, name: str, schedule: Schedule) -> Iterator[str]:
    snapshot, trips = subproblem.snapshot, schedule.trips[name]
    had = {stop.task for trip in snapshot.schedule.trips[name] for stop in trip}
    is_out, has_facilities = snapshot.vehicles[name].under_way, snapshot.fleet[name].facilities
    for number, trip in enumerate(trips):
        is_from_depot = not (has_facilities if number else is_out)
        for task, _ in trip:
            if task in schedule.departures and not is_from_depot:
                where = "begins at a facility" if number else "is under way"
                yield f"{name} cannot hold the trip with task {task!r}, which {where}"
            if name not in subproblem.vehicles and task not in had:
                yield f"{name} is cut off from its depot, and cannot be given task {task!r}"
            if snapshot.tasks[task].latest < schedule.departures.get(task, 0.0):
                yield f"{name} is held until after the window of task {task!r}"
            if task in snapshot.unservable and task not in had:
                yield f"no trip can serve task {task!r} now: {snapshot.unservable[task]}"
    if name in subproblem.vehicles:
        vehicle = subproblem.vehicles.index(name)
        route = subproblem.as_given(vehicle, trips)
        if (result := subproblem.evaluator.evaluate(vehicle, route)).violation > STRANDED:
            yield f"{name} {describe_violation(subproblem.evaluator, route, result)}"
