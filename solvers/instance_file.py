"""An instance with its warm start as JSON: what is saved for benchmarks, and sent to programs."""

import json
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from byway.solvers.evaluate import evaluate
from byway.solvers.instance import PARTS, Instance
from byway.solvers.plan import Plan
from byway.support.errors import InputError, located, unknown

INSTANCE_FORMAT = 1


@dataclass(frozen=True)
class SavedInstance:
    instance: Instance
    warm_start: Plan | None


def format_instance(instance: Instance, warm_start: Plan | None, **more: object) -> str:
    document = {
        "instance_format": INSTANCE_FORMAT,
        **more,
        "instance": _plain(instance),
        "warm_start": warm_start and warm_start.routes,
    }
    return json.dumps(document, separators=(",", ":")) + "\n"


def is_instance(document: Any) -> bool:
    return isinstance(document, dict) and "instance_format" in document


def parse_instance(document: dict[str, Any]) -> SavedInstance:
    if (version := document["instance_format"]) != INSTANCE_FORMAT:
        raise InputError(f"instance_format: {version!r} is not one that this Byway reads; upgrade")
    with located("instance"):
        instance = _build(Instance, document.get("instance"))
    if document.get("warm_start") is None:
        return SavedInstance(instance, None)
    with located("warm_start"):
        start = parse_routes(document["warm_start"])
        if problems := evaluate(instance, start).problems:
            raise InputError(problems[0])
    return SavedInstance(instance, start)


def parse_routes(routes: Any) -> Plan:
    try:
        return Plan(routes)
    except (TypeError, ValueError):
        raise InputError("routes must be lists of [task, reverse] or of task numbers") from None


def _plain(value: Any) -> Any:
    """Whole numbers are written as such, which halves a file and suits most other languages."""
    if is_dataclass(value):
        given = ((field.name, getattr(value, field.name)) for field in fields(value))
        return {name: _plain(part) for name, part in given if part is not None}
    if isinstance(value, float | np.number | np.ndarray):
        array = np.asarray(value)
        is_whole = array.dtype.kind == "f" and (array % 1 == 0).all() and (array < 2**53).all()
        return (array.astype(np.int64) if is_whole else array).tolist()
    return value


def _build(kind: Any, given: Any) -> Any:
    if not isinstance(given, dict):
        raise InputError("must be a JSON object")
    values = dict(given)
    for name in given:
        if name not in (names := [field.name for field in fields(kind)]):
            raise unknown("key", name, names)
        if name in PARTS and given[name] is not None:
            with located(name):
                values[name] = _build(PARTS[name], given[name])
    try:
        return kind(**values)
    except TypeError as error:
        raise InputError(str(error).partition("__init__() ")[2] or str(error)) from None
