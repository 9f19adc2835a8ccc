"""The result of solving a scenario's initial plan, or a saved instance."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import isclose
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from byway.events.task import load_to_json
from byway.events.trace import Record
from byway.reports.formatting import amounts, counted, figure, grouped, share
from byway.reports.moved_places import describe_moved
from byway.reports.narrative import describe_overlap
from byway.reports.queues import describe_queues
from byway.reports.result import Json, Rows
from byway.reports.saving.folder import CREW_FILES, REPORT_FILES, json_text
from byway.reports.saving.reported import Routed
from byway.reports.tables import table
from byway.reports.trips import as_planned
from byway.reports.unserved import with_reasons
from byway.solvers.evaluate import route_cost
from byway.solvers.instance import Instance
from byway.solvers.plan import Plan, Route, ends
from byway.solvers.protocol import Solved
from byway.solvers.published.fuzzy.solver import FuzzyResult
from byway.solvers.routes.evaluator import RouteEvaluator
from byway.solvers.splitting import divide, whole_id
from byway.support.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

MOST_ROUTES = 25
SOLUTION_FILES = ("solution.json", "routes.geojson", "route-stops.csv", *CREW_FILES, *REPORT_FILES)
_STOP_COLUMNS = ["route", "vehicle", "task", "from", "to", "name"]


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Routed):
    """The result of `byway.solve`: a plan's trips and cost, and the search's progress."""

    _command = "solve"

    def lines(self) -> Iterator[str]:
        summary, routes = self.summary, self.summary["routes"]
        phrasing, trips = self._phrasing, sum(bool(route["tasks"]) for route in routes)
        tasks = len({task["id"] for route in routes for task in route["tasks"]})
        done = ""
        if "finish_time" in summary and trips:
            done = f", done by {phrasing.moment(summary['finish_time'], summary['clock'])}"
        yield (
            f"{summary['scenario']}: cost {phrasing.price(summary['cost'])} "
            f"for {counted(tasks, 'task')} in {counted(trips, 'trip')}{done} "
            f"(solver {summary['solver']}, {summary['seconds']:.2f} s)"
        )
        time = partial(phrasing.moment, clock=summary.get("clock", False))
        yield from describe_queues(summary, phrasing)
        yield from _search_lines(summary)
        if summary.get("opening_cost"):
            yield f"Opening the depots costs {figure(summary['opening_cost'])} more."
        if overlap := describe_overlap(summary):
            yield f"Overlap: {overlap}."
        if summary.get("customer_satisfaction") is not None:
            yield f"Customer satisfaction {share(summary['customer_satisfaction'])}"
        yield from _iteration_lines(summary) if "iterations" in summary else ()
        for number, route in enumerate(routes[:MOST_ROUTES], 1):
            served = phrasing.names.of_tasks(task["id"] for task in route["tasks"])
            cabins = f"cabins {amounts(route['cabins'])}  " if "cabins" in route else ""
            yield (
                f"{route.get('vehicle', number):>5}  cost {figure(route['cost']):>9}  "
                f"load {amounts(route['load']):>7}  {cabins}"
                f"{served or serves_nothing(route)}"
                + "".join(f"; {words}" for words in halts_in_words(route, time))
            )
        if len(routes) > MOST_ROUTES:
            yield f"{'...':>5}  and {counted(len(routes) - MOST_ROUTES, 'more trip')}"
        if summary["unserved"]:
            yield f"Unserved  {with_reasons(summary['unserved'], phrasing.names)}"
        if moved := summary.get("moved"):
            yield describe_moved(moved)

    @property
    def stops(self) -> "pd.DataFrame":
        """A row for each task, or call at a split one, in the order of service."""
        return table(self._stop_rows(), self._stop_columns())

    @property
    def progress(self) -> "pd.DataFrame":
        """The best cost over time: a row for each improvement."""
        rows = [{"seconds": at, "cost": cost} for at, cost in self.summary["progress"]]
        return table(rows, ["seconds", "cost"])

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the solution, its exports and its report: whole or not at all."""
        from byway.reports.maps.geojson import collection
        from byway.reports.maps.map_data import MapData
        from byway.reports.maps.routes import route_features
        from byway.reports.saving.spreadsheets import csv_of

        map_data, legs = MapData.of(self._page_data.value), self._page_data.value["legs"]
        features = route_features(map_data, self.summary["routes"], legs)
        files = {
            "solution.json": json_text(self.summary),
            "routes.geojson": collection(map_data, features),
            "route-stops.csv": csv_of(self._stop_columns(), self._stop_rows()),
        }
        self._write(Path(folder), files)

    def _stop_columns(self) -> list[str]:
        keys = {key for route in self.summary["routes"] for task in route["tasks"] for key in task}
        keys |= {key for route in self.summary["routes"] for key in route}
        return [*_STOP_COLUMNS, *(key for key in ("amount", "pickup", "facility") if key in keys)]

    def _stop_rows(self) -> list[dict[str, Any]]:
        return [
            {"route": number, "vehicle": route.get("vehicle"), "task": task["id"], **task}
            | {"name": self._phrasing.names.task(task["id"]), "facility": route.get("facility")}
            for number, route in enumerate(self.summary["routes"], 1)
            for task in route["tasks"]
        ]


def describe_solved(solved: Solved) -> dict[str, Any]:
    return {
        "cost": round(solved.evaluation.cost, 9),
        **({"price": round(solved.evaluation.price, 9)} if solved.evaluation.price else {}),
        "solver_cost": round(solved.own_cost, 9),
        "optimal": solved.optimal,
        "seconds": round(solved.seconds, 4),
        "progress": [[round(at, 5), round(cost, 9)] for at, cost in solved.progress],
    }


def describe_fuzzy_result(result: FuzzyResult | None) -> dict[str, Any]:
    """Return the summary fields of a fuzzy solve. With nothing fuzzy, the degree is 1."""
    if result is None:
        return {"satisfaction": 1.0, "settled": True, "iterations": [], "warnings": []}
    rounds = [{k: round(v, 9) for k, v in each._asdict().items()} for each in result.rounds]
    return {
        "satisfaction": rounds[-1]["degree"],
        "settled": result.is_settled,
        "inner": result.inner,
        "iterations": rounds,
        "warnings": list(result.warnings()),
    }


def _search_lines(summary: Json) -> Iterator[str]:
    if summary["solver"] == "exact":
        yield "Proven optimal." if summary["optimal"] else "Not proven optimal."
    elif summary["optimal"] and summary["routes"]:
        yield "The solver says that this is optimal."
    if summary.get("warm_start_cost") is not None:
        start, own = figure(summary["warm_start_cost"]), figure(summary["solver_cost"])
        is_kept = summary["solver_cost"] != summary["cost"]
        kept = f", and is kept: the solver's plan cost {own}" if is_kept else ""
        yield f"The warm start cost {start}{kept}."


def _iteration_lines(summary: Json) -> Iterator[str]:
    if not summary["iterations"]:
        yield "Nothing here is fuzzy, so the satisfaction degree is 1."
        return
    yield f"Satisfaction degree {summary['satisfaction']:.4f}, with {summary['inner']} inside:"
    yield f"{'':>5}  {'alpha':>8}  {'low cost':>10}  {'high cost':>10}  {'cost':>10}  {'degree':>8}"
    for number, each in enumerate(summary["iterations"], 1):
        costs = "  ".join(f"{each[key]:>10,.2f}" for key in ("low_cost", "high_cost", "cost"))
        yield f"{number:>5}  {each['alpha']:>8.6f}  {costs}  {each['degree']:>8.6f}"
    yield from (f"{warning[0].upper()}{warning[1:]}." for warning in summary["warnings"])
    yield ""


def describe_routes(instance: Instance, plan: Plan) -> list[dict[str, Any]]:
    instance, plan, _ = divide(instance, plan)
    if instance.details is None:
        demand = instance.demand[:, None]
        return [_described(instance, r, route_cost(instance, r), demand) for r in plan.routes]
    evaluator, work = RouteEvaluator(instance), instance.details.work
    routes = []
    for vehicle, trips in enumerate(evaluator.to_vehicle_routes(plan)):
        # A trip costs what it adds to the vehicle route so far.
        costs = [evaluator.evaluate(vehicle, trips[: n + 1]).cost for n in range(len(trips))]
        for number, (before, after) in enumerate(pairwise([0.0, *costs])):
            route = trips[number]
            if route or after != before or any(trips[number:]):
                described = _described(instance, route, after - before, work.delivery, work.pickup)
                if cabins := evaluator.cabins(vehicle, route, is_first=number == 0):
                    described["cabins"] = cabins
                routes.append({"vehicle": instance.details.vehicle_ids[vehicle], **described})
    return routes


def with_driven_costs(routes: Rows, trace: Sequence[Record]) -> list[dict[str, Any]]:
    """Return `routes` with each vehicle's cost divided among its trips as a day's trace has it."""
    costs = [trip.cost for trip in as_planned(routes, trace)]
    found = [dict(route) for route in routes]
    for own in grouped(range(len(routes)), lambda number: routes[number]["vehicle"]).values():
        # A queue, which the solver does not foresee, may make a day dearer than its plan.
        if isclose(sum(costs[n] for n in own), sum(routes[n]["cost"] for n in own), abs_tol=1e-6):
            for number in own:
                found[number]["cost"] = costs[number]
    return found


def with_halts(routes: Rows, trace: Sequence[Record]) -> list[dict[str, Any]]:
    """Return `routes` with the facility and the breaks that a day's trace has for each."""
    driven = as_planned(routes, trace)
    return [{**route, **trip.halts} for route, trip in zip(routes, driven, strict=True)]


def serves_nothing(route: Json) -> str:
    return "serves nothing" if "facility" in route else "drives to the depot, serving nothing"


def halts_in_words(route: Json, time: Callable[[float], str]) -> list[str]:
    breaks = [f"break at {time(each['start'])}" for each in route.get("breaks", ())]
    return [*breaks, f"calls at {route['facility']}"] if "facility" in route else breaks


def _described(instance: Instance, route: Route, cost: float, *flows: Floats) -> dict[str, Any]:
    places, tasks = instance.place_ids, [visit.task for visit in route]
    load = np.max([flow[tasks].sum(axis=0) for flow in flows], axis=0)
    stops = [
        {"id": whole_id(instance.task_ids[visit.task]), "from": places[start], "to": places[end]}
        | _goods_of_call(instance, visit.task)
        for visit in route
        for start, end in [ends(instance, visit)]
    ]
    return {"cost": round(cost, 9), "load": load_to_json(tuple(load.tolist())), "tasks": stops}


def _goods_of_call(instance: Instance, task: int) -> dict[str, Any]:
    """Return the `amount` of a call at a split task, and its `pickup` if it has one."""
    if not (instance.details and instance.splitting and instance.splitting.group[task] >= 0):
        return {}
    delivery, pickup = instance.details.work.delivery[task], instance.details.work.pickup[task]
    if "pickups" in instance.features and pickup.any():
        return {"amount": load_to_json(delivery.tolist()), "pickup": load_to_json(pickup.tolist())}
    return {"amount": load_to_json((delivery + pickup).tolist())}
