"""Policies and solvers, from text such as ``reoptimize:solver=abc,iterations=500``."""

import re
import reprlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from byway.scenarios.build.own_policies import (
    PolicyCode,
    installed_policies,
    is_policy_object,
    name_of,
)
from byway.scenarios.schema.base import validate
from byway.scenarios.schema.policies import (
    InitialPlanOptions,
    LookaheadOptions,
    ReoptimizeOptions,
    SolverOptions,
)
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.policies.policy import Policy
from byway.sim.policies.registry import POLICIES
from byway.solvers.budget import Budget
from byway.solvers.options import options_of
from byway.solvers.protocol import require_features
from byway.solvers.registry import DEFAULT_SOLVER, Request, check_request, make_solver
from byway.support.errors import InputError, located, unknown

Options = Mapping[str, Any]
_TABLES: dict[str, type[SolverOptions]] = {
    "reoptimize": ReoptimizeOptions,
    "lookahead": LookaheadOptions,
}


@dataclass(frozen=True)
class Origin:
    """Where some options were written, which decides whether they may name code to run."""

    folder: Path = Path()
    trusted: bool = True


@dataclass(frozen=True)
class SolverChoice:
    """Checked solver options. No code of the user's is imported or run until `build`."""

    options: SolverOptions
    request: Request
    trusted: bool

    @classmethod
    def of(cls, table: type[SolverOptions], given: Options, origin: Origin) -> "SolverChoice":
        """Return the checked choice. A key that is not one of the table's goes to the solver."""
        keys = ("solver", *table.model_fields)
        options = validate(table, {key: given[key] for key in given if key in keys[1:]})
        solver = given.get("solver", DEFAULT_SOLVER)
        for_solver: dict[str, Any] = {}
        if isinstance(solver, str):
            solver, for_solver = parse_options(solver)
        elif isinstance(solver, int | float | list | dict):
            raise InputError(f"solver: must be a name, not {solver!r}")
        if misplaced := [key for key in for_solver if key in keys]:
            flag = misplaced[0].replace("_", "-")
            raise InputError(f"solver {solver}: {misplaced[0]!r} goes beside it, as --{flag} does")
        for_solver |= {key: given[key] for key in given if key not in keys}
        request = Request(solver, for_solver, origin.folder, keys)
        check_request(request)
        return cls(options, request, origin.trusted)

    def inside(self, wrapper: str | None) -> "SolverChoice":
        """Return the choice with its solver inside `wrapper`, if there is one."""
        return replace(self, request=self.request.inside(wrapper)) if wrapper else self

    def build(self, features: frozenset[str] = frozenset()) -> SolverConfig:
        if not self.trusted and not self.request.is_built_in:
            raise InputError(
                f"solver {self.request.solver!r} would run code that the scenario names; "
                "if you trust it, allow that with --allow-code"
            )
        budget = Budget(self.options.iterations, self.options.time_limit)
        solver = make_solver(self.request)
        require_features(solver, features)
        return SolverConfig(solver, budget)


def choose_initial_solver(given: Options, origin: Origin) -> SolverChoice:
    return SolverChoice.of(InitialPlanOptions, given, origin)


def check_named_policies(named: Mapping[str, Options], origin: Origin) -> None:
    for name, table in named.items():
        with located(f"policies.{name}"):
            if name in POLICIES or ":" in name:
                raise InputError("a name may not be that of a built-in policy, or hold a colon")
            if table.get("base") == "hindsight":
                raise InputError(
                    "hindsight keeps its own name, so that results label it a reference"
                )
            _choose(table, origin)


def named_solvers(named: Mapping[str, Options], origin: Origin) -> list[SolverChoice]:
    return [choice for table in named.values() if (choice := _choose(table, origin)[1])]


def named_code(named: Mapping[str, Options]) -> list[str]:
    """Return the policies of the user's own on which named ones are based."""
    return [base for table in named.values() if (base := _base_of(table)) not in POLICIES]


def own_policy(given: Any, named: Mapping[str, Options], origin: Origin) -> PolicyCode | None:
    """Return the user's code that a text or an object stands for; None for a built-in policy."""
    if not isinstance(given, str):
        if is_policy_object(given):
            return PolicyCode(name_of(given), given)
        raise InputError(
            f"policy: must be text that names one of {', '.join((*POLICIES, *named))}, with any "
            "options after a colon, as in 'reoptimize:iterations=500'; or a function, or an "
            f"object or class with a method named decide; not {reprlib.repr(given)}"
        )
    first = given.partition(":")[0].strip()
    if first in POLICIES or (first in named and _base_of(named[first]) in POLICIES):
        return None
    name, options = parse_options(given, first_colon=first in named)
    if name not in named:
        _check_base("policy", name, named)
    with located(f"policy {name}"):
        if name not in named:
            return PolicyCode.named(name, options, Path())
        base = _base_of(named[name])
        if not origin.trusted:
            raise InputError(
                f"{base!r} would run code that the scenario names; "
                "if you trust it, allow that with --allow-code"
            )
        own = {key: value for key, value in named[name].items() if key != "base"}
        return replace(PolicyCode.named(base, own | options, origin.folder), name=name)


def built_in_policy(
    named: Mapping[str, Options], origin: Origin, solver: Any, text: Any, features: frozenset[str]
) -> Policy:
    """Return a policy for `View.solve`. `solver` is for those that take one."""
    known = {name: table for name, table in named.items() if _base_of(table) in POLICIES}
    if not isinstance(text, str):
        raise InputError(f"policy: must name a built-in policy, not {reprlib.repr(text)}")
    name = text.partition(":")[0].strip()
    if name == "hindsight":
        raise InputError("policy: hindsight plans a whole day at once, and a view has no future")
    base = _base_of(known[name]) if name in known else name
    takes_solver = base in POLICIES and options_of(POLICIES[base])
    return build_policy(text, known, origin, features, solver if takes_solver else None)


def build_policy(
    text: str, named: Mapping[str, Options], origin: Origin, features: frozenset[str], solver: Any
) -> Policy:
    """Return the policy that `text` names, with `solver` in place of its own if one is given.

    `origin` is that of the named policies.
    """
    name, options = parse_options(text, first_colon=True)
    if name not in (*POLICIES, *named):
        raise unknown("policy", name, (*POLICIES, *named))
    with located(f"policy {name}"):
        if "base" in options:
            raise InputError("'base' belongs in a scenario's [policies]")
        if solver is not None:
            options["solver"] = solver
        table = named.get(name, {"base": name})
        # A file that says nothing of the solver has no say in what is run.
        if table.keys() <= {
            "base",
            *ReoptimizeOptions.model_fields,
            *LookaheadOptions.model_fields,
        }:
            origin = Origin()
        elif solver is not None and not isinstance(solver, str):
            origin = replace(origin, trusted=True)
        base, choice = _choose({**table, **options}, origin)
        if choice is None:
            return POLICIES[base]()
        config = choice.build(features)
        require_features(config.solver, choice.options.features)
        return POLICIES[base](config, **choice.options.policy_arguments)


def parse_options(text: str, *, first_colon: bool = False) -> tuple[str, dict[str, Any]]:
    """Split ``name:key=value,key=value``. A solver's name may itself be ``module:name``."""
    colon = re.search(":" if first_colon else r":(?=\s*\w+\s*=)", text)
    name, rest = (text[: colon.start()], text[colon.end() :]) if colon else (text, "")
    options: dict[str, Any] = {}
    # Only a comma before another key ends a value, so a command may hold commas.
    for pair in filter(str.strip, re.split(r",(?=\s*\w+\s*=|\s*$)", rest)):
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"{text}: write options as {name}:key=value,key=value")
        if key in options:
            raise InputError(f"{text}: duplicate option {key!r}")
        options[key] = _typed(value)
    return name.strip(), options


def _typed(text: str) -> Any:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"true": True, "false": False}.get(text, text)


def _base_of(table: Options) -> str:
    return str(table.get("base", "reoptimize"))


def _check_base(kind: str, name: str, named: Iterable[str] = ()) -> None:
    """Refuse a name that is not a built-in policy's, unless it may be that of the user's code."""
    if name.endswith(".py"):
        raise InputError(f"{kind} {name}: say which name in the file, as in {name}:MyPolicy")
    if ":" not in name and name not in (installed := installed_policies()):
        raise unknown(kind, name, (*POLICIES, *named, *installed))


def _choose(given: Options, origin: Origin) -> tuple[str, SolverChoice | None]:
    options = dict(given)
    base = str(options.pop("base", "reoptimize"))
    if base not in POLICIES:
        _check_base("base policy", base)
        return base, None
    if options_of(POLICIES[base]):
        table = _TABLES.get(base, SolverOptions)
        return base, SolverChoice.of(table, options, origin)
    if options:
        raise InputError(f"{base} takes no options, but was given {next(iter(options))!r}")
    return base, None
