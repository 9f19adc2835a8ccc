"""The result of comparing policies."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import pandas as pd

from byway.reports.formatting import counted
from byway.reports.saving.reported import Deferred
from byway.reports.studies.aggregates import digest
from byway.reports.studies.comparison_text import comparison_lines
from byway.reports.studies.ranking import MORE_RUNS, against_first, judgement, winner_of
from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES, describe, holm, paired
from byway.reports.studies.study_result import StudyResult, about_failures, csv_text

_FATES = ("served", "unserved", "refused", "cancelled", "stranded")
_COUNTS = (*_FATES, "reassigned", "replans", "solver_failures")
_FIGURES = ("cost", *_FATES, *METRICS[1:], "replans", "solver_failures")
_FIGURES_OF_TERMS = (SATISFACTION, "load_cost", "charges_kept")


@dataclass(frozen=True)
class Case:
    """One scenario at one setting of the grid."""

    scenario: str
    settings: Mapping[str, Any]
    command: str  # that runs a day of it, but for the policy and the seed
    is_random: bool
    units: Mapping[str, Any]

    @property
    def label(self) -> str:
        return " ".join((self.scenario, *(f"{k}={v}" for k, v in self.settings.items())))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(StudyResult):
    _command = "compare"
    runs: pd.DataFrame  # a row for each day under each policy

    def lines(self) -> Iterator[str]:
        return comparison_lines(self.summary)

    def files(self) -> dict[str, str]:
        return {**super().files(), "runs.csv": csv_text(self.runs)}


def comparison_of(
    rows: list[dict[str, Any]],
    cases: Sequence[Case],
    policies: Sequence[str],
    failures: Sequence[Mapping[str, Any]],
) -> Comparison:
    """The first policy is the baseline."""
    columns = ["case", "policy", "run", "seed", *_FIGURES, *_FIGURES_OF_TERMS, "error"]
    table = pd.DataFrame(rows, columns=columns)
    summary: dict[str, Any] = {
        "runs": int(table["run"].max()) + 1,
        "seed": int(table["seed"].min()),
    }
    summary |= {"cases": [], "policies": [], "differences": [], "failures": list(failures)}
    days_of_cases = [_days(table, number, policies) for number in range(len(cases))]
    summary["case_differences"] = _case_pairs(cases, policies, days_of_cases)
    names, verdict = list(dict.fromkeys(policies)), []
    for case, days in zip(cases, days_of_cases, strict=True):
        pairs, about = _pairs(policies, days), {"case": case.label}
        distinct = [pair for pair in pairs if pair["policy"] != pair["baseline"]] or pairs
        facts = {"scenario": case.scenario, "settings": dict(case.settings)}
        facts["clock"] = case.units["clock"]
        summary["cases"].append({**about, **facts, "winner": winner_of(names, distinct)})
        summary["policies"] += [
            {**_described(p, own), **about} for p, own in zip(policies, days, strict=True)
        ]
        summary["differences"] += [{**about, **pair} for pair in pairs]
        if len(policies) == 1 < len(cases):
            said = [
                against_first(p) for p in summary["case_differences"] if p["case"] == case.label
            ]
        else:
            said = list(judgement(names, distinct))
        if not case.is_random:
            said = [line.replace(MORE_RUNS, "") for line in said]
            said.append("It has no hazards, so its days are all alike.")
        verdict += [f"{case.label}: {line}" if len(cases) > 1 else line for line in said]
    if stood_in := int(table["solver_failures"].sum()):
        verdict.append(
            f"A solver failed {counted(stood_in, 'time')}, and the repaired plan was kept."
        )
    summary["verdict"] = "\n".join([*verdict, *about_failures(failures)])
    runs = _for_users(table, cases)
    material = partial(digest, runs.copy(deep=False), table["case"], [case.units for case in cases])
    return Comparison(summary, runs, _material=Deferred(material))


def _days(table: pd.DataFrame, case: int, policies: Sequence[str]) -> list[pd.DataFrame]:
    """Those of a case that each policy finished, by run."""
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
    """Each policy against each earlier one."""
    return _adjusted(
        {
            "policy": policies[second],
            "baseline": policies[first],
            **_paired(days[second], days[first]),
        }
        for first, second in combinations(range(len(policies)), 2)
    )


def _case_pairs(
    cases: Sequence[Case], policies: Sequence[str], days: Sequence[Sequence[pd.DataFrame]]
) -> list[dict[str, Any]]:
    """Each case against the first, under each policy."""
    return _adjusted(
        {"case": case.label, "baseline": cases[0].label, "policy": policy, **_paired(own, first)}
        for case, of_case in zip(cases[1:], days[1:], strict=True)
        for policy, own, first in zip(policies, of_case, days[0], strict=True)
    )


def _paired(days: pd.DataFrame, baseline_days: pd.DataFrame) -> dict[str, Any]:
    """On the days that both finished."""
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
