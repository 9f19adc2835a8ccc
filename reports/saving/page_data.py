"""What a page needs to know of a scenario, gathered while the scenario is at hand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from byway.events.trace import Record
from byway.sim.model import Model
from byway.sim.roads.points import PointNetwork
from byway.solvers.instance import Instance

Routes = Sequence[Mapping[str, Any]]


def units_of(model: Model) -> dict[str, Any]:
    """Those that the scenario states, or else those of a map. None is a unit that is not known."""
    network = model.network
    is_map = network.geographic and (
        isinstance(network, PointNetwork) or any(road.geometry for road in network.roads)
    )
    is_priced = bool(model.depots) or any(
        vehicle.profile.per_length is not None
        or vehicle.profile.per_time
        or vehicle.fixed_cost
        or vehicle.load_rates
        for vehicle in model.fleet.values()
    )
    kinds = {*(event.type for event in model.events), *(hazard.type for hazard in model.hazards)}
    return {
        "cost": model.units.get("cost", "km" if is_map and not is_priced else None),
        "time": model.units.get("time", "minutes" if is_map or model.clock else None),
        "clock": model.clock,
        "has_jams": "traffic" in kinds,
    }


def day_material(
    model: Model, trace: Sequence[Record], roads: Iterable[str] = ()
) -> dict[str, Any]:
    """`roads` are any more that the page will speak of."""
    from byway.reports.maps.build_map import survey

    return {"units": units_of(model), "atlas": survey(model, trace, roads).model_dump()}


def plan_material(solved: Model | Instance, routes: Routes) -> dict[str, Any]:
    from byway.reports.maps.build_map import survey_instance
    from byway.reports.maps.routes import legs_by_road, legs_from_depot

    if isinstance(solved, Model):
        return {**day_material(solved, ()), "legs": legs_by_road(solved, routes)}
    atlas = survey_instance(solved)
    return {"atlas": atlas.model_dump(), "legs": legs_from_depot(atlas.depots[0], routes)}


def front_material(model: Model, designs: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    from byway.reports.maps.routes import legs_by_road

    nodes, legs = {depot.id: depot.node for depot in model.depots}, []
    for design in designs:
        routes = design["routes"]
        fleet = {
            r["vehicle"]: model.fleet[r["vehicle"]].based_at(nodes[r["depot"]]) for r in routes
        }
        legs.append(legs_by_road(replace(model, fleet=fleet), routes))
    material = day_material(model, ())
    places = {depot: model.network.node_ids[node] for depot, node in nodes.items()}
    material["atlas"]["depots"] = list(places.values())
    return {**material, "depots": places, "legs": legs}
