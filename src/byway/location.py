"""The Python API for choosing depots, and for generating random scenarios."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from byway.api import AnyPath, Source, load
from byway.reports.pareto_front import ParetoFront
from byway.reports.saving.page_data import front_page_data
from byway.reports.saving.reported import Deferred
from byway.scenarios.build.policies import Origin
from byway.scenarios.load import scenario_of
from byway.scenarios.published.cold_chain import cold_chain
from byway.scenarios.published.depots import depots
from byway.scenarios.published.location import describe_design, design_document
from byway.scenarios.saving import new_scenario_file, scenario_text
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.location import GenerateOptions, LocateOptions
from byway.sim.published.location.problem import build_location_problem, traffic_of
from byway.solvers.budget import Budget
from byway.solvers.published.location.search import find_front
from byway.support.errors import located
from byway.support.extras import require_extra
from byway.support.files import write_files


def locate(
    scenario: Source,
    *,
    method: str = "nsga2",
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    designs: int = 20,
    risk_weight: float = 1.0,
) -> ParetoFront:
    """Choose depots, their factories and routes; return the front of cost against service time.

    `method` is `nsga2`, `mopso` or `milp`. `designs` is the most that are kept.
    """
    options = validate_arguments(
        LocateOptions,
        method=method,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
        designs=designs,
        risk_weight=risk_weight,
    )
    if options.method == "nsga2":
        require_extra("pymoo", "locate", "the method nsga2")
    scenario = load(scenario)
    model, budget = scenario.model, Budget(options.iterations, options.time_limit)
    with located(scenario.given_as or scenario.name):
        problem = build_location_problem(model, options.risk_weight)
        rng = np.random.default_rng(options.seed)
        found = find_front(problem, options.method, options.designs, budget, rng)
    described = [
        {"design": number, **describe_design(problem, point)}
        for number, point in enumerate(found.points, 1)
    ]
    traffic = traffic_of(model)
    summary = {
        "scenario": scenario.name,
        **options.model_dump(include={"method", "seed", "risk_weight"}),
        "seconds": round(found.seconds, 4),
        "tasks": len(model.tasks),
        "traffic": [{"factor": f, "probability": round(p, 9)} for f, p in traffic.items()],
        "front_size": found.front_size,
        "whole": found.is_whole and found.front_size == len(described),
        "designs": described,
    }
    return ParetoFront(
        summary,
        _inputs=scenario.files,
        _scenario_of=partial(_design_scenario, scenario),
        _text_of=partial(_design_text, scenario),
        _page_data=Deferred(partial(front_page_data, model, described)),
    )


def generate(
    kind: str,
    *,
    tasks: int = 30,
    seed: int = 0,
    clusters: int | None = None,
    cabins: Sequence[int] | None = None,
    out: AnyPath | None = None,
) -> Scenario:
    """Return a random `cold-chain` or `depots` scenario. `out` is its file.

    For a cold chain, `cabins` says how many each vehicle takes.
    """
    given = {"clusters": clusters, "cabins": None if cabins is None else list(cabins)}
    options = validate_arguments(GenerateOptions, kind=kind, tasks=tasks, seed=seed, **given)
    target = None if out is None else new_scenario_file(Path(out))
    rng = np.random.default_rng(options.seed)
    if options.kind == "depots":
        document = depots(options.tasks, rng)
    else:
        document = cold_chain(options.tasks, options.clusters or 4, options.cabins, rng)
    if target:
        heading = f"A random {kind} scenario with {tasks} tasks, from seed {seed}."
        text = scenario_text(document, Path(), Path(), heading)
        write_files(target.parent, {target.name: text}, ())
    return scenario_of(target.stem if target else kind, document, Origin(trusted=False))


def _design_scenario(scenario: Scenario, design: Mapping[str, Any]) -> Scenario:
    name = f"design-{design['design']}"
    return scenario_of(name, design_document(scenario, design), scenario.origin)


def _design_text(scenario: Scenario, design: Mapping[str, Any], folder: Path) -> str:
    heading = (
        f"Design {design['design']} of a front. An undisturbed day costs {design['cost']:.10g}: "
        "run it with --set rules.chance=false."
    )
    return scenario_text(design_document(scenario, design), scenario.origin.folder, folder, heading)
