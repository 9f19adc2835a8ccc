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
from byway.reports.policy_summaries import reference_fields
from byway.reports.saving.page_data import day_page_data, units_of
from byway.reports.saving.reported import Deferred
from byway.reports.studies.cases import Case
from byway.reports.studies.comparison import Comparison, comparison_of
from byway.reports.studies.contingencies import contingency_findings, is_harmful
from byway.reports.studies.fmea import risk_table
from byway.reports.studies.stress_test import StressTest
from byway.reports.studies.sweep import sweep_findings
from byway.scenarios.saving import scenario_text
from byway.scenarios.scenario import Scenario
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.studies import CompareOptions, StressOptions, StudyOptions
from byway.scenarios.studies.compare import compare_policies
from byway.scenarios.studies.contingencies import ONE_AT_A_TIME, StressRun
from byway.scenarios.studies.hazard_levels import assess_hazards, expected_events, sweep
from byway.scenarios.studies.morning_plans import USUAL_PLANS, plans_differ
from byway.scenarios.studies.store import stored_plans
from byway.scenarios.studies.study import RunOptions, open_study
from byway.scenarios.studies.worst_case import WorstCaseSearch, document_with_events
from byway.support.errors import InputError
from byway.support.files import write_files
from byway.support.limits import MOST_CASES, MOST_RUNS

USUAL_RUNS = 50
WORST_CASE_FILE = "worst-case.toml"
_STRESS_DEFAULTS: dict[str, dict[str, Any]] = {
    "sweep": {"runs": 30, "target": 0.99},
    "worst-case": {"runs": 300, "events": 2, "duration": None},
    "each-facility": {"duration": None},
}


def compare(
    scenarios: Source | Sequence[Source],
    policies: Sequence[Any] = ("stick", "rr1", "reoptimize"),
    *,
    runs: int = USUAL_RUNS,
    seed: int = 0,
    vary: Mapping[str, Sequence[Any]] | None = None,
    plans: int | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    out: AnyPath | None = None,
    allow_code: bool = False,
) -> Comparison:
    """Run each policy on the same random days. The first policy is the baseline.

    `vary` maps a scenario's keys to the values to try. `plans` is how many morning plans each case
    is tried with: by default 20 if the cases' plans differ. With `out`, the study can be resumed.
    """
    options = validate_arguments(
        CompareOptions, runs=runs, seed=seed, plans=plans, jobs=jobs, cluster=cluster
    )
    given, runs = _listed(policies), options.runs or USUAL_RUNS
    vary = {key: _listed(values) for key, values in (vary or {}).items()}
    is_one = isinstance(scenarios, str | os.PathLike | Mapping | Scenario)
    sources: Any = [scenarios] if is_one else scenarios
    count = len(sources) * prod(map(len, vary.values()))
    if not 0 < count <= MOST_CASES or not 0 < count * len(given) * runs <= MOST_RUNS:
        asked = f"cases ({count:,}) times policies ({len(given)}) times runs ({runs:,})"
        limits = f"1 to {MOST_RUNS:,} days, and at most {MOST_CASES:,} cases"
        raise InputError(f"{asked}: a comparison needs {limits}")
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    loaded: list[Scenario] = []
    cases: list[Case] = []
    for number, source in enumerate(sources, 1):
        taken = {case.scenario for case in cases}
        for settings in grid:
            scenario = load(source, overrides=settings, allow_code=allow_code)
            scenario, policies = scenario.with_policies(given)
            loaded.append(scenario)
            for policy in policies:
                scenario.policy(policy)
            name = f"{scenario.name}#{number}" if scenario.name in taken else scenario.name
            cases.append(_case(scenario, settings, name))
    about = {"policies": policies, "seed": options.seed, "vary": vary, "runs": runs}
    run_options, differ = _run_options(options, out), plans_differ(loaded)
    plans = options.plans or (stored_plans(run_options.out) if run_options.out else None)
    if plans is None:  # to vary the seed is to ask about those very plans
        plans = USUAL_PLANS if differ and "morning.seed" not in vary else 1
    about |= {"plans": plans} if plans > 1 else {}
    with open_study(loaded, {"command": "compare", **about}, run_options) as study:
        rows = compare_policies(study, policies, runs, options.seed, plans)
        notes = {"plans_differ": differ, "failures": list(study.failures.values())}
        result = comparison_of(rows, cases, policies, notes | {"moved": _moved(loaded)})
        if out is not None:
            write_files(Path(out), result.files(), ())
    return result


def stress(
    scenario: Source,
    mode: str,
    *,
    policy: Any = "reoptimize",
    runs: int | None = None,
    seed: int = 0,
    target: float | None = None,
    events: int | None = None,
    duration: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    out: AnyPath | None = None,
) -> StressTest:
    """Find what would break a plan.

    `mode` is `sweep`, `each-road`, `each-vehicle`, `each-facility` or `worst-case`.
    """
    given = {"runs": runs, "target": target, "events": events, "duration": duration}
    options = validate_arguments(
        StressOptions, mode=mode, seed=seed, jobs=jobs, cluster=cluster, **given
    )
    chosen = options.model_dump(include=set(given), exclude_none=True)
    defaults = _STRESS_DEFAULTS.get(mode, {})
    if spare := [key for key in chosen if key not in defaults]:
        modes = " and ".join(name for name, keys in _STRESS_DEFAULTS.items() if spare[0] in keys)
        raise InputError(f"{spare[0]}: is not an option of {mode}, only of {modes}")
    (scenario, [policy]), chosen = load(scenario).with_policies([policy]), defaults | chosen
    scenario.policy(policy, closes_roads=mode in ("each-road", "worst-case"))
    if mode == "sweep" and not scenario.model.hazards:
        cause = "has no [[hazards]] with a rate, so there is nothing to sweep; try --mode each-road"
        raise InputError(f"{scenario.name}: {cause}")
    if mode == "each-facility" and not scenario.model.facilities:
        cause = "has no [[facilities]], so there is nothing to close; try --mode each-road"
        raise InputError(f"{scenario.name}: {cause}")
    about = {"mode": mode, "policy": policy, "seed": options.seed, **chosen}
    run_options = _run_options(options, out)
    with open_study([scenario], {"command": "stress", **about}, run_options) as study:
        stress_run = StressRun(study, policy, options.seed, chosen.get("duration"))
        found = _find(stress_run, mode, chosen)
        saved = {}
        if out is not None and mode == "worst-case":
            saved[WORST_CASE_FILE] = _worst_case_text(scenario, found["findings"], Path(out))
            again = ["byway", "run", str(Path(out, WORST_CASE_FILE)), "--policy", policy]
            found["command"] = shlex.join([*again, "--seed", str(options.seed)])
        about = {"scenario": scenario.name, "clock": scenario.model.clock, **about}
        about |= {"cost_unit": units_of(scenario.model)["cost"], "moved": _moved([scenario])}
        about |= reference_fields(policy)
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
        search = WorstCaseSearch(stress_run, chosen["events"])
        findings = search.search(chosen["runs"])
    else:
        findings = ONE_AT_A_TIME[mode](stress_run)
    model = stress_run.model
    return contingency_findings(findings, stress_run.baseline_day(), model, units_of(model))


def _stress_page_data(stress_run: StressRun, found: Mapping[str, Any]) -> dict[str, Any]:
    """Return the units and, except in a sweep, the map and the trace of a harmful worst day."""
    if (baseline := found.get("calm")) is None:
        return {"units": units_of(stress_run.model)}
    model = stress_run.trial(()).variation.applied_to(stress_run.model)
    severe = [each for each in found["findings"] if is_harmful(each, baseline)]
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
    model = scenario.model
    return Case(name, settings, command, model.is_random, units_of(model), frozenset(model.tasks))


def _moved(scenarios: Iterable[Scenario]) -> list[dict[str, Any]]:
    places = dict.fromkeys(place for scenario in scenarios for place in scenario.moved)
    return [place._asdict() for place in places]


def _listed(values: Any) -> list[Any]:
    """Return one value or many as a list, with NumPy's numbers as Python's."""
    is_many = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    return [v.tolist() if hasattr(v, "tolist") else v for v in (values if is_many else [values])]


def _run_options(options: StudyOptions, out: AnyPath | None) -> RunOptions:
    return RunOptions(options.jobs, options.cluster, None if out is None else Path(out))
