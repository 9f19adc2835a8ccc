"""The rules of a vehicle's route: the one place where the audit checks them.

`RouteState.advance` judges both the steps of a trace and the trips that an idle vehicle could have
made. A new rule is a check there, a field for what it must remember, and a mention in
`has_time_limit` or `has_usage_limit` if it can leave a task unserved.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, inf, isclose
from typing import NamedTuple

from byway.events.task import Load, Task
from byway.sim.audit.hours import Hours
from byway.sim.audit.turns import Heading
from byway.sim.fleet import Vehicle


class Step(NamedTuple):
    """One thing that a vehicle does, ending at `node`."""

    type: str  # as in the trace: drive, serve, wait, depot, facility or tow
    start: float
    end: float
    node: int
    length: float = 0.0
    task: Task | None = None
    rest_time: float = 0.0  # part-way
    turn_time: float = 0.0  # at its beginning
    heading: Heading = ()  # afterwards


@dataclass
class RouteState:
    """What the rules must know of a vehicle's route so far. Every field is safe to copy."""

    vehicle: Vehicle
    node: int
    fuel: float  # as a length
    ready_at: float  # when its shift starts, or its reloading ends
    hours: Hours
    free_at: float = 0.0  # when its last step ended
    left_at: float = inf  # when it first set out
    is_under_way: bool = False  # whether it has moved since its last depot call
    has_served_on_trip: bool = False
    trips: int = 0  # on which it served something
    heading: Heading = ()

    @classmethod
    def initial(cls, vehicle: Vehicle) -> "RouteState":
        return cls(vehicle, vehicle.start, vehicle.tank, vehicle.shift[0], Hours(vehicle.shift[0]))

    @property
    def deadline(self) -> float:
        """The time by which the vehicle must plan to be home."""
        return min(self.vehicle.shift[1], self.left_at + longest_day(self.vehicle))

    def advance(
        self, step: Step, *, is_disturbed: bool = False, is_delayed: bool = False
    ) -> Iterator[str]:
        """Take a step, in place, and yield the rules that it breaks.

        After an event or a random delay (`is_disturbed`), a vehicle may overrun its deadline and
        burn its reserve to get home. With random delays (`is_delayed`), a break may be late.
        """
        if step.start < self.free_at:
            yield f"it begins at {step.start:.10g}, before the vehicle is free"
        self.node, self.free_at = step.node, max(self.free_at, step.end)
        self.heading = step.heading
        if step.type == "depot":
            self.fuel, self.ready_at = self.vehicle.tank, step.end + self.vehicle.reload_time
            self.is_under_way = self.has_served_on_trip = False
            self.hours = self.hours._replace(
                reloading=self.hours.reloading + self.vehicle.reload_time
            )
        elif step.type != "tow":
            self.left_at = min(self.left_at, step.start)
            self.is_under_way |= step.type != "wait"
            yield from self._check_time(step, is_disturbed)
            yield from self._burn_fuel(step, is_disturbed)
            if step.task:
                yield from self._serve(step.task, step.start + step.turn_time)
            if step.type != "wait":
                yield from self._check_breaks(step, is_delayed)
            if step.type == "facility":
                self.has_served_on_trip = False
                self.fuel = self.vehicle.tank if step.node == self.vehicle.depot else self.fuel

    def _check_breaks(self, step: Step, is_delayed: bool) -> Iterator[str]:
        vehicle, rest = self.vehicle, self.vehicle.rest
        is_driven = step.type == "drive" or (step.task and step.task.road is not None)
        driving = step.end - step.start - step.rest_time if is_driven else 0.0
        before = self.hours.after_gap(vehicle, step.start)
        self.hours = before.after_move(vehicle, step.end, driving, step.rest_time)
        # A delay cannot be foreseen. The rest that it makes overdue may be one of those part-way.
        foreseen = before._replace(driven=0.0) if step.rest_time else before
        yield from (foreseen if is_delayed else self.hours).faults(vehicle)
        if step.rest_time and not (rest and (is_delayed or driving > rest.after_driving)):
            yield "it rests part-way along a road that needs no such rest"

    def _check_time(self, step: Step, is_disturbed: bool) -> Iterator[str]:
        if is_less(step.start, self.ready_at):
            yield f"the vehicle's shift or reloading keeps it in until {self.ready_at:.10g}"
        if step.task and is_less(self.deadline, step.start):
            yield "the vehicle's shift is over"
        elif not is_disturbed and is_less(self.deadline, step.end):
            yield f"nothing has held the vehicle up, yet it is out after {self.deadline:.10g}"

    def _burn_fuel(self, step: Step, is_disturbed: bool) -> Iterator[str]:
        self.fuel -= step.length
        refuels = step.task and step.task.terms.refuels
        is_optional = step.task and step.length and not refuels  # not needed to get home
        if is_less(self.fuel, 0.0):
            yield "the vehicle has run dry"
        elif is_less(self.fuel, self.vehicle.reserve) and (is_optional or not is_disturbed):
            yield f"it leaves fuel for {self.fuel:.10g}, which is less than the reserve"
        if refuels:
            self.fuel = self.vehicle.tank

    def _serve(self, task: Task, start: float) -> Iterator[str]:
        opens, closes = hard_window(task)
        if is_less(start, opens) or is_less(closes, start):
            yield f"it begins at {start:.10g}, outside the task's window"
        self.trips += not self.has_served_on_trip
        self.has_served_on_trip = True
        if self.trips > self.vehicle.max_trips:
            yield f"it is on trip {self.trips}, but may make only {self.vehicle.max_trips:g}"


def has_time_limit(vehicle: Vehicle) -> bool:
    """Return whether some rule could make `shift_over` true of this vehicle."""
    return min(vehicle.shift[1], longest_day(vehicle)) < inf


def longest_day(vehicle: Vehicle) -> float:
    """Return the most time that may pass from first setting out to getting home."""
    return vehicle.rules.get("max_duration", inf)


def has_usage_limit(vehicle: Vehicle) -> bool:
    """Return whether some rule, other than of time, could keep it from one more trip."""
    return vehicle.max_trips < inf or vehicle.tank < inf or bool(vehicle.facilities)


def hard_window(task: Task) -> tuple[float, float]:
    """Return the earliest and the latest time at which a service may start."""
    opens = task.window[0] if task.early_price == inf else 0.0
    closes = task.window[1] if task.late_price == inf else inf
    return max(opens, task.limits[0]), min(closes, task.limits[1])


def fits_alone(vehicle: Vehicle, cargo: str, task: Task) -> bool:
    """Return whether a vehicle has room for a task on a trip of its own; if split, on many."""
    if task.terms.split:
        return has_each_kind(task, [vehicle.capacity])
    amounts = zip(task.demand, task.pickup, strict=True)
    peak = [sum(pair) if cargo == "collect" else max(pair) for pair in amounts]
    if cabins := vehicle.cabins:
        return sum(ceil(amount / cabins.size * (1 - 1e-12)) for amount in peak) <= cabins.number
    return all(a <= room * (1 + 1e-12) for a, room in zip(peak, vehicle.capacity, strict=True))


def has_each_kind(task: Task, capacities: Sequence[Load]) -> bool:
    """Return whether each kind of a task's goods has a compartment in one of these capacities."""
    kinds = zip(task.demand, task.pickup, *capacities, strict=True)
    return all(any(rooms) for demand, pickup, *rooms in kinds if demand or pickup)


def agree(figure: float, other: float) -> bool:
    """Return whether two figures are equal but for rounding."""
    return isclose(figure, other, rel_tol=1e-12, abs_tol=1e-6)


def is_less(figure: float, other: float) -> bool:
    """Return whether a figure is less than another by more than rounding."""
    return figure < other and not agree(figure, other)
