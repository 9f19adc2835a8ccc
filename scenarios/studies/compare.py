"""Running each policy on the same random days (common random numbers)."""

from collections.abc import Sequence

from byway.scenarios.studies.study import Study
from byway.scenarios.studies.trials import Row, Trial


def compare_policies(study: Study, policies: Sequence[str], runs: int, seed: int) -> list[Row]:
    """Return a row for each run, case and policy. Run `n` is the day with seed `seed + n`."""
    trials = [
        Trial(f"{case} {run} {policy}", case, policy, seed + run)
        for run in range(runs)
        for case in range(len(study.scenarios))
        for policy in dict.fromkeys(policies)
    ]
    rows = study.run(trials, "Comparing")
    for trial, row in zip(trials, rows, strict=True):
        row.update(case=trial.scenario, policy=trial.policy, run=trial.seed - seed, seed=trial.seed)
    return rows
