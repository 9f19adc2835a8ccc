"""The functions behind the commands."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from byway.events.trace import read_trace
from byway.reports.day import Day
from byway.reports.solution import Solution, describe_plan
from byway.reports.summary import summarise
from byway.reports.verdict import Verdict
from byway.scenarios.build.policies import build_solving
from byway.scenarios.load import load_scenario
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate
from byway.scenarios.schema.policies import MorningTable
from byway.sim.audit.audit import audit
from byway.sim.engine.day import play_day
from byway.sim.planning.desk import Desk, InstanceHook
from byway.sim.planning.morning import dawn, solve_morning

Source = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def load(source: Source) -> Scenario:
    """Read and check a scenario file, a benchmark file, a bundled example or a dictionary."""
    return source if isinstance(source, Scenario) else load_scenario(source)


def run(
    scenario: Source,
    *,
    policy: str = "reoptimize",
    seed: int = 0,
    on_instance: InstanceHook | None = None,
) -> Day:
    """Simulate and audit one day.

    `seed` draws the hazards. `on_instance(time, instance, warm_start)` is called with each
    virtual-task instance, just before it is solved.
    """
    scenario = load(scenario)
    reaction = scenario.policy(policy)
    desk = Desk(_solver_options(seed=seed).seed, on_instance)
    trace = play_day(scenario.model, scenario.morning, reaction, desk)
    summary = {
        "scenario": scenario.name,
        "policy": policy,
        **summarise(trace),
        "solver_seconds": round(desk.seconds, 4),
        "morning_seconds": round(scenario.morning.solver_seconds, 4),
        "problems": audit(scenario.model, trace),
    }
    return Day(summary, trace, scenario.files)


def solve(
    scenario: Source,
    *,
    solver: str | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Solution:
    """Plan the morning's tasks. The scenario's own plan, events and hazards are left aside."""
    scenario = load(scenario)
    options = _solver_options(
        solver=solver, iterations=iterations, time_limit=time_limit, seed=seed
    )
    plan = solve_morning(scenario.model, build_solving(options), options.seed)
    about = {"scenario": scenario.name, "solver": options.solver, "seed": options.seed}
    return Solution({**about, **describe_plan(scenario.model, plan)})


def check(scenario: Source, *, trace: str | os.PathLike[str] | None = None) -> Verdict:
    """Check a scenario, and audit a trace file against it if one is given."""
    scenario = load(scenario)
    model = scenario.model
    problems = [] if trace is None else audit(model, read_trace(Path(trace)))
    return Verdict(
        {
            "scenario": scenario.name,
            "ok": not problems,
            "problems": problems,
            "audited": trace is not None,
            "unservable": dawn(model).obstacles,
            "nodes": len(model.network.node_ids),
            "roads": len(model.network.roads),
            "tasks": len(model.tasks),
            "vehicles": len(model.fleet.vehicles),
            "events": len(model.events),
            "hazards": len(model.hazards) + len(model.travel_times),
        }
    )


def _solver_options(**given: Any) -> MorningTable:
    """Arguments get the same checks as a file's keys. NumPy's numbers count as Python's."""
    plain = {key: v.item() if isinstance(v, np.generic) else v for key, v in given.items()}
    return validate(MorningTable, {key: value for key, value in plain.items() if value is not None})
