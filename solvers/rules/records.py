"""The records that the rules work on, joined from their declarations, and their stored form."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

import numpy as np

from byway.solvers.details import (
    MOVE_PRICE,
    Details,
    RuleFields,
    TaskTerms,
    Travel,
    Vehicles,
    VehicleTerms,
    Work,
)
from byway.solvers.rules.capacity import COMPARTMENT_FIELDS, FLOW_FIELDS
from byway.solvers.rules.extend import RULES
from byway.solvers.rules.rule import Fields, Record
from byway.support.arrays import Records
from byway.support.errors import unknown

Key = TypeVar("Key")
Value = TypeVar("Value")


def _joined(parts: Iterable[Mapping[Key, Value]]) -> dict[Key, Value]:
    return {name: value for part in parts for name, value in part.items()}


FEATURES = frozenset({MOVE_PRICE, *(name for rule in RULES for name in rule.features)})
VIOLATIONS = _joined(rule.violations for rule in RULES)
FLEET_KEYS = _joined(rule.keys for rule in RULES)
VEHICLE = _joined({**rule.vehicle, **rule.route} for rule in RULES)
TASK = _joined(rule.task for rule in RULES)
COMPARTMENT, FLOW = dict.fromkeys(COMPARTMENT_FIELDS, 0.0), dict.fromkeys(FLOW_FIELDS, 0.0)

TERM_FEATURES = frozenset({"load_rates", "cabins", "satisfaction", "fuel"})
_RARE = _joined(rule.vehicle for rule in RULES if rule.is_rare)
_NAMED_PARTS = {*Work._fields, *Vehicles._fields, *TaskTerms._fields, *VehicleTerms._fields}


def dtype_of(fields: Fields) -> np.dtype[Any]:
    return _default_row(tuple(fields.items())).dtype


def new_records(fields: Fields, shape: Any, columns: Mapping[str, Any] = {}) -> Records:
    """Return a structured array of `fields`, from the columns of those names or else defaults."""
    records = _default_row(tuple(fields.items())).take(np.zeros(shape, np.int64))
    for name in columns.keys() & fields.keys():
        records[name] = columns[name]
    return records


def to_array(fields: Fields, objects: Iterable[Record]) -> Records:
    """Return Python records, whose attributes are in the order of `fields`, as an array."""
    return np.array([tuple(vars(each).values()) for each in objects], dtype_of(fields))


def by_field(records: Records) -> dict[str, Any]:
    return {name: records[name] for name in records.dtype.names or ()}


@cache
def _default_row(fields: tuple[tuple[str, float], ...]) -> Records:
    dtype = np.dtype([(name, type(default)) for name, default in fields], align=True)
    return np.array([tuple(default for _, default in fields)], dtype)


def has_rare_rules(vehicle: Record) -> Any:
    """Return whether any rare rule applies, for a mapping of fields or for a structured array."""
    return sum(vehicle[name] != default for name, default in _RARE.items()) > 0


def task_columns(details: Details) -> dict[str, Any]:
    return _columns(TASK, details.work, details.task_terms, details.rules and details.rules.tasks)


def vehicle_columns(details: Details) -> dict[str, Any]:
    rules = details.rules and details.rules.vehicles
    return _columns(VEHICLE, details.vehicles, details.vehicle_terms, rules)


def _columns(known: Fields, usual: Any, terms: Any, rules: Any) -> dict[str, Any]:
    for name in rules or ():
        if name not in known or name in _NAMED_PARTS:
            raise unknown("rule field", name, [name for name in known if name not in _NAMED_PARTS])
    return {**usual._asdict(), **(terms._asdict() if terms else {}), **(rules or {})}


def to_details(
    travel: Travel,
    columns: Mapping[str, Any],
    vehicle_ids: tuple[str, ...],
    features: frozenset[str],
    **parts: Any,
) -> Details:
    """Return the details of an instance, with only the optional parts that its features need."""

    def part(kind: Any) -> Any:
        return kind._make(columns[name] for name in kind._fields)

    used = [rule for rule in RULES if features.intersection(rule.features)]
    vehicles = {n: columns[n] for rule in used for n in rule.vehicle if n not in _NAMED_PARTS}
    tasks = {n: columns[n] for rule in used for n in rule.task if n not in _NAMED_PARTS}
    kinds = {"task_terms": TaskTerms, "vehicle_terms": VehicleTerms}
    terms = {name: part(kind) for name, kind in kinds.items() if features & TERM_FEATURES}
    rules = RuleFields(vehicles, tasks) if vehicles or tasks else None
    return Details(
        travel, part(Work), part(Vehicles), vehicle_ids, features, **terms, **parts, rules=rules
    )
