"""Checks that a scenario is within the size limits."""

from collections.abc import Iterable
from statistics import fmean

import numpy as np

from byway.events.hazards import Hazard
from byway.events.types import DemandChanged, TaskAdded
from byway.sim.model import Model
from byway.sim.roads.network import Network
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.turn_graph import turn_graph
from byway.support import limits
from byway.support.errors import InputError, located
from byway.support.limits import check_count

_SAMPLED_CENTRES = 3


def check_network(network: Network) -> None:
    check_count(len(network.node_ids), limits.MOST_NODES, "nodes")
    if not isinstance(network, PointNetwork):  # whose roads are made only when asked for
        check_count(len(network.roads), limits.MOST_ROADS, "roads")


def check_day(model: Model, scripted: int) -> None:
    """Check the expected numbers of events and tasks. `scripted` counts events as written."""
    with located("hazards"):
        expected = [_expected(hazard) for hazard in model.hazards]
        check_count(scripted + sum(expected), limits.MOST_EVENTS, "events expected in a day")
        affected = sum(
            times * _roads_affected(hazard, model.network)
            for times, hazard in zip(expected, model.hazards, strict=True)
        )
        road_events = len(model.events) + affected
        check_count(road_events, limits.MOST_ROAD_EVENTS, "events on single roads in a day")
    _check_tasks(model, (hazard for hazard in model.hazards if hazard.type == TaskAdded.type))
    _check_calls(model)


def _expected(hazard: Hazard) -> float:
    if hazard.count is None and not hazard.area and len(hazard.subjects) > limits.MOST_ROADS:
        raise InputError(
            f"{hazard.name!r} has a 'probability' for each of {len(hazard.subjects):,} roads, "
            f"and the limit is {limits.MOST_ROADS:,}; give it a 'count'"
        )
    return hazard.expected


def _roads_affected(hazard: Hazard, network: Network) -> float:
    """Return how many roads one occurrence affects, sampling an area's centres if it matters."""
    area, most = hazard.area, len(hazard.subjects)
    if area is None:
        return 1
    if hazard.expected * most * limits.MOST_HAZARDS <= limits.MOST_ROAD_EVENTS:
        return most
    centres = area.centres[:: len(area.centres) // _SAMPLED_CENTRES + 1]
    near = fmean(len(network.roads_near(centre, area.radius)) for centre in centres)
    return min(near, most) * area.share


def _check_tasks(model: Model, sources: Iterable[Hazard]) -> None:
    tasks = (*model.tasks.values(), *model.added_tasks)
    count, places = float(len(tasks)), float(len({n for t in tasks for n in (t.start, t.end)}))
    for hazard in sources:
        count += hazard.expected
        places += min(hazard.expected, len(hazard.subjects)) * (1 + hazard.on_roads)
    check_count(count, limits.MOST_TASKS, "tasks in a day")
    places = min(places, len(model.network.node_ids))
    if turns := turn_graph(model.network):
        places = max(places, len({end for t in tasks for mode in turns.modes(t) for end in mode}))
    check_places(places)


def _check_calls(model: Model) -> None:
    """Check the number of loads that split tasks are, or may grow to."""
    tasks = {t.id: t for t in (*model.tasks.values(), *model.added_tasks) if t.terms.split}
    if not tasks:
        return
    capacities = np.array([vehicle.capacity for vehicle in model.fleet.values()])
    smallest = capacities.min(axis=0, where=capacities > 0, initial=np.inf)
    largest = {name: np.array(task.demand) for name, task in tasks.items()}
    for event in model.events:
        if isinstance(event, DemandChanged) and event.task in tasks:
            largest[event.task] = np.maximum(largest[event.task], event.demand)
    for hazard in model.hazards:
        is_change = hazard.type == DemandChanged.type
        for name in tasks.keys() & hazard.subjects if is_change else tasks if hazard.demand else ():
            grown = (
                max(hazard.demand)
                if hazard.demand
                else max(hazard.factor) * np.array(tasks[name].demand)
            )
            largest[name] = np.maximum(largest[name], grown)
    loads = {name: ((largest[name] + tasks[name].pickup) / smallest).max() for name in tasks}
    for name, count in loads.items():
        with located(f"task {name!r}"):
            check_count(count, limits.MOST_CALLS, "loads of the smallest vehicle to split")
    check_count(sum(loads.values()), limits.MOST_TASKS, "loads of split tasks")


def check_places(places: float) -> None:
    if places > limits.MOST_PLACES:
        raise InputError(
            f"has tasks at {places:,.0f} places, and the costs between them would take "
            f"{8 * places**2 / 1e9:,.1f} GB; the limit is {limits.MOST_PLACES:,} places, "
            "so split it into districts"
        )
