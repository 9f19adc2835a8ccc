"""Drawing several morning plans, since plans of equal cost meet the same mishaps differently."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.study import Study
from byway.scenarios.studies.trials import Row
from byway.sim.planning.initial_plan import InitialPlan
from byway.support.errors import InputError
from byway.support.progress import progress_bar
from byway.support.quiet import no_warnings

USUAL_PLANS = 20

SeededPlan = tuple[InitialPlan | None, int | None]  # a plan and its `morning.seed`
OWN_PLAN: SeededPlan = None, None


@dataclass(frozen=True)
class PlanDraw:
    """The job of making a scenario's morning plan with another seed."""

    scenario: int  # among the study's
    seed: int

    def run(self, scenarios: Sequence[Scenario]) -> Row:
        scenario = scenarios[self.scenario]
        options = scenario.initial_solver.options.model_copy(update={"seed": self.seed})
        solver = replace(scenario.initial_solver, options=options)
        with no_warnings():  # the scenario's own plan has given them once
            return {"plan": replace(scenario, initial_solver=solver, planned_as=None).initial_plan}


def plans_differ(scenarios: Sequence[Scenario]) -> bool:
    return not all(_is_same(each.initial_plan, scenarios[0].initial_plan) for each in scenarios)


def own_plans(study: Study) -> list[list[SeededPlan]]:
    return [[OWN_PLAN] for _ in study.scenarios]


def draw_plans(study: Study, count: int, seed: int) -> list[list[SeededPlan]]:
    """Return `count` plans for each scenario; or only their own, if no seed changes any.

    Plan `n` adds `seed + n` to `morning.seed`. A plan that a scenario gives is never replaced.
    """
    plans = [own * count for own in own_plans(study)]
    draws = {
        PlanDraw(case, (getattr(scenario.initial_solver.options, "seed", 0) + seed + n) % 2**63): n
        for case, scenario in enumerate(study.scenarios)
        for n in range(count)
        if scenario.model.plan is None and seed + n
    }
    with progress_bar("Making morning plans", len(draws)) as advance:
        for draw, row in study.execute(draws):
            scenario = study.scenarios[draw.scenario]
            if "error" in row:
                raise InputError(f"{scenario.name} with morning.seed={draw.seed}: {row['error']}")
            if not _is_same(row["plan"], scenario.initial_plan):
                plans[draw.scenario][draws[draw]] = row["plan"], draw.seed
            advance()
    is_varied = any(plan is not OWN_PLAN for of_case in plans for plan in of_case)
    return plans if is_varied else own_plans(study)


def _is_same(plan: InitialPlan, other: InitialPlan) -> bool:
    """Return whether the same vehicles make the same trips. Idle vehicles do not count."""
    own, others = (
        {vehicle: trips for vehicle, trips in each.schedule.trips.items() if any(trips)}
        for each in (plan, other)
    )
    return own == others and plan.degree == other.degree
