"""Policies, from text such as ``reoptimize:latency=5,iterations=500``."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from byway.scenarios.schema.base import validate
from byway.scenarios.schema.policies import ReoptimizeOptions, SolverOptions
from byway.sim.planning.desk import Solving
from byway.sim.policies.policy import Policy
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.policies.return_first import ReturnFirst
from byway.sim.policies.rr1 import RR1
from byway.sim.policies.stick import Stick
from byway.solvers.instance import MOVE_PRICE
from byway.solvers.protocol import Budget, require_features
from byway.solvers.registry import find_solver
from byway.support.errors import InputError, located, unknown

POLICIES = ("stick", "rr1", "return-first", "reoptimize")

NamedPolicies = Mapping[str, Mapping[str, Any]]


def check_named_policies(named: NamedPolicies) -> None:
    for name, table in named.items():
        with located(f"policies.{name}"):
            if name in POLICIES or ":" in name:
                raise InputError("a name may not be that of a built-in policy, or hold a colon")
            _policy(dict(table))


def build_policy(text: str, named: NamedPolicies) -> Policy:
    name, options = parse_options(text)
    if name not in (*POLICIES, *named):
        raise unknown("policy", name, (*POLICIES, *named))
    with located(f"policy {name}"):
        if "base" in options:
            raise InputError("'base' belongs in a scenario's [policies]")
        return _policy({**named.get(name, {"base": name}), **options})


def build_solving(options: SolverOptions) -> Solving:
    return Solving(find_solver(options.solver), Budget(options.iterations, options.time_limit))


def parse_options(text: str) -> tuple[str, dict[str, Any]]:
    """Split ``name:key=value,key=value``. Values that look like numbers become numbers."""
    name, _, rest = (part.strip() for part in text.partition(":"))
    options: dict[str, Any] = {}
    for pair in filter(str.strip, rest.split(",")):
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"{text}: write options as {name}:key=value,key=value")
        if key in options:
            raise InputError(f"{text}: duplicate option {key!r}")
        options[key] = value
        with suppress(ValueError):
            options[key] = float(value)
    return name, options


def _policy(options: dict[str, Any]) -> Policy:
    base = str(options.pop("base", "reoptimize"))
    if base not in POLICIES:
        raise unknown("base policy", base, POLICIES)
    if base == "reoptimize":
        return _reoptimize(validate(ReoptimizeOptions, options))
    if base == "return-first":
        return ReturnFirst(build_solving(validate(SolverOptions, options)))
    if options:
        raise InputError(f"{base} takes no options, but was given {next(iter(options))!r}")
    return Stick() if base == "stick" else RR1()


def _reoptimize(options: ReoptimizeOptions) -> Reoptimize:
    how = build_solving(options)
    if options.move_price:
        require_features(how.solver, frozenset({MOVE_PRICE}))
    return Reoptimize(
        how,
        trigger=options.chosen_trigger,
        period=options.period or 0.0,
        drift=options.drift or 0.0,
        latency=options.latency,
        move_price=options.move_price,
    )
