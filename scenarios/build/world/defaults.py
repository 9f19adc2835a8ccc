"""What `[uncertainty]` and `[rules]` give to the roads and tasks that say nothing themselves."""

from dataclasses import replace
from typing import Any

from byway.events.task import Task
from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.fuzzy import UncertaintyTable, planned, variation
from byway.scenarios.schema.scenario import RulesTable
from byway.sim.roads.network import Road


def blur_roads(setting: NameResolver, table: UncertaintyTable) -> None:
    """A benchmark's tasks, which are there already, go with their roads."""
    factors = {key: getattr(table, key) for key in table.given("cost", "time")}

    def blurred(road: Road) -> Road:
        changes: dict[str, Any] = {}
        for key, factor in factors.items():
            if getattr(road, f"fuzzy_{key}") is None:
                changes[key] = getattr(road, key) * planned(factor)
                changes[f"fuzzy_{key}"] = variation(factor)
        return replace(road, **changes)

    if factors:
        setting.network = setting.network.revised(blurred)
        for name, task in setting.tasks.items():
            service = {
                f"service_{k}": getattr(task, f"service_{k}") * planned(f)
                for k, f in factors.items()
            }
            setting.tasks[name] = task if task.road is None else replace(task, **service)


def with_defaults(task: Task, uncertainty: UncertaintyTable, rules: RulesTable) -> Task:
    if uncertainty.demand and task.terms.demand is None and any(task.demand):
        parts = tuple(uncertainty.demand.number.scaled(amount) for amount in task.demand)
        demand = tuple(part.mean for part in parts)
        task = replace(task, demand=demand, terms=task.terms._replace(demand=parts))
    if (curve := rules.satisfaction) and task.terms.satisfaction is None:
        task = replace(task, terms=task.terms._replace(satisfaction=(curve[0], curve[1])))
    return task
