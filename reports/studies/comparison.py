"""The result of comparing policies."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import pandas as pd

from byway.reports.formatting import counted
from byway.reports.result import Json, Rows
from byway.reports.saving.reported import Deferred
from byway.reports.studies.aggregates import aggregate_days
from byway.reports.studies.comparison_text import comparison_lines
from byway.reports.studies.ranking import MORE_RUNS, against_first, describe_ranking, winner_of
from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES, describe, holm, paired
from byway.reports.studies.study_result import StudyResult, about_failures, csv_text

_OUTCOMES = ("served", "unserved", "refused", "cancelled", "stranded")
_COUNTS = (*_OUTCOMES, "reassigned", "replans", "solver_failures")
_FIGURES = ("cost", *_OUTCOMES, *METRICS[1:], "replans", "solver_failures")
_FIGURES_OF_TERMS = (SATISFACTION, "load_cost", "charges_kept")


@dataclass(frozen=True)
class Case:
    """One scenario at one setting of the grid."""

    scenario: str
    settings: Json
    command: str  # that runs a day of it, but for the policy and the seed
    is_random: bool
    units: Json

    @property
    def label(self) -> str:
        return " ".join((self.scenario, *(f"{k}={v}" for k, v in self.settings.items())))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(StudyResult):
    """The result of `byway.compare`: statistics for each policy and pair, and every run."""

    _command = "compare"
    runs: pd.DataFrame  # a row for each day under each policy

    def lines(self) -> Iterator[str]:
        return comparison_lines(self.summary)

    def files(self) -> dict[str, str]:
        return {**super().files(), "runs.csv": csv_text(self.runs)}


def comparison_of(
    rows: list[dict[str, Any]], cases: Sequence[Case], policies: Sequence[str], failures: Rows
) -> Comparison:
    """Return the result of a comparison's rows. The first policy is the baseline."""
    columns = ["case", "policy", "run", "seed", *_FIGURES, *_FIGURES_OF_TERMS, "error"]
    table = pd.DataFrame(rows, columns=columns)
    seed = int(table["seed"].min())
    summary: dict[str, Any] = {"runs": int(table["run"].max()) + 1, "seed": seed}
    summary |= {"cases": [], "policies": [], "differences": [], "failures": list(failures)}
    days_of_cases = [_days(table, number, policies) for number in range(len(cases))]
    summary["case_differences"] = case_pairs = _case_pairs(cases, policies, days_of_cases)
    names, verdict = list(dict.fromkeys(policies)), []
    for case, days in zip(cases, days_of_cases, strict=True):
        pairs, about = _pairs(policies, days), {"case": case.label}
        distinct = [pair for pair in pairs if pair["policy"] != pair["baseline"]] or pairs
        facts = {"scenario": case.scenario, "settings": dict(case.settings)}
        facts["clock"] = case.units["clock"]
        summary["cases"].append({**about, **facts, "winner": winner_of(names, distinct)})
        summary["policies"] += [figures | about for figures in map(_described, policies, days)]
        summary["differences"] += [{**about, **pair} for pair in pairs]
        if len(policies) == 1 < len(cases):
            text = [against_first(p) for p in case_pairs if p["case"] == case.label]
        else:
            text = list(describe_ranking(names, distinct))
        if not case.is_random:
            text = [line.replace(MORE_RUNS, "") for line in text]
            text.append("It has no hazards, so its days are all alike.")
        verdict += [f"{case.label}: {line}" if len(cases) > 1 else line for line in text]
    if fallbacks := int(table["solver_failures"].sum()):
        times = counted(fallbacks, "time")
        verdict.append(f"A solver failed {times}, and the repaired plan was kept.")
    summary["verdict"] = "\n".join([*verdict, *about_failures(failures)])
    runs = _for_users(table, cases)
    units = [case.units for case in cases]
    page_data = partial(aggregate_days, runs.copy(deep=False), table["case"], units)
    return Comparison(summary, runs, _page_data=Deferred(page_data))


def _days(table: pd.DataFrame, case: int, policies: Sequence[str]) -> list[pd.DataFrame]:
    """Return, for each policy, the rows of a case that it finished, indexed by run."""
    done = table[(table["case"] == case) & table["error"].isna()].set_index("run")
    return [done[done["policy"] == policy] for policy in policies]


def _described(policy: str, days: pd.DataFrame) -> dict[str, Any]:
    metrics = {
        metric: describe(days[metric].to_numpy(float), high_is_bad=metric not in SHARES)
        for metric in _metrics_of(days)
        if len(days)
    }
    mean_cost = metrics["cost"]["mean"] if metrics else None
    return {"name": policy, "mean_cost": mean_cost, "days": len(days), **metrics}


def _metrics_of(*days: pd.DataFrame) -> tuple[str, ...]:
    return (*METRICS, SATISFACTION) if all(d[SATISFACTION].notna().all() for d in days) else METRICS


def _pairs(policies: Sequence[str], days: Sequence[pd.DataFrame]) -> list[dict[str, Any]]:
    """Compare each policy with each earlier one."""
    pairs = combinations(zip(policies, days, strict=True), 2)
    return _adjusted(
        {"policy": policy, "baseline": baseline, **_paired(own, baseline_days)}
        for (baseline, baseline_days), (policy, own) in pairs
    )


def _case_pairs(
    cases: Sequence[Case], policies: Sequence[str], days: Sequence[Sequence[pd.DataFrame]]
) -> list[dict[str, Any]]:
    """Compare each case with the first, under each policy."""
    return _adjusted(
        {"case": case.label, "baseline": cases[0].label, "policy": policy, **_paired(own, first)}
        for case, of_case in zip(cases[1:], days[1:], strict=True)
        for policy, own, first in zip(policies, of_case, days[0], strict=True)
    )


def _paired(days: pd.DataFrame, baseline_days: pd.DataFrame) -> dict[str, Any]:
    """Return the paired differences over the days that both sides finished."""
    baseline, other = baseline_days.align(days, join="inner", axis=0)
    pair: dict[str, Any] = {"days": len(baseline)}
    if len(baseline):
        for key in ("unserved", "stranded"):
            pair[f"more_{key}"] = float((other[key] - baseline[key]).mean())
        pair["more_failed"] = len(baseline_days) - len(days)
        for metric in _metrics_of(baseline, other):
            values = (table[metric].to_numpy(float) for table in (other, baseline))
            pair[metric] = paired(*values, high_is_bad=metric not in SHARES)
    return pair


def _adjusted(found: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the pairs that share a day, with Holm-adjusted p-values added in place."""
    pairs = [pair for pair in found if pair["days"]]
    for metric in (*METRICS, SATISFACTION):
        changes = [pair[metric] for pair in pairs if metric in pair]
        for change, p in zip(changes, holm([change["p"] for change in changes]), strict=True):
            change["p_holm"] = p
    return pairs


def _for_users(table: pd.DataFrame, cases: Sequence[Case]) -> pd.DataFrame:
    numbers = table["case"].tolist()
    keys = dict.fromkeys(key for case in cases for key in case.settings)
    about = {"scenario": [cases[n].scenario for n in numbers]}
    about |= {key: [cases[n].settings[key] for n in numbers] for key in keys}
    commands = [
        f"{cases[n].command} --policy {shlex.quote(policy)} --seed {seed}"
        for n, policy, seed in zip(numbers, table["policy"], table["seed"], strict=True)
    ]
    figures = table.drop(columns="case").astype(dict.fromkeys(_COUNTS, "Int64"))
    return pd.concat([pd.DataFrame(about), figures.assign(command=commands)], axis=1)
