"""Running a study's trials, each at most once, and storing their rows."""

import json
import logging
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from hashlib import blake2b
from pathlib import Path
from typing import Any

from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.executors import AnyJob, Executor, Finished, open_executor
from byway.scenarios.studies.store import Store
from byway.scenarios.studies.trials import Row, Trial
from byway.sim.planning.initial_plan import InitialPlan
from byway.support.progress import progress_bar


@dataclass(frozen=True)
class RunOptions:
    """Where a study runs and is stored. These do not change its results."""

    jobs: int | None = None
    cluster: str | None = None
    out: Path | None = None


class Study:
    """An open study: it runs trials on demand, and remembers their rows and failures."""

    def __init__(
        self, scenarios: Sequence[Scenario], options: RunOptions, store: Store | None
    ) -> None:
        self.scenarios = scenarios
        self.failures: dict[str, dict[str, Any]] = {}
        self._open_executor = partial(open_executor, scenarios, options.jobs, options.cluster)
        self._store = store
        self._failed_policies: set[str] = set()  # each is warned of once
        self._rows = store.rows if store else {}
        self._executor: Executor | None = None

    def run(self, trials: Sequence[Trial], label: str) -> list[Row]:
        """Return the trials' rows in order, running those not yet done. `label` names the bar."""
        to_do = {trial.key: trial for trial in trials if trial.key not in self._rows}
        with progress_bar(label, len(trials), len(trials) - len(to_do)) as advance:
            for trial, row in self.execute(to_do.values()):
                if self._store:
                    self._store.add(trial.key, row)
                self._rows[trial.key] = {sys.intern(name): value for name, value in row.items()}
                advance()
        for trial in trials:
            failure = self._rows[trial.key].get("policy_failure")
            if failure and trial.policy not in self._failed_policies:
                self._failed_policies.add(trial.policy)
                message = "with seed %d: %s; the repaired plan is kept"
                logging.getLogger("byway").warning(message, trial.seed, failure)
            if error := self._rows[trial.key].get("error"):
                about = {"day": trial.key, "policy": trial.policy, "seed": trial.seed}
                self.failures[trial.key] = {**about, "error": error}
        return [self._rows[trial.key] for trial in trials]

    def execute(self, jobs: Collection[AnyJob]) -> Finished[AnyJob]:
        """Yield each job with its row as it finishes, and store nothing."""
        if jobs:
            self._executor = self._executor or self._open_executor()
            yield from self._executor.run(jobs)

    def close(self) -> None:
        if self._executor:
            self._executor.close()


@contextmanager
def open_study(
    scenarios: Sequence[Scenario], parameters: Mapping[str, Any], options: RunOptions
) -> Iterator[Study]:
    """Open or resume the study that `parameters` and the scenarios identify."""
    plans = [scenario.initial_plan for scenario in scenarios]  # solved once, before workers start
    store = None
    if options.out is not None:
        fingerprints = list(map(_fingerprint, scenarios, plans))
        inputs = [file for scenario in scenarios for file in scenario.files]
        own = [code.fingerprint for each in scenarios for code in each.own_policies.values()]
        about = {**parameters, "scenarios": fingerprints, **({"policy_code": own} if own else {})}
        store = Store(options.out, about, inputs)
    study = Study(scenarios, options, store)
    with closing(store) if store else nullcontext(), closing(study):
        try:
            yield study
        except KeyboardInterrupt:
            if store:
                logging.getLogger("byway").warning("stopped; the same command goes on from here")
            raise


def _fingerprint(scenario: Scenario, plan: InitialPlan) -> dict[str, str]:
    document = {key: value for key, value in scenario.document.items() if key != "units"}
    text = json.dumps([document, plan.schedule.trips], default=repr)
    digest = blake2b(text.encode(), digest_size=16)
    for file in scenario.files:
        if file != scenario.path:  # whose comments do not matter
            digest.update(file.read_bytes())
    return {"name": scenario.name, "fingerprint": digest.hexdigest()}
