"""Policies and solvers, from text such as ``reoptimize:solver=abc,iterations=500``."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from byway.scenarios.schema.base import validate
from byway.scenarios.schema.policies import MorningOptions, ReoptimizeOptions, SolverOptions
from byway.sim.planning.solver_runner import SolverConfig
from byway.sim.policies.policy import Policy
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.policies.return_first import ReturnFirst
from byway.sim.policies.rr1 import RR1
from byway.sim.policies.stick import Stick
from byway.solvers.budget import Budget
from byway.solvers.details import MOVE_PRICE
from byway.solvers.protocol import require_features
from byway.solvers.published.fuzzy.solver import Fuzzy
from byway.solvers.registry import DEFAULT_SOLVER, Request, check_request, make_solver
from byway.support.errors import InputError, located, unknown

POLICIES = ("stick", "rr1", "return-first", "reoptimize")
_OPTIONS = {"return-first": SolverOptions, "reoptimize": ReoptimizeOptions}

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Origin:
    """Where some options were written, which decides whether they may name code to run."""

    folder: Path = Path()
    trusted: bool = True


@dataclass(frozen=True)
class SolverChoice:
    """Checked options, with the solver still to be made: until then nobody's code is run."""

    options: SolverOptions
    request: Request
    trusted: bool

    @classmethod
    def of(cls, table: type[SolverOptions], given: Options, origin: Origin) -> "SolverChoice":
        """Whatever is not one of the table's keys is for the solver."""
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

    def inside_fuzzy(self) -> "SolverChoice":
        request = self.request
        if request.solver == Fuzzy.name:
            return self
        is_usual = request.solver == DEFAULT_SOLVER and not request.options
        options = {} if is_usual else {"inner": request.solver, **request.options}
        return replace(self, request=replace(request, solver=Fuzzy.name, options=options))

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


def choose_morning(given: Options, origin: Origin) -> SolverChoice:
    return SolverChoice.of(MorningOptions, given, origin)


def check_named_policies(named: Mapping[str, Options], origin: Origin) -> None:
    for name, table in named.items():
        with located(f"policies.{name}"):
            if name in POLICIES or ":" in name:
                raise InputError("a name may not be that of a built-in policy, or hold a colon")
            _choose(table, origin)


def named_solvers(named: Mapping[str, Options], origin: Origin) -> list[SolverChoice]:
    return [choice for table in named.values() if (choice := _choose(table, origin)[1])]


def build_policy(
    text: str, named: Mapping[str, Options], origin: Origin, features: frozenset[str], solver: Any
) -> Policy:
    """`origin` is that of the named policies. `solver`, if given, replaces the policy's own."""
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
        if table.keys() <= {"base", *ReoptimizeOptions.model_fields}:
            origin = Origin()
        elif solver is not None and not isinstance(solver, str):
            origin = replace(origin, trusted=True)
        return _build(*_choose({**table, **options}, origin), features)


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


def _choose(given: Options, origin: Origin) -> tuple[str, SolverChoice | None]:
    options = dict(given)
    base = str(options.pop("base", "reoptimize"))
    if base not in POLICIES:
        raise unknown("base policy", base, POLICIES)
    if base in _OPTIONS:
        return base, SolverChoice.of(_OPTIONS[base], options, origin)
    if options:
        raise InputError(f"{base} takes no options, but was given {next(iter(options))!r}")
    return base, None


def _build(base: str, choice: SolverChoice | None, features: frozenset[str]) -> Policy:
    if choice is None:
        return Stick() if base == "stick" else RR1()
    how, options = choice.build(features), choice.options
    if not isinstance(options, ReoptimizeOptions):
        return ReturnFirst(how)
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
