"""A point on a Pareto front of location designs, as figures and as a scenario of its own."""

from collections import Counter
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from byway.scenarios.scenario import Scenario
from byway.solvers.plan import ends
from byway.solvers.published.location.problem import LocationProblem, ParetoPoint


def describe_design(problem: LocationProblem, point: ParetoPoint) -> dict[str, Any]:
    checked, instance = problem.checked(point), problem.instance
    depots = [
        {
            "id": problem.depot_ids[depot],
            "factory": problem.factory_ids[point.factories[depot]] if problem.factory_ids else None,
            "load": round(load, 9),
        }
        for depot, load in checked.drawn.items()
    ]
    routes = [
        {
            "vehicle": problem.vehicle_ids[trip.vehicle],
            "depot": problem.depot_ids[trip.depot],
            "cost": round(cost, 9),
            "tasks": [
                {"id": instance.task_ids[visit.task], "from": start, "to": end}
                for visit in trip.route
                for start, end in [(instance.place_ids[place] for place in ends(instance, visit))]
            ],
        }
        for trip, cost in zip(point.trips, checked.trip_costs, strict=True)
    ]
    figures = ("cost", "robust_time", "opening_cost", "supply_cost")
    return {
        **{key: round(getattr(checked, key), 9) for key in figures},
        "mean_time": round(float(problem.supply.probability @ checked.times), 9),
        "depots": depots,
        "routes": routes,
    }


def design_document(scenario: Scenario, design: Mapping[str, Any]) -> dict[str, Any]:
    """Return a design as a scenario's keys. Unused vehicles stand by at its busiest depot."""
    document = deepcopy(dict(scenario.document))
    model, routes = scenario.model, design["routes"]
    bases = {route["vehicle"]: route["depot"] for route in routes}
    [(busiest, _)] = Counter(bases.values()).most_common(1)
    tables = document.get("fleet") or [{}]
    if len(tables) > 1:
        tables = [table for table in tables for _ in range(int(table.get("count") or 1))]
    tables = tables * (len(model.fleet) // len(tables))
    document["fleet"] = []
    for vehicle, table in zip(model.fleet.values(), tables, strict=True):
        own = {"id": vehicle.id, "count": 1, "depot": bases.get(vehicle.id, busiest)}
        # A depot that is listed by its id or node would no longer be this vehicle's.
        sites = [f.id if f in model.facilities else "depot" for f in vehicle.facilities]
        document["fleet"].append(table | own | ({"facilities": sites} if sites else {}))
    factories = {depot["id"]: depot["factory"] for depot in design["depots"]}
    for depot, table in zip(model.depots, document["depots"], strict=True):
        if factories.get(depot.id):
            table["factory"] = factories[depot.id]
        stocked = [
            task["id"] for route in routes if route["depot"] == depot.id for task in route["tasks"]
        ]
        if stocked and model.cargo == "parcels":
            table["tasks"] = stocked
    document.pop("morning", None)
    document["plan"] = {
        route["vehicle"]: [
            task["id"] if task["from"] == task["to"] else {"task": task["id"], "from": task["from"]}
            for task in route["tasks"]
        ]
        for route in routes
    }
    return document
