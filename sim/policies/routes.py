"""A policy's answer in plain terms, and its conversion to and from a schedule."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from numbers import Real
from typing import Any, NamedTuple

from byway.events.types import round_time
from byway.sim.policies.errors import PolicyError
from byway.sim.policies.policy import Decision
from byway.sim.schedule import Schedule
from byway.support.limits import LARGEST


class Provenance(NamedTuple):
    """The decision of Byway's own that some routes were written from, and its time."""

    time: float
    decision: Decision


@dataclass(frozen=True)
class Routes:
    """Each vehicle's trips, when they may leave, and when the policy is to be asked again.

    A trip is a list of task ids; a pair of an id and a node fixes where a road's service begins.
    `leave_at` gives, by task, the time before which the trip that has it stays at the depot.
    """

    trips: Mapping[str, Sequence[Any]]
    leave_at: Mapping[str, float] = field(default_factory=dict)
    ask_again_at: float | None = None
    # Ids alone say neither the directions nor how split tasks were divided.
    _provenance: Provenance | None = field(default=None, compare=False, repr=False, kw_only=True)


class NamedStop(NamedTuple):
    """A task's id, and the id of the node where its service begins, unless that is left open."""

    task: str
    start: str | None = None


def routes_of(decision: Decision, time: float) -> Routes:
    schedule = decision.schedule
    trips = {name: ids_of(schedule, name) for name in schedule.trips}
    again = decision.ask_again_at if decision.ask_again_at < inf else None
    return Routes(trips, holds_of(schedule, time), again, _provenance=Provenance(time, decision))


def ids_of(schedule: Schedule, vehicle: str) -> list[list[str]]:
    return [[stop.task for stop in trip] for trip in schedule.trips.get(vehicle, ())]


def holds_of(schedule: Schedule, time: float) -> dict[str, float]:
    """Return the departure times that are still to come, of the tasks that are in a trip."""
    held = schedule.departures
    return {task: held[task] for task, _ in schedule.stops() if held.get(task, 0.0) > time}


def as_routes(answer: object) -> Routes:
    if isinstance(answer, Mapping):
        return Routes(answer)
    if isinstance(answer, Routes) and isinstance(answer.trips, Mapping):
        return answer
    given = answer.trips if isinstance(answer, Routes) else answer
    raise PolicyError(f"{reprlib.repr(given)} is not a dictionary of each vehicle's trips")


def read_trips(vehicle: str, given: object) -> list[list[NamedStop]]:
    """Return a vehicle's trips, of which only the first may be empty. A list of ids is one trip."""
    if isinstance(given, list | tuple) and all(isinstance(stop, str) for stop in given):
        given = [given]
    if not (isinstance(given, list | tuple) and all(isinstance(t, list | tuple) for t in given)):
        raise PolicyError(f"{vehicle}: {reprlib.repr(given)} is not a list of lists of task ids")
    first, *later = ([_read_stop(vehicle, stop) for stop in trip] for trip in given)
    return [first, *filter(None, later)]


def read_holds(given: object, time: float) -> dict[str, float]:
    """Return the departure times that are still to come."""
    if not isinstance(given, Mapping):
        raise PolicyError(f"leave_at: {reprlib.repr(given)} is not a dictionary of times by task")
    times = {task: read_time(f"leave_at[{task!r}]", at) for task, at in given.items()}
    return {task: at for task, at in times.items() if at > time}


def read_time(place: str, given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not abs(given) <= LARGEST:  # type: ignore[operator]
        raise PolicyError(f"{place}: {reprlib.repr(given)} is not a time, of at most {LARGEST:g}")
    # Rounded up, or a policy could be asked just before the time that it is waiting for.
    time = round_time(float(given))
    return time if time >= float(given) else round_time(time + 1e-9)


def _read_stop(vehicle: str, given: object) -> NamedStop:
    parts = given if isinstance(given, list | tuple) and len(given) == 2 else [given]
    if not all(isinstance(part, str) for part in parts):
        wanted = "a task's id, or a pair of that and the node where its service begins"
        raise PolicyError(f"{vehicle}: {reprlib.repr(given)} is not {wanted}")
    return NamedStop(*map(str, parts))
