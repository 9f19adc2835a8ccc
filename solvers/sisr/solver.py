"""The default solver: ruin and recreate by string removal, with annealing.

Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems".
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.common.compiled import CompiledSolver
from byway.solvers.instance import Instance
from byway.solvers.options import option
from byway.solvers.plan import Plan
from byway.solvers.rules.records import FEATURES
from byway.solvers.sisr.annealing import DAY_HEATS, ROUTE_HEATS, WARM_HEATS, batches
from byway.solvers.sisr.multi_trip.search import MultiTripSearch
from byway.solvers.sisr.plain.search import PlainSearch
from byway.support.threads import cores, side_by_side

DEFAULT_ITERATIONS = 32_000
DEFAULT_DAY_ITERATIONS = 5_000  # fewer, since each walks whole days
FEWEST_ITERATIONS = 1_000


@dataclass(frozen=True)
class SISR(CompiledSolver):
    """String removal and reinsertion with annealing: the default."""

    name = "ruin-recreate"
    features = FEATURES

    threads: int = option(1, "Cores to search on.", 1, 256)

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        kind = MultiTripSearch if instance.details else PlainSearch
        usual = DEFAULT_DAY_ITERATIONS if instance.details else DEFAULT_ITERATIONS
        usual = min(usual, FEWEST_ITERATIONS + instance.size**3 // 2)  # a few tasks are soon solved
        heats = DAY_HEATS if instance.details else WARM_HEATS if start else ROUTE_HEATS
        # Against the clock nothing is repeatable, and threads that take turns only lose.
        threads = self.threads if budget.seconds is None else min(self.threads, cores())
        with side_by_side(threads) as spread:
            search = kind(instance, start, rng, threads, spread)
            heats, usual = heats.for_local_share(search.local_share), ceil(usual * search.effort)
            for batch in batches(budget, usual, instance.size, heats, search.sharers):
                budget.record(search.best_cost)
                search.run(batch)
        return search.best_plan()
