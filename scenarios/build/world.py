"""The network, the fleet and the tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from byway.events.task import Task
from byway.scenarios.schema.world import (
    MOST_VEHICLES,
    FleetTable,
    NetworkTable,
    RoadTable,
    TaskTable,
)
from byway.scenarios.setting import Setting, vehicle_names
from byway.sim.model import Fleet
from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError, located, unknown


def build_network(table: NetworkTable) -> Network:
    coordinates: dict[str, tuple[float, float]] = {}
    for number, node in enumerate(table.nodes or ()):
        if node.id in coordinates:
            raise InputError(f"network.nodes[{number}]: duplicate node id {node.id!r}")
        coordinates[node.id] = node.x, node.y
    roads: dict[str, Road] = {}
    for number, road in enumerate(map(_road, table.roads or ())):
        with located(f"network.roads[{number}]"):
            if road.id in roads:
                raise InputError(f"duplicate road id {road.id!r}")
            for end in (road.start, road.end):
                if coordinates and end not in coordinates:
                    raise unknown("node", end, coordinates)
        roads[road.id] = road
    return Network(roads.values(), coordinates, coordinates)


def _road(table: RoadTable) -> Road:
    return Road(
        id=table.id or f"{table.start}-{table.end}",
        start=table.start,
        end=table.end,
        cost=table.cost,
        time=table.cost if table.time is None else table.time,
        length=table.cost if table.length is None else table.length,
        oneway=table.oneway,
        kind=table.kind,
    )


def build_fleet(setting: Setting, tables: Sequence[FleetTable]) -> Fleet:
    """The scenario's own fleet, or else its benchmark's."""
    if not tables:
        if setting.fleet is None:
            raise InputError("needs a [[fleet]], with a capacity and a depot")
        return setting.fleet
    first = tables[0]
    with located("fleet[0].depot"):
        depot = setting.node(first.depot)
    for number, table in enumerate(tables):
        if (table.capacity, table.depot) != (first.capacity, first.depot):
            raise InputError(f"fleet[{number}]: all vehicles must share one capacity and depot")
    count = sum(table.count for table in tables)
    if count > MOST_VEHICLES:
        raise InputError(f"fleet: has {count} vehicles; the limit is {MOST_VEHICLES}")
    return Fleet(vehicle_names(count), first.capacity, depot)


def build_tasks(setting: Setting, table: TaskTable) -> Iterator[Task]:
    """One task, or one for each road of a kind."""
    for task in _plain_tasks(setting, table):
        if table.service_cost is not None:
            task = replace(task, service_cost=table.service_cost)
        if table.service_time is not None:
            task = replace(task, service_time=table.service_time)
        yield task


def _plain_tasks(setting: Setting, table: TaskTable) -> Iterator[Task]:
    network, demand = setting.network, table.demand or 0.0
    if table.node is not None:
        with located("node"):
            node = setting.node(table.node)
        yield network.task_at_node(table.id or table.node, node, demand)
        return
    for index in setting.roads([table.road] if table.road else None, table.kind):
        road = network.roads[index]
        name = f"{table.id}/{road.id}" if table.id and table.kind else table.id or road.id
        by_length = round(road.length * (table.demand_per_length or 0.0), 9)
        yield network.task_on_road(name, index, demand + by_length)
