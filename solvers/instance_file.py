"""An instance with its warm start as JSON: what is saved for benchmarks, and sent to programs."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from byway.solvers.details import (
    Breaks,
    Details,
    Facilities,
    RuleFields,
    Speeds,
    TaskTerms,
    Travel,
    Vehicles,
    VehicleTerms,
    Work,
)
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance, Modes, MovePrice, Splitting
from byway.solvers.plan import Plan
from byway.support.errors import InputError, located, unknown

INSTANCE_FORMATS = (1, 2)  # 2 is written only if one of the parts that it adds is used

_PARTS = {
    "move_price": MovePrice,
    "splitting": Splitting,
    "details": Details,
    "travel": Travel,
    "work": Work,
    "vehicles": Vehicles,
    "task_terms": TaskTerms,
    "vehicle_terms": VehicleTerms,
    "rules": RuleFields,
    "facilities": Facilities,
    "breaks": Breaks,
    "speeds": Speeds,
    "modes": Modes,
}
_TABLES = {
    "work": ("delivery", "pickup"),
    "vehicles": ("capacity", "load", "stock"),
    "vehicle_terms": ("band_tops", "band_rates"),
}


@dataclass(frozen=True)
class SavedInstance:
    """An instance as read from a file, with the plan to begin from."""

    instance: Instance
    warm_start: Plan | None


def format_instance(instance: Instance, warm_start: Plan | None, **more: object) -> str:
    document = {
        "instance_format": 2
        if instance.splitting or instance.modes or (instance.details and instance.details.rules)
        else 1,
        **more,
        "instance": _plain(instance),
        "warm_start": warm_start and warm_start.routes,
        "warm_start_vehicles": warm_start and warm_start.vehicles,
    }
    return json.dumps(document, separators=(",", ":")) + "\n"


def is_instance(document: Any) -> bool:
    return isinstance(document, dict) and "instance_format" in document


def parse_instance(document: dict[str, Any]) -> SavedInstance:
    if (version := document["instance_format"]) not in INSTANCE_FORMATS:
        raise InputError(f"instance_format: {version!r} is not one that this Byway reads (1, 2)")
    with located("instance"):
        instance = _build(Instance, document.get("instance"))
    if document.get("warm_start") is None:
        return SavedInstance(instance, None)
    with located("warm_start"):
        start = parse_routes(document["warm_start"], document.get("warm_start_vehicles"))
        if problems := evaluate(instance, start).problems:
            raise InputError(problems[0])
    return SavedInstance(instance, start)


def parse_routes(routes: Any, vehicles: Any) -> Plan:
    try:
        return Plan(routes, vehicles=vehicles)
    except (TypeError, ValueError):
        raise InputError(
            "routes must be lists of [task, reverse], with one vehicle each or none"
        ) from None


def _field_names(kind: Any) -> Sequence[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else kind._fields


def _plain(value: Any) -> Any:
    """Return a value as JSON types: infinity as null, and whole numbers without a fraction."""
    if isinstance(value, (Instance, *_PARTS.values())):
        given = ((name, getattr(value, name)) for name in _field_names(type(value)))
        return {name: _plain(part) for name, part in given if part is not None}
    if isinstance(value, dict):
        return {name: _plain(column) for name, column in value.items()}
    if isinstance(value, float | np.number | np.ndarray):
        array = np.asarray(value)
        if np.isinf(array).any():
            return np.where(np.isinf(array), np.array(None), array).tolist()
        is_whole = array.dtype.kind == "f" and (array % 1 == 0).all() and (array < 2**53).all()
        return (array.astype(np.int64) if is_whole else array).tolist()
    return sorted(value) if isinstance(value, frozenset) else value


def _with_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_infinities(column) for name, column in value.items()}
    if not isinstance(value, list):
        return np.inf if value is None else value
    return [_with_infinities(item) for item in value]


def _restore_empty_tables(details: dict[str, Any]) -> None:
    """Give back its columns to each table of no tasks or no vehicles, which JSON has as `[]`."""
    parts = {name: details[name] for name in _TABLES if details.get(name) is not None}
    goods = (
        getattr(part, "delivery", None) or getattr(part, "capacity", None)
        for part in parts.values()
    )
    rows = (table[0] for table in goods if table and isinstance(table, list))
    columns = next((len(row) for row in rows if isinstance(row, list)), 1)
    for name, part in parts.items():
        empty = [field for field in _TABLES[name] if getattr(part, field) == []]
        details[name] = part._replace(**dict.fromkeys(empty, np.empty((0, columns))))


def _build(kind: Any, given: Any) -> Any:
    if not isinstance(given, dict):
        raise InputError("must be a JSON object")
    values = dict(given)
    for name in given.keys() & {"paths"} if kind in (Instance, Details, MovePrice) else given:
        values[name] = _with_infinities(given[name])
    for name in given:
        if name not in _field_names(kind):
            raise unknown("key", name, _field_names(kind))
        if name in _PARTS and given[name] is not None and kind is not RuleFields:
            with located(name):
                values[name] = _build(_PARTS[name], given[name])
    if kind is Details:
        _restore_empty_tables(values)
    try:
        with np.errstate(invalid="ignore"):  # a number that does not fit is refused once it is cast
            return kind(**values)
    except OverflowError:
        raise InputError("a number is too large") from None
    except (TypeError, AttributeError) as error:
        raise InputError(str(error).rpartition("__() ")[2]) from None
