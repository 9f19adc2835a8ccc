"""The result of solving a scenario's morning."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from byway.reports.tables import table
from byway.reports.wording import counted, figure, some_of, with_reasons
from byway.sim.model import Model
from byway.sim.planning.morning import Morning
from byway.sim.planning.schedule import Stop

if TYPE_CHECKING:
    import pandas as pd

MOST_ROUTES = 25


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """Printing one gives its cost and routes in words."""

    summary: dict[str, Any]

    def __repr__(self) -> str:
        summary, routes = self.summary, self.summary["routes"]
        tasks = sum(len(route["tasks"]) for route in routes)
        lines = [
            f"{summary['scenario']}: cost {figure(summary['cost'])} for {counted(tasks, 'task')} "
            f"in {counted(len(routes), 'trip')}, done by {figure(summary['finish_time'])} "
            f"({summary['solver']}, {summary['seconds']:.2f} s)"
        ]
        lines += [
            f"{route['vehicle']:>5}  cost {figure(route['cost']):>9}  "
            f"load {figure(route['load']):>7}  {some_of(task['id'] for task in route['tasks'])}"
            for route in routes[:MOST_ROUTES]
        ]
        if len(routes) > MOST_ROUTES:
            lines.append(f"{'...':>5}  and {counted(len(routes) - MOST_ROUTES, 'more trip')}")
        if summary["unserved"]:
            lines.append(f"Unserved: {with_reasons(summary['unserved'])}")
        return "\n".join(lines)

    @property
    def stops(self) -> "pd.DataFrame":
        """A row for each task, in the order of service."""
        rows = [
            {"route": number, "vehicle": route["vehicle"], "task": task["id"], **task}
            for number, route in enumerate(self.summary["routes"], 1)
            for task in route["tasks"]
        ]
        return table(rows, ["route", "vehicle", "task", "from", "to"])


def describe_plan(model: Model, plan: Morning) -> dict[str, Any]:
    def described(stop: Stop) -> dict[str, str]:
        start, end = (model.network.node_ids[n] for n in model.tasks[stop.task].ends(stop.reverse))
        return {"id": stop.task, "from": start, "to": end}

    return {
        "cost": round(plan.cost, 9),
        "feasible": not plan.left_out,
        "seconds": round(plan.solver_seconds, 4),
        "finish_time": round(plan.finish_time, 9),
        "unserved": plan.left_out,
        "routes": [
            {
                "vehicle": vehicle,
                "cost": round(figures.cost, 9),
                "load": round(figures.load, 9),
                "tasks": [described(stop) for stop in trip],
            }
            for vehicle, trip, figures in plan.trips
        ],
    }
