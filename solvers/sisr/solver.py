"""The default solver: ruin and recreate by string removal, with annealing.

Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems".
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.instance import SPLIT, Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.rules.records import FEATURES
from byway.solvers.sisr.annealing import batches
from byway.solvers.sisr.multi_trip.search import MultiTripSearch
from byway.solvers.sisr.plain.search import PlainSearch
from byway.solvers.sisr.split.search import SplitSearch
from byway.support.threads import cores, side_by_side

PLAIN_ITERATIONS = 32_000
MULTI_TRIP_ITERATIONS = 5_000  # fewer, since each evaluates whole vehicle routes
FEWEST_ITERATIONS = 1_000


@dataclass(frozen=True)
class SISR(CompiledSolver):
    """String removal and reinsertion with annealing: the default."""

    name = "ruin-recreate"
    features = FEATURES | {SPLIT}

    threads: int = option(1, "Cores to search on.", 1, 256)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        kind = MultiTripSearch if instance.details else PlainSearch
        most = MULTI_TRIP_ITERATIONS if instance.details else PLAIN_ITERATIONS
        most = min(most, FEWEST_ITERATIONS + instance.size**3 // 2)  # a few tasks are soon solved
        # Against the clock nothing is repeatable, and threads that take turns only lose.
        threads = self.threads if budget.seconds is None else min(self.threads, cores())
        with side_by_side(threads) as spread:
            search = (SplitSearch if instance.splitting else kind)(
                instance, start, rng, threads, spread
            )
            iterations, parts = ceil(most * search.effort), search.partitions
            for batch in batches(budget, iterations, instance.size, search.temperatures, parts):
                budget.record(search.best_cost)
                search.run(batch)
        return search.best_plan()
