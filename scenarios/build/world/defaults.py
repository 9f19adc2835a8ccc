"""The defaults that `[uncertainty]` and `[rules]` give to roads and tasks."""

from dataclasses import replace

from byway.events.task import Task
from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.fuzzy import UncertaintyTable, fuzzy_factors, planned
from byway.scenarios.schema.scenario import RulesTable
from byway.sim.published.fuzzy.figures import CRISP
from byway.sim.roads.network import Road


def apply_road_defaults(names: NameResolver, table: UncertaintyTable) -> None:
    """Scale each road that has no fuzzy figure of its own, and a benchmark's task on it."""
    if not table.given("cost", "time"):
        return
    cost, time = (1.0 if factor is None else planned(factor) for factor in (table.cost, table.time))

    def scaled(road: Road) -> Road:
        own = names.fuzzy.roads.get(road.id, CRISP)
        road = road if own.cost else replace(road, cost=road.cost * cost)
        return road if own.time else replace(road, time=road.time * time)

    names.network = names.network.revised(scaled)
    names.fuzzy.road_default = fuzzy_factors(table.cost, table.time)
    for name, task in names.tasks.items():
        if task.road is not None:
            names.tasks[name] = replace(
                task, service_cost=task.service_cost * cost, service_time=task.service_time * time
            )


def with_defaults(
    names: NameResolver, task: Task, uncertainty: UncertaintyTable, rules: RulesTable
) -> Task:
    """Return the task with the default fuzzy demand and satisfaction curve, if it has none."""
    demands = names.fuzzy.demands
    if uncertainty.demand and task.id not in demands and any(task.demand):
        demands[task.id] = tuple(map(uncertainty.demand.number.scaled, task.demand))
        task = names.fuzzy.planned(task, None)
    if (curve := rules.satisfaction) and task.terms.satisfaction is None:
        task = replace(task, terms=task.terms._replace(satisfaction=(curve[0], curve[1])))
    return task
