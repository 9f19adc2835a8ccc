"""Page data: what a report needs from a scenario, gathered while the scenario is at hand."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from byway.events.trace import Record
from byway.reports.names import Names, Phrasing
from byway.reports.result import Json, Rows
from byway.reports.trips import as_planned
from byway.sim.model import Model
from byway.sim.roads.network import Network
from byway.sim.roads.points import PointNetwork
from byway.solvers.instance import Instance


def has_kilometres(network: Network) -> bool:
    """Return whether a network is a map, whose lengths are in kilometres and times in minutes."""
    has_shapes = isinstance(network, PointNetwork) or any(road.geometry for road in network.roads)
    return network.geographic and has_shapes


def units_of(model: Model) -> dict[str, Any]:
    """Return the units that the scenario states, or else a map's. An unknown unit is None."""
    is_map = has_kilometres(model.network)
    is_priced = bool(model.depots) or any(
        v.profile.per_length is not None or v.profile.per_time or v.fixed_cost or v.load_rates
        for v in model.fleet.values()
    )
    rules = model.network.turn_rules
    prices = (rules.left, rules.right, rules.u_turn)
    is_priced |= any(price.cost for price in prices) or any(turn.cost for turn in rules.turns)
    kinds = {*(event.type for event in model.events), *(hazard.type for hazard in model.hazards)}
    return {
        "cost": model.units.get("cost", "km" if is_map and not is_priced else None),
        "time": model.units.get("time", "minutes" if is_map or model.clock else None),
        "clock": model.clock,
        "has_jams": "traffic" in kinds,
    }


def phrasing_of(model: Model, trace: Sequence[Record] = ()) -> Phrasing:
    units = units_of(model)
    # A jam multiplies a road's cost, which is then no distance.
    is_distorted = units["cost"] == "km" and any(record["type"] == "traffic" for record in trace)
    return Phrasing(Names.of(model, trace), None if is_distorted else units["cost"], units["time"])


def day_page_data(model: Model, trace: Sequence[Record], *roads: str) -> dict[str, Any]:
    """Return the units and the map data. `roads` are any others that the page mentions."""
    from byway.reports.maps.build_map import map_of_model

    return {"units": units_of(model), "atlas": map_of_model(model, trace, roads).model_dump()}


def plan_page_data(model: Model, routes: Rows, trace: Sequence[Record]) -> dict[str, Any]:
    """Return a plan's page data. `trace` is of a day that follows it."""
    from byway.reports.maps.routes import legs_of_trip

    return {**day_page_data(model, trace), "legs": [*map(legs_of_trip, as_planned(routes, trace))]}


def sheets_data(
    model: Model, trace: Sequence[Record], phrasing: Phrasing, summary: Json
) -> dict[str, Any]:
    from byway.reports.sheets.gather import gather_sheets

    return {"day": gather_sheets(model, trace, phrasing, summary)}


def instance_page_data(instance: Instance, routes: Rows) -> dict[str, Any]:
    from byway.reports.maps.build_map import map_of_instance
    from byway.reports.maps.routes import legs_from_depot

    map_data = map_of_instance(instance)
    return {"atlas": map_data.model_dump(), "legs": legs_from_depot(map_data.depots[0], routes)}


def front_page_data(model: Model, designs: Rows) -> dict[str, Any]:
    from byway.reports.maps.routes import legs_by_road

    nodes, legs = {depot.id: depot.node for depot in model.depots}, []
    for design in designs:
        routes = design["routes"]
        homes = {route["vehicle"]: nodes[route["depot"]] for route in routes}
        fleet = {name: model.fleet[name].based_at(node) for name, node in homes.items()}
        legs.append(legs_by_road(replace(model, fleet=fleet), routes))
    page_data = day_page_data(model, ())
    depot_nodes = {depot: model.network.node_ids[node] for depot, node in nodes.items()}
    page_data["atlas"]["depots"] = list(depot_nodes.values())
    return {**page_data, "depots": depot_nodes, "legs": legs}
