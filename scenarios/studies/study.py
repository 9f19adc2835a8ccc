"""A study in progress: it runs the trials that it is asked for, but none twice."""

import json
import logging
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any

from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.executors import Executor, open_executor
from byway.scenarios.studies.store import Store
from byway.scenarios.studies.trials import Row, Trial
from byway.sim.planning.initial_plan import InitialPlan
from byway.support.progress import progress_bar


@dataclass(frozen=True)
class RunOptions:
    """Where a study runs and is kept. None of this changes its results."""

    jobs: int | None = None
    cluster: str | None = None
    out: Path | None = None


class Study:
    def __init__(
        self,
        scenarios: Sequence[Scenario],
        running: RunOptions,
        store: Store | None,
        exits: ExitStack,
    ) -> None:
        self.scenarios = scenarios
        self.failures: dict[str, dict[str, Any]] = {}
        self._running = running
        self._store = store
        self._exits = exits
        self._rows = store.rows if store else {}
        self._executor: Executor | None = None

    def run(self, trials: Sequence[Trial], doing: str) -> list[Row]:
        """The trials' rows, in their order."""
        to_do = {trial.key: trial for trial in trials if trial.key not in self._rows}
        if to_do and self._executor is None:
            executor = open_executor(self.scenarios, self._running.jobs, self._running.cluster)
            self._executor = self._exits.enter_context(closing(executor))
        with progress_bar(doing, len(trials), len(trials) - len(to_do)) as advance:
            for trial, row in self._executor.run(to_do.values()) if self._executor else ():
                if self._store:
                    self._store.add(trial.key, row)
                self._rows[trial.key] = {sys.intern(name): value for name, value in row.items()}
                advance()
        for trial in trials:
            if error := self._rows[trial.key].get("error"):
                about = {"day": trial.key, "policy": trial.policy, "seed": trial.seed}
                self.failures[trial.key] = {**about, "error": error}
        return [self._rows[trial.key] for trial in trials]


@contextmanager
def open_study(
    scenarios: Sequence[Scenario], question: Mapping[str, Any], running: RunOptions
) -> Iterator[Study]:
    """`question` and the scenarios together say which study it is."""
    mornings = [scenario.morning for scenario in scenarios]  # made here, so that no worker need
    with ExitStack() as exits:
        store = None
        if running.out is not None:
            prints = list(map(_fingerprint, scenarios, mornings))
            inputs = [file for scenario in scenarios for file in scenario.files]
            store = Store(running.out, {**question, "scenarios": prints}, inputs)
            exits.callback(store.close)
        try:
            yield Study(scenarios, running, store, exits)
        except KeyboardInterrupt:
            if store:
                logging.getLogger("byway").warning("stopped; the same command goes on from here")
            raise


def _fingerprint(scenario: Scenario, morning: InitialPlan) -> dict[str, str]:
    document = {key: value for key, value in scenario.document.items() if key != "units"}
    said = json.dumps([document, morning.schedule.trips], default=repr)
    digest = blake2b(said.encode(), digest_size=16)
    for file in scenario.files:
        if file != scenario.path:  # whose comments do not matter
            digest.update(file.read_bytes())
    return {"name": scenario.name, "fingerprint": digest.hexdigest()}
