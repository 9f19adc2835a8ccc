"""The result of comparing policies."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product
from typing import Any

import pandas as pd

from byway.reports.policy_summaries import is_reference, reference_fields
from byway.reports.result import Json
from byway.reports.saving.reported import Deferred
from byway.reports.studies.aggregates import aggregate_days
from byway.reports.studies.cases import Case, case_names
from byway.reports.studies.comparison_text import comparison_lines
from byway.reports.studies.gaps import gap_to_hindsight
from byway.reports.studies.ranking import DECIDING, winner_of
from byway.reports.studies.statistics import METRICS, SATISFACTION, SHARES, describe, holm, paired
from byway.reports.studies.study_result import StudyResult, csv_text
from byway.reports.studies.verdict import verdict_lines
from byway.support.arrays import Ints

_OUTCOMES = ("served", "unserved", "refused", "cancelled", "stranded")
_COUNTS = (*_OUTCOMES, "reassigned", "replans", "solver_failures")
_FIGURES = ("cost", *_OUTCOMES, *METRICS[1:], "replans", "solver_failures")
_FIGURES_OF_TERMS = (SATISFACTION, "load_cost", "charges_kept")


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
    rows: list[dict[str, Any]], cases: Sequence[Case], policies: Sequence[str], about: Json
) -> Comparison:
    """Return the result of a comparison's rows. The first policy is the baseline.

    `about` has the rest of the summary: `plans_differ`, `failures` and `moved`.
    """
    columns = ["case", "policy", "run", "seed", *_FIGURES, *_FIGURES_OF_TERMS, "error"]
    table = pd.DataFrame(rows, columns=[*columns, "morning_plan"])
    plans, names = int(table["morning_plan"].max()) + 1, case_names(cases)
    summary: dict[str, Any] = {
        "runs": int(table["run"].max()) + 1,
        "seed": int(table["seed"].min()),
    }
    summary |= {"plans": plans, "cases": [], "policies": [], "differences": [], **about}
    if plans == 1:
        table = table.drop(columns="morning_plan")
    days_of_cases = [_days(table, number, policies) for number in range(len(cases))]
    summary["case_differences"] = _case_pairs(cases, policies, days_of_cases)
    for case, name, days in zip(cases, names, days_of_cases, strict=True):
        # A reference is no rival, so it is in no pair and cannot win.
        rivals = [number for number, policy in enumerate(policies) if not is_reference(policy)]
        reference = next((days[n] for n, policy in enumerate(policies) if n not in rivals), None)
        contest, label = [policies[n] for n in rivals], {"case": case.label}
        pairs = _pairs(contest, [days[n] for n in rivals])
        facts = {"name": name, "scenario": case.scenario, "settings": dict(case.settings)}
        facts |= {"clock": case.units["clock"], "cost_unit": case.units["cost"]}
        winner = winner_of(list(dict.fromkeys(contest)), pairs)
        summary["cases"].append({**label, **facts, "winner": winner})
        for policy, own in zip(policies, days, strict=True):
            gap = {} if reference is None else gap_to_hindsight(own, reference)
            summary["policies"].append(
                _described(policy, own) | label | (reference_fields(policy) or gap)
            )
        summary["differences"] += [{**label, **pair} for pair in pairs]
    summary["verdict"] = "\n".join(verdict_lines(summary, cases, rows))
    runs = _for_users(table, cases, [row["morning_seed"] for row in rows])
    units = [case.units for case in cases]
    page_data = partial(aggregate_days, runs.copy(deep=False), table["case"], units)
    return Comparison(summary, runs, _page_data=Deferred(page_data))


def _days(table: pd.DataFrame, case: int, policies: Sequence[str]) -> list[pd.DataFrame]:
    """Return, for each policy, the rows of a case that it finished, indexed by run."""
    done = table[(table["case"] == case) & table["error"].isna()].set_index("run")
    return [done[done["policy"] == policy] for policy in policies]


def _described(policy: str, days: pd.DataFrame) -> dict[str, Any]:
    metrics = {
        metric: describe(
            days[metric].to_numpy(float), high_is_bad=metric not in SHARES, plans=_plans(days)
        )
        for metric in _metrics_of(days)
        if len(days)
    }
    mean_cost = metrics["cost"]["mean"] if metrics else None
    return {"name": policy, "mean_cost": mean_cost, "days": len(days), **metrics}


def _plans(days: pd.DataFrame) -> Ints | None:
    return days["morning_plan"].to_numpy() if "morning_plan" in days else None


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
            pair[metric] = paired(*values, high_is_bad=metric not in SHARES, plans=_plans(other))
    return pair


def _adjusted(found: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the pairs that share a day, with Holm-adjusted p-values added in place."""
    pairs = [pair for pair in found if pair["days"]]
    # Either deciding metric can give a verdict, so they share one chance of a false one.
    for family in (DECIDING, *([m] for m in (*METRICS, SATISFACTION) if m not in DECIDING)):
        tested = []
        for pair, metric in product(pairs, family):
            if change := pair.get(metric):
                change["p_holm"] = 1.0
                tested += [change] * (change["ties"] < pair["days"])
        for change, p in zip(tested, holm([change["p"] for change in tested]), strict=True):
            change["p_holm"] = p
    return pairs


def _for_users(
    table: pd.DataFrame, cases: Sequence[Case], morning_seeds: Sequence[int | None]
) -> pd.DataFrame:
    numbers = table["case"].tolist()
    keys = dict.fromkeys(key for case in cases for key in case.settings)
    about = {"scenario": [cases[n].scenario for n in numbers]}
    about |= {key: [cases[n].settings[key] for n in numbers] for key in keys}
    plans = ("" if seed is None else f" --set morning.seed={seed}" for seed in morning_seeds)
    days = zip(numbers, plans, table["policy"], table["seed"], strict=True)
    commands = [
        f"{cases[n].command}{plan} --policy {shlex.quote(policy)} --seed {seed}"
        for n, plan, policy, seed in days
    ]
    figures = table.drop(columns="case").astype(dict.fromkeys(_COUNTS, "Int64"))
    return pd.concat([pd.DataFrame(about), figures.assign(command=commands)], axis=1)
