"""The Python API for studies of many days: `compare` and `stress`."""

import json
import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from byway.api import AnyPath, Source, load
from byway.reports.saving.page_data import day_page_data, units_of
from byway.reports.saving.reported import Deferred
from byway.reports.studies.comparison import Case, Comparison, comparison_of
from byway.reports.studies.fmea import risk_table
from byway.reports.studies.stress_test import StressTest, contingency_findings, sweep_findings
from byway.scenarios.saving import scenario_text
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.studies import StressOptions, StudyOptions
from byway.scenarios.studies.compare import compare_policies
from byway.scenarios.studies.contingencies import StressRun, each_road, each_vehicle, severity
from byway.scenarios.studies.hazard_levels import assess_hazards, expected_events, sweep
from byway.scenarios.studies.study import RunOptions, open_study
from byway.scenarios.studies.worst_case import WorstCaseSearch, document_with_events
from byway.support.errors import InputError
from byway.support.files import write_files
from byway.support.limits import MOST_CASES, MOST_RUNS

USUAL_RUNS = 50
WORST_CASE_FILE = "worst-case.toml"
_STRESS_DEFAULTS: dict[str, dict[str, Any]] = {
    "sweep": {"runs": 30, "target": 0.99},
    "each-road": {},
    "each-vehicle": {},
    "worst-case": {"runs": 300, "events": 2, "duration": None},
}


def compare(
    scenarios: Source | Sequence[Source],
    policies: Sequence[str] = ("stick", "rr1", "reoptimize"),
    *,
    runs: int = USUAL_RUNS,
    seed: int = 0,
    vary: Mapping[str, Sequence[Any]] | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    out: AnyPath | None = None,
    allow_code: bool = False,
) -> Comparison:
    """Run each policy on the same random days. The first policy is the baseline.

    `vary` maps a scenario's keys to the values to try. With `out`, the study can be resumed.
    """
    options = validate_arguments(StudyOptions, runs=runs, seed=seed, jobs=jobs, cluster=cluster)
    policies, runs = _listed(policies), options.runs or USUAL_RUNS
    vary = {key: _listed(values) for key, values in (vary or {}).items()}
    is_one = isinstance(scenarios, str | os.PathLike | Mapping | Scenario)
    sources: Any = [scenarios] if is_one else scenarios
    count = len(sources) * prod(map(len, vary.values()))
    if not 0 < count <= MOST_CASES or not 0 < count * len(policies) * runs <= MOST_RUNS:
        limits = f"1 to {MOST_CASES} cases and at most {MOST_RUNS} days"
        raise InputError(f"a study needs a policy, {limits}")
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    loaded: list[Scenario] = []
    cases: list[Case] = []
    for number, source in enumerate(sources, 1):
        taken = {case.scenario for case in cases}
        for settings in grid:
            loaded.append(scenario := load(source, overrides=settings, allow_code=allow_code))
            for policy in policies:
                scenario.policy(policy)
            name = f"{scenario.name}#{number}" if scenario.name in taken else scenario.name
            cases.append(_case(scenario, settings, name))
    about = {"policies": policies, "seed": options.seed, "vary": vary, "runs": runs}
    with open_study(loaded, {"command": "compare", **about}, _run_options(options, out)) as study:
        rows = compare_policies(study, policies, runs, options.seed)
        result = comparison_of(rows, cases, policies, list(study.failures.values()))
        if out is not None:
            write_files(Path(out), result.files(), ())
    return result


def stress(
    scenario: Source,
    mode: str,
    *,
    policy: str = "reoptimize",
    runs: int | None = None,
    seed: int = 0,
    target: float | None = None,
    events: int | None = None,
    duration: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    out: AnyPath | None = None,
) -> StressTest:
    """Find what would break a plan: `sweep`, `each-road`, `each-vehicle` or `worst-case`."""
    given = {"runs": runs, "target": target, "events": events, "duration": duration}
    options = validate_arguments(
        StressOptions, mode=mode, seed=seed, jobs=jobs, cluster=cluster, **given
    )
    chosen = options.model_dump(include=set(given), exclude_none=True)
    if spare := [key for key in chosen if key not in _STRESS_DEFAULTS[mode]]:
        raise InputError(f"{spare[0]}: is not an option of {mode}")
    scenario, chosen = load(scenario), _STRESS_DEFAULTS[mode] | chosen
    scenario.policy(policy, closes_roads=mode in ("each-road", "worst-case"))
    if mode == "sweep" and not scenario.model.hazards:
        cause = "has no [[hazards]] with a rate, so there is nothing to sweep"
        raise InputError(f"{scenario.name}: {cause}")
    about = {"mode": mode, "policy": policy, "seed": options.seed, **chosen}
    run_options = _run_options(options, out)
    with open_study([scenario], {"command": "stress", **about}, run_options) as study:
        stress_run = StressRun(study, policy, options.seed)
        found = _find(stress_run, mode, chosen)
        saved = {}
        if out is not None and mode == "worst-case":
            saved[WORST_CASE_FILE] = _worst_case_text(scenario, found["findings"], Path(out))
            again = ["byway", "run", str(Path(out, WORST_CASE_FILE)), "--policy", policy]
            found["command"] = shlex.join([*again, "--seed", str(options.seed)])
        about = {"scenario": scenario.name, "clock": scenario.model.clock, **about}
        page_data = Deferred(partial(_stress_page_data, stress_run, found))
        result = StressTest.of(about, found, list(study.failures.values()), page_data)
        if out is not None:
            write_files(Path(out), result.files() | saved, ())
    return result


def _find(stress_run: StressRun, mode: str, chosen: Mapping[str, Any]) -> dict[str, Any]:
    if mode == "sweep":
        days = sweep(stress_run, chosen["runs"], chosen["target"])
        counts = {level: expected_events(stress_run, level) for level in days}
        found = sweep_findings(days, counts, chosen["target"])
        return found | {"risks": risk_table(assess_hazards(stress_run, chosen["runs"]))}
    if mode == "worst-case":
        search = WorstCaseSearch(stress_run, chosen["events"], chosen["duration"])
        findings = search.search(chosen["runs"])
    else:
        findings = (each_road if mode == "each-road" else each_vehicle)(stress_run)
    return contingency_findings(findings, stress_run.baseline_day(), stress_run.model)


def _stress_page_data(stress_run: StressRun, found: Mapping[str, Any]) -> dict[str, Any]:
    """Return the units and, except in a sweep, the map and the trace of a harmful worst day."""
    if (baseline := found.get("calm")) is None:
        return {"units": units_of(stress_run.model)}
    model = stress_run.trial(()).variation.applied_to(stress_run.model)
    severe = [each for each in found["findings"] if severity(each) > (baseline["unserved"], 0)]
    trace = stress_run.trace_of(severe[0]) if severe else []
    roads = [finding["road"] for finding in severe if "road" in finding]
    return day_page_data(model, trace, *roads) | ({"trace": trace} if trace else {})


def _worst_case_text(scenario: Scenario, findings: Sequence[Mapping[str, Any]], out: Path) -> str:
    document = document_with_events(scenario, findings[0]["events"] if findings else [])
    heading = "A stress test's worst case: its scenario with no hazards, and some events added."
    return scenario_text(document, scenario.origin.folder, out, heading)


def _case(scenario: Scenario, settings: Mapping[str, Any], name: str) -> Case:
    source = scenario.given_as or "SCENARIO"
    words = ["byway", "run", f"./{source}" if source.startswith("-") else source]
    for key, value in scenario.overrides.items():
        words += ["--set", f"{key}={json.dumps(value, default=str)}"]
    command = shlex.join(words + ["--allow-code"] * scenario.origin.trusted)
    return Case(name, settings, command, scenario.model.is_random, units_of(scenario.model))


def _listed(values: Any) -> list[Any]:
    """Return one value or many as a list, with NumPy's numbers as Python's."""
    is_many = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    return [v.tolist() if hasattr(v, "tolist") else v for v in (values if is_many else [values])]


def _run_options(options: StudyOptions, out: AnyPath | None) -> RunOptions:
    return RunOptions(options.jobs, options.cluster, None if out is None else Path(out))
