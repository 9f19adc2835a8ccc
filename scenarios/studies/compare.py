"""Running each policy on the same random days (common random numbers)."""

from collections.abc import Sequence
from itertools import product

from byway.scenarios.studies.morning_plans import draw_plans, own_plans
from byway.scenarios.studies.study import Study
from byway.scenarios.studies.trials import Row, Trial


def compare_policies(
    study: Study, policies: Sequence[str], runs: int, seed: int, plans: int
) -> list[Row]:
    """Return a row for each run, case and policy.

    Run `n` is the day with seed `seed + n`. The runs take their case's morning plans in turn.
    """
    drawn = draw_plans(study, min(plans, runs), seed) if plans > 1 else own_plans(study)
    count = len(drawn[0])
    days = product(range(runs), range(len(drawn)), dict.fromkeys(policies))
    trials = [
        Trial(f"{case} {run} {policy}", case, policy, seed + run, plan=drawn[case][run % count][0])
        for run, case, policy in days
    ]
    rows = study.run(trials, "Comparing")
    for trial, row in zip(trials, rows, strict=True):
        case, run = trial.scenario, trial.seed - seed
        row.update(case=case, policy=trial.policy, run=run, seed=trial.seed)
        row.update(morning_plan=run % count, morning_seed=drawn[case][run % count][1])
    return rows
