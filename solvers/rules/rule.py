"""What a rule declares, and the types that all rules share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Record = Any  # a vehicle, a task, or one compartment of either; `records.py` lists the fields
Fields = Mapping[str, float]  # each with its default, whose Python type is the field's

# Violations are bits. Where a visit has several, the evaluator reports the lowest.
FEASIBLE = 0
STRANDED = 1 << 0  # a vehicle with no work has no way home, which does not make a plan infeasible
NO_FUEL = 1 << 1
NO_TRIPS = 1 << 2
NO_GOODS = 1 << 3
OVERLOAD = 1 << 4
NO_ROAD = 1 << 5
TOO_LATE = 1 << 6
SHIFT_OVER = 1 << 7
TOO_LONG = 1 << 8
NO_FACILITY = 1 << 9
OUT_OF_TIME = TOO_LATE | SHIFT_OVER | TOO_LONG | NO_FACILITY  # which hurrying may avoid


class Leg(NamedTuple):
    """The figures of a drive, or of a service. `length` may be 0 where no rule needs it."""

    cost: float
    time: float
    length: float


NO_LEG = Leg(0.0, 0.0, 0.0)


class Violation(NamedTuple):
    """How a broken rule is put into words."""

    name: str  # "the hard window rules out task 'a'"
    message: str  # between a vehicle and a task: "v1 misses the window of task 'a'"
    reason: str  # the trace's, for a task that the rule leaves unserved


@dataclass(frozen=True)
class Rule:
    """The fields that a rule adds to the records, and the names that it goes by."""

    features: tuple[str, ...] = ()  # which a solver must declare; `keys` switch on the first
    keys: Mapping[str, str] = field(default_factory=dict)  # by field, its key in [[fleet]]
    vehicle: Fields = field(default_factory=dict)  # part of the instance, as are a task's
    task: Fields = field(default_factory=dict)
    route: Fields = field(default_factory=dict)  # the vehicle's working values, never stored
    violations: Mapping[int, Violation] = field(default_factory=dict)
    is_rare: bool = False  # its steps are skipped while its vehicle fields have their defaults
