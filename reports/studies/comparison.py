"""The result of comparing policies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import pandas as pd

from byway.reports.saving.reported import Deferred
from byway.reports.studies.digest import digest
from byway.reports.studies.judging import judgement, winner_of
from byway.reports.studies.statistics import describe, holm, paired
from byway.reports.studies.study_result import StudyResult, about_failures, aligned, csv_text
from byway.reports.wording import counted, figure

METRICS = ("cost", "service_level", "lateness", "finish_time", "reassigned")
_FIGURES = [
    "cost",
    "served",
    "unserved",
    "refused",
    "cancelled",
    "stranded",
    *METRICS[1:],
    "replans",
    "solver_failures",
]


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
        summary = self.summary
        for case in summary["cases"]:
            yield f"{case['case']}: {counted(summary['runs'], 'day')} from seed {summary['seed']}"
            yield ""
            yield from aligned(list(_metric_rows(summary, case["case"])))
            yield ""
        yield summary["verdict"]

    def files(self) -> dict[str, str]:
        return {**super().files(), "runs.csv": csv_text(self.runs)}


def comparison_of(
    rows: list[dict[str, Any]],
    cases: Sequence[Case],
    policies: Sequence[str],
    failures: Sequence[Mapping[str, Any]],
    quoted: Mapping[str, str],
) -> Comparison:
    """The first policy is the baseline. `quoted` has each policy as a command line writes it."""
    table = pd.DataFrame(rows, columns=["case", "policy", "run", "seed", *_FIGURES, "error"])
    summary: dict[str, Any] = {
        "runs": int(table["run"].max()) + 1,
        "seed": int(table["seed"].min()),
    }
    summary |= {"cases": [], "policies": [], "differences": [], "failures": list(failures)}
    verdict = []
    for number, case in enumerate(cases):
        done = table[(table["case"] == number) & table["error"].isna()].set_index("run")
        days = [done[done["policy"] == policy] for policy in policies]
        pairs, about = _pairs(policies, days), {"case": case.label}
        distinct = [pair for pair in pairs if pair["policy"] != pair["baseline"]] or pairs
        names = list(dict.fromkeys(policies))
        summary["cases"].append(
            {
                **about,
                "scenario": case.scenario,
                "settings": dict(case.settings),
                "winner": winner_of(names, distinct),
            }
        )
        summary["policies"] += [
            {**_described(p, own), **about} for p, own in zip(policies, days, strict=True)
        ]
        summary["differences"] += [{**about, **pair} for pair in pairs]
        said = [*judgement(names, distinct)] + ["It has no hazards, so its days are all alike."] * (
            not case.is_random
        )
        verdict += [f"{case.label}: {line}" if len(cases) > 1 else line for line in said]
    if stood_in := int(table["solver_failures"].sum()):
        verdict.append(
            f"A solver failed {counted(stood_in, 'time')}, and the repaired plan was kept."
        )
    summary["verdict"] = "\n".join([*verdict, *about_failures(failures)])
    runs = _for_users(table, cases, quoted)
    material = partial(digest, runs.copy(deep=False), table["case"], [case.units for case in cases])
    return Comparison(summary, runs, _material=Deferred(material))


def _described(policy: str, days: pd.DataFrame) -> dict[str, Any]:
    metrics = {
        metric: describe(days[metric].to_numpy(float), high_is_bad=metric != "service_level")
        for metric in METRICS
        if len(days)
    }
    mean_cost = metrics["cost"]["mean"] if metrics else None
    return {"name": policy, "mean_cost": mean_cost, "days": len(days), **metrics}


def _pairs(policies: Sequence[str], days: Sequence[pd.DataFrame]) -> list[dict[str, Any]]:
    """Each policy against each earlier one, on the days that both finished."""
    pairs: list[dict[str, Any]] = []
    for first, second in combinations(range(len(policies)), 2):
        baseline, other = days[first].align(days[second], join="inner", axis=0)
        if len(baseline):
            pair: dict[str, Any] = {
                "policy": policies[second],
                "baseline": policies[first],
                "days": len(baseline),
            }
            for key in ("unserved", "stranded"):
                pair[f"more_{key}"] = float((other[key] - baseline[key]).mean())
            pair["more_failed"] = len(days[first]) - len(days[second])
            for metric in METRICS:
                values = (table[metric].to_numpy(float) for table in (other, baseline))
                pair[metric] = paired(*values, high_is_bad=metric != "service_level")
            pairs.append(pair)
    for metric in METRICS:
        for pair, p in zip(pairs, holm([pair[metric]["p"] for pair in pairs]), strict=True):
            pair[metric]["p_holm"] = p
    return pairs


def _for_users(
    table: pd.DataFrame, cases: Sequence[Case], quoted: Mapping[str, str]
) -> pd.DataFrame:
    numbers, keys = (
        table["case"].tolist(),
        dict.fromkeys(k for case in cases for k in case.settings),
    )
    about = {"scenario": [cases[n].scenario for n in numbers]}
    about |= {key: [cases[n].settings[key] for n in numbers] for key in keys}
    commands = [
        f"{cases[n].command} --policy {quoted[policy]} --seed {seed}"
        for n, policy, seed in zip(numbers, table["policy"], table["seed"], strict=True)
    ]
    counts = [name for name in _FIGURES if name not in METRICS[:4]]
    figures = table.drop(columns="case").astype(dict.fromkeys(counts, "Int64"))
    return pd.concat([pd.DataFrame(about), figures.assign(command=commands)], axis=1)


def _metric_rows(summary: Mapping[str, Any], case: str) -> Iterator[list[str]]:
    policies = [
        policy for policy in summary["policies"] if policy["case"] == case and policy["days"]
    ]
    baseline = policies[0]["name"] if policies else ""
    against = {
        p["policy"]: p
        for p in summary["differences"]
        if (p["case"], p["baseline"]) == (case, baseline)
    }
    yield ["", "mean", "95% interval", "p95", "worst 5%", f"against {baseline}", "won/lost", "p"]
    for metric in METRICS:
        if metric == "lateness" and not any(policy[metric]["worst_5"] for policy in policies):
            continue
        shown = (lambda share: f"{share:.2%}") if metric == "service_level" else figure
        yield [metric.replace("_", " "), *[""] * 7]
        for number, policy in enumerate(policies):
            own, pair = policy[metric], against.get(policy["name"]) if number else None
            row = [
                f"  {policy['name']}",
                shown(own["mean"]),
                " to ".join(map(shown, own["interval"] or ())),
            ]
            row += [shown(own["p95"]), shown(own["worst_5"])]
            if pair:
                change = pair[metric]
                within = " to ".join(map(shown, change["interval"] or ()))
                row += [
                    shown(change["difference"]) + f" ({within})" * bool(within),
                    f"{change['wins']}/{change['losses']}",
                    f"{change['p_holm']:.2g}",
                ]
            yield row + [""] * (8 - len(row))
