"""The result of solving a scenario's morning, or a saved instance."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from byway.reports.result import Result
from byway.reports.tables import table
from byway.reports.wording import counted, figure, some_of, with_reasons
from byway.solvers.evaluate import measure
from byway.solvers.instance import Instance
from byway.solvers.plan import Route, ends
from byway.solvers.protocol import Solved

if TYPE_CHECKING:
    import pandas as pd

MOST_ROUTES = 25


class Solution(Result):
    def lines(self) -> Iterator[str]:
        summary, routes = self.summary, self.summary["routes"]
        tasks = sum(len(route["tasks"]) for route in routes)
        done = f", done by {figure(summary['finish_time'])}" if "finish_time" in summary else ""
        yield (
            f"{summary['scenario']}: cost {figure(summary['cost'])} for {counted(tasks, 'task')} "
            f"in {counted(len(routes), 'trip')}{done} "
            f"({summary['solver']}, {summary['seconds']:.2f} s)"
        )
        if summary["optimal"] or summary["solver"] == "exact":
            yield "Proven optimal." if summary["optimal"] else "Not proven optimal."
        if summary.get("warm_start_cost") is not None:
            yield f"The warm start cost {figure(summary['warm_start_cost'])}."
        for number, route in enumerate(routes[:MOST_ROUTES], 1):
            yield (
                f"{route.get('vehicle', number):>5}  cost {figure(route['cost']):>9}  "
                f"load {figure(route['load']):>7}  {some_of(task['id'] for task in route['tasks'])}"
            )
        if len(routes) > MOST_ROUTES:
            yield f"{'...':>5}  and {counted(len(routes) - MOST_ROUTES, 'more trip')}"
        if summary["unserved"]:
            yield f"Unserved: {with_reasons(summary['unserved'])}"

    @property
    def stops(self) -> "pd.DataFrame":
        """A row for each task, in the order of service."""
        rows = [
            {"route": number, "vehicle": route.get("vehicle"), "task": task["id"], **task}
            for number, route in enumerate(self.summary["routes"], 1)
            for task in route["tasks"]
        ]
        return table(rows, ["route", "vehicle", "task", "from", "to"])

    @property
    def progress(self) -> "pd.DataFrame":
        """The best cost over time: a row for each improvement."""
        rows = [{"seconds": at, "cost": cost} for at, cost in self.summary["progress"]]
        return table(rows, ["seconds", "cost"])


def describe_solved(solved: Solved) -> dict[str, Any]:
    return {
        "cost": round(solved.evaluation.cost, 9),
        "optimal": solved.optimal,
        "seconds": round(solved.seconds, 4),
        "progress": [[round(at, 5), round(cost, 9)] for at, cost in solved.progress],
    }


def describe_route(instance: Instance, route: Route) -> dict[str, Any]:
    figures, places = measure(instance, route), instance.place_ids
    tasks = [
        {"id": instance.task_ids[visit.task], "from": places[start], "to": places[end]}
        for visit in route
        for start, end in [ends(instance, visit)]
    ]
    return {"cost": round(figures.cost, 9), "load": round(figures.load, 9), "tasks": tasks}
