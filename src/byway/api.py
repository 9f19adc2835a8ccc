"""The Python API for one day or one plan, which the commands of the same names call."""

import logging
import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from byway.events.trace import Record, read_trace
from byway.reports.catalogue import Catalogue
from byway.reports.check_result import CheckResult
from byway.reports.day import Day
from byway.reports.map_rules import count_rules
from byway.reports.names import Names, Phrasing
from byway.reports.policy_summaries import reference_fields
from byway.reports.queues import with_queues
from byway.reports.saving.page_data import (
    day_page_data,
    instance_page_data,
    phrasing_of,
    plan_page_data,
    sheets_data,
)
from byway.reports.saving.reported import Deferred
from byway.reports.solution import (
    Solution,
    describe_fuzzy_result,
    describe_routes,
    describe_solved,
    with_driven_costs,
    with_halts,
)
from byway.scenarios.build.policies import Origin, choose_initial_solver
from byway.scenarios.injection import with_events
from byway.scenarios.instance_set import InstanceSet
from byway.scenarios.load import load_scenario, load_to_solve, with_overrides
from byway.scenarios.saving import new_scenario_file
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.policies import InitialPlanOptions
from byway.scenarios.solve import solve_initial
from byway.scenarios.template import start_scenario
from byway.sim.audit.audit import audit
from byway.sim.engine.simulation import Engine
from byway.sim.overtime import overtime
from byway.sim.planning.initial_plan import solve_instance
from byway.sim.planning.solver_runner import InstanceHook, SolverConfig
from byway.sim.snapshot import Snapshot
from byway.sim.summary import overlap, summarise
from byway.solvers.catalogue import describe_solvers
from byway.solvers.evaluate import evaluate
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan
from byway.solvers.published.fuzzy.solver import Fuzzy
from byway.solvers.splitting import whole_id
from byway.support.errors import InputError, located
from byway.support.files import write_files

AnyPath = str | os.PathLike[str]
Source = Scenario | AnyPath | Mapping[str, Any]


def load(
    source: Source, *, overrides: Mapping[str, Any] | None = None, allow_code: bool = False
) -> Scenario:
    """Read and check a scenario file, a benchmark file, a bundled example or a dictionary.

    `overrides` changes its keys, as in ``{"fleet.count": 4}``.
    Only with `allow_code` may the scenario itself name a solver or policy that is not built in.
    """
    if isinstance(source, Scenario):
        return with_overrides(source, overrides) if overrides else source
    return load_scenario(source, overrides or {}, allow_code)


def new(map_file: AnyPath, *, stops: AnyPath | None = None, out: AnyPath | None = None) -> Scenario:
    """Return a scenario for a map: deliveries to `stops`, or else gritting. `out` is its file."""
    target = None if out is None else new_scenario_file(Path(out))
    stops_path = None if stops is None else Path(stops)
    text, scenario = start_scenario(Path(map_file), stops_path, target.parent if target else Path())
    if target:
        write_files(target.parent, {target.name: text}, scenario.files)
    return scenario


def run(
    scenario: Source,
    *,
    policy: Any = "reoptimize",
    seed: int = 0,
    solver: Any = None,
    strict: bool = False,
    save_instances: AnyPath | None = None,
    on_instance: InstanceHook | None = None,
) -> Day:
    """Simulate and audit one day.

    `seed` draws the hazards. `policy` and `solver` are names or Python objects; `solver` replaces
    the policy's own. With `strict`, a failure of either raises SolverError or PolicyError.
    `on_instance(time, instance, warm_start)` is called just before each instance is solved.
    """
    scenario, [policy] = load(scenario).with_policies([policy])
    built_policy = scenario.policy(policy, solver)
    seed = validate_arguments(InitialPlanOptions, seed=seed).seed
    saved = None
    if save_instances is not None:
        saved = InstanceSet(Path(save_instances), scenario.name, seed, scenario.files)

    def record_instance(time: float, instance: Instance, warm_start: Plan | None) -> None:
        if saved:
            saved.save(time, instance, warm_start)
        if on_instance:
            on_instance(time, instance, warm_start)

    plan = scenario.initial_plan
    day = Engine(scenario.model, plan, built_policy, seed, record_instance, strict)
    trace = day.run()
    if saved:
        saved.drop_leftovers()
        if not saved.saved:
            logging.getLogger("byway").warning("no instances to save: this day called no solver")
    return audited_day(scenario, policy, trace, day.runner.seconds)


def audited_day(scenario: Scenario, policy: str, trace: list[Record], solver_seconds: float) -> Day:
    """Return a finished day's result."""
    plan, injected = scenario.initial_plan, trace[0].get("injected")
    calls = ((record["task"], record["vehicle"]) for record in trace if record["type"] == "serve")
    summary = {
        "scenario": scenario.name,
        "policy": policy,
        **reference_fields(policy),
        **summarise(trace),
        **({"injected": injected} if injected else {}),
        **({"overtime": late} if (late := overtime(scenario.model.fleet, trace)) else {}),
        "overlap": overlap(calls, plan.neighbours),
        "solver_seconds": round(solver_seconds, 4),
        "morning_seconds": round(plan.solver_seconds, 4),
        "problems": audit(scenario.model, trace),
        "moved": _moved(scenario),
    }
    phrasing = phrasing_of(scenario.model, trace)
    return Day(
        summary,
        trace,
        _phrasing=phrasing,
        _page_data=Deferred(partial(day_page_data, scenario.model, trace)),
        _sheets=Deferred(partial(sheets_data, scenario.model, trace, phrasing, summary)),
        _inputs=scenario.files,
    )


def solve(
    scenario: Source | Instance,
    *,
    solver: Any = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    warm_start: bool = True,
) -> Solution:
    """Solve a scenario, ignoring its plan, events and hazards; or solve an instance.

    `warm_start` says whether to begin from the plan in a saved instance.
    """
    options = validate_arguments(
        InitialPlanOptions, seed=seed, iterations=iterations, time_limit=time_limit
    )
    given, seed = {"solver": solver, **options.model_dump()}, options.seed
    choice = choose_initial_solver({k: v for k, v in given.items() if v is not None}, Origin())
    name, loaded = load_to_solve(scenario)
    planner = loaded.planner if solver is None and isinstance(loaded, Scenario) else None
    how = choice.inside(planner).build()
    about = {"scenario": name, "solver": how.solver.name, "seed": seed}
    if isinstance(loaded, Scenario):
        return _solve_scenario(loaded, how, seed, about)
    instance, start = loaded.instance, loaded.warm_start if warm_start else None
    solved = solve_instance(how, instance, seed, start)
    routes = describe_routes(instance, solved.plan)
    summary = {
        **about,
        **describe_solved(solved),
        "feasible": not solved.evaluation.left_out,
        "unserved": {
            whole_id(instance.task_ids[t]): "left_out" for t in solved.evaluation.left_out
        },
        "warm_start_cost": start and round(evaluate(instance, start).cost, 9),
        "routes": routes,
        **(describe_fuzzy_result(None) if isinstance(how.solver, Fuzzy) else {}),
    }
    return Solution(
        summary,
        _phrasing=Phrasing(),
        _page_data=Deferred(partial(instance_page_data, instance, routes)),
        _sheets=None,
        _inputs=(Path(scenario),) if isinstance(scenario, str | Path) else (),
    )


def _solve_scenario(
    scenario: Scenario, how: SolverConfig, seed: int, about: Mapping[str, Any]
) -> Solution:
    model = scenario.model
    morning = solve_initial(model, how, seed)
    routes = describe_routes(morning.instance, morning.plan)
    has_several_trips = len({route["vehicle"] for route in routes}) < len(routes)
    if has_several_trips and model.initial_features:  # plain trips share no cost
        routes = with_driven_costs(routes, morning.trace)
    queues = {}
    if model.initial_features & {"facilities", "breaks"}:
        routes = with_halts(routes, morning.trace)
        queues = with_queues(morning.calm, morning.trace, morning.left_out)
    summary = {
        **about,
        **describe_solved(morning.solved),
        "feasible": not morning.left_out,
        "unserved": morning.left_out,
        "finish_time": round(morning.finish_time, 9),
        **queues,
        "clock": model.clock,
        "customer_satisfaction": morning.satisfaction,
        "overlap": morning.overlap,
        "opening_cost": model.opening_cost,
        "moved": _moved(scenario),
        "routes": routes,
        **(describe_fuzzy_result(morning.fuzzy_result) if isinstance(how.solver, Fuzzy) else {}),
    }
    phrasing = phrasing_of(model)
    return Solution(
        summary,
        _phrasing=phrasing,
        _page_data=Deferred(lambda: plan_page_data(morning.calm, routes, morning.trace)),
        _sheets=Deferred(lambda: sheets_data(morning.calm, morning.trace, phrasing, summary)),
        _inputs=scenario.files,
    )


def report(folder: AnyPath) -> Path:
    """Rebuild a folder's report.html from the results stored there, and return its path."""
    from byway.reports.saving.rebuilding import rebuild  # Jinja2 is slow to import

    return rebuild(Path(folder))


def check(scenario: Source, *, trace: AnyPath | None = None) -> CheckResult:
    """Check a scenario, and audit a trace file against it if one is given."""
    scenario = load(scenario)
    model = scenario.model
    if not isinstance(trace, str | os.PathLike | None):
        raise InputError("trace: must be the path of a file, such as one that Day.save() writes")
    records = [] if trace is None else read_trace(Path(trace))
    with located(f"{trace}: injected"):
        injected = records[0].get("injected") if records else None
        audited = with_events(scenario, injected).model if injected else model
    problems = audit(audited, records) if records else []
    return CheckResult(
        {
            "scenario": scenario.name,
            "ok": not problems,
            "problems": problems,
            "audited": trace is not None,
            "code": scenario.code,
            "unservable": Snapshot.initial(model).unservable,
            "moved": _moved(scenario),
            "nodes": len(model.network.node_ids),
            "roads": len(model.network.roads),
            "tasks": len(model.tasks),
            "vehicles": len(model.fleet),
            "events": len(model.events),
            "hazards": len(model.hazards) + len(model.travel_times),
            **count_rules(model.network),
        },
        Names.of(model),
    )


def list_solvers() -> Catalogue:
    """Return every solver that can be named, with its options and the features that it handles."""
    return Catalogue({"solvers": describe_solvers()})


def _moved(scenario: Scenario) -> list[dict[str, Any]]:
    return [place._asdict() for place in scenario.moved]
