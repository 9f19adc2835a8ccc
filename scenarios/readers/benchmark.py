"""A benchmark file as a network, with its tasks and fleet."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from math import ceil, inf
from typing import Any

from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.arc_routing.carp import is_carp, read_carp
from byway.scenarios.readers.arc_routing.nearp import is_nearp, read_nearp
from byway.scenarios.readers.keyword_file import BenchmarkRow, Listing
from byway.scenarios.readers.points import is_point_benchmark, read_points
from byway.sim.fleet import Vehicle
from byway.sim.model import GivenStop
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.support.errors import InputError
from byway.support.limits import MOST_NODES, MOST_ROADS, MOST_TASKS, MOST_VEHICLES, check_count


def is_benchmark(text: str) -> bool:
    return is_nearp(text) or is_carp(text) or is_point_benchmark(text)


def read_benchmark(text: str) -> NameResolver:
    if not is_nearp(text) and not is_carp(text):
        return _read_point_benchmark(text)
    listing = read_nearp(text) if is_nearp(text) else read_carp(text)
    _check_size(listing)
    nodes = _node_numbers(listing)
    # Published files do end without a line feed, so this cannot be an error.
    if re.search(r"\s[1-9]\d*\Z", text[-30:]):
        logging.getLogger("byway").warning(
            "the benchmark stops at %r with no line end; if it was cut short, that number is wrong",
            text[text.rfind("\n") + 1 :].strip(),
        )
    # Required roads go first, so that among parallel roads they get the plain names.
    entries = sorted(
        (entry for entry in listing.entries if entry.end is not None),
        key=lambda entry: entry.demand is None,
    )
    names = _road_names(entries)
    network = Network(map(_road, entries, (name for name, _ in names)), map(str, nodes))
    setting = NameResolver(network)
    for road, (entry, (name, backwards)) in enumerate(zip(entries, names, strict=True)):
        is_free = backwards not in network.road_index and backwards not in setting.road_aliases
        if is_free:
            setting.road_aliases[backwards] = [road]
        if entry.demand is not None:
            task = network.task_on_road(name, road, (entry.demand,))
            setting.tasks[name] = task
            setting.task_names[name] = GivenStop(name, False)
            if is_free:
                setting.task_names[backwards] = GivenStop(name, True)
    for entry in listing.entries:
        if entry.end is None:
            node = str(entry.start)
            setting.add_task(network.task_at_node(node, setting.node(node), (entry.demand or 0.0,)))
    _add_fleet(setting, listing.vehicles, listing.capacity, setting.node(str(listing.depot)))
    return setting


def _check_size(listing: Listing) -> None:
    check_count(listing.nodes, MOST_NODES, "nodes")
    check_count(sum(entry.end is not None for entry in listing.entries), MOST_ROADS, "roads")
    check_count(sum(entry.demand is not None for entry in listing.entries), MOST_TASKS, "tasks")


def _node_numbers(listing: Listing) -> range:
    """Files number their nodes from 0 or from 1."""
    used = [("the depot", listing.depot)] + [
        (f"line {entry.line}", node)
        for entry in listing.entries
        for node in (entry.start, entry.end)
        if node is not None
    ]
    first = 0 if any(node == 0 for _, node in used) else 1
    numbers = range(first, first + listing.nodes)
    for place, node in used:
        if node not in numbers:
            raise InputError(
                f"{place}: unknown node {node}; they run from {first} to {numbers.stop - 1}"
            )
    return numbers


def _road_names(entries: list[BenchmarkRow]) -> list[tuple[str, str]]:
    """Each road's name `u-v` and its reverse. A later road with the same ends is `u-v/2`."""
    taken: set[str] = set()
    names = []
    copies: dict[tuple[int, int | None, bool], Iterator[int]] = defaultdict(lambda: count(1))
    for entry in entries:
        for copy in copies[entry.start, entry.end, entry.oneway]:
            suffix = f"/{copy}" if copy > 1 else ""
            pair = f"{entry.start}-{entry.end}{suffix}", f"{entry.end}-{entry.start}{suffix}"
            claimed = pair[:1] if entry.oneway else pair
            if taken.isdisjoint(claimed):
                taken.update(claimed)
                names.append(pair)
                break
    return names


def _road(entry: BenchmarkRow, name: str) -> Road:
    return Road(
        id=name,
        start=str(entry.start),
        end=str(entry.end),
        cost=entry.cost,
        time=entry.cost,
        length=entry.cost,
        oneway=entry.oneway,
    )


def _read_point_benchmark(text: str) -> NameResolver:
    found = read_points(text)
    distance, nodes = found.distance, found.node_ids
    points = () if found.coordinates is None else map(tuple, found.coordinates.tolist())
    network = PointNetwork(
        nodes,
        lambda starts, ends: distance[starts, ends],
        dict(zip(nodes, points, strict=False)),
        symmetric=bool((distance == distance.T).all()),
    )
    setting = NameResolver(network)
    windows = [(0.0, inf)] * len(nodes) if found.windows is None else found.windows.tolist()
    for node, name in enumerate(nodes):
        if node != found.depot:
            task = network.task_at_node(name, node, (float(found.demand[node]),))
            service_time, (opens, closes) = float(found.service_time[node]), windows[node]
            setting.add_task(replace(task, service_time=service_time, window=(opens, closes)))
    opens, closes = windows[found.depot]
    # A salesman's tour may not be cut short by a call at the first town.
    limits = {"shift": (opens, closes), "max_trips": inf if found.capacity else 1}
    _add_fleet(setting, found.vehicles, found.capacity or 1.0, found.depot, **limits)
    return setting


def _add_fleet(
    setting: NameResolver, count: int | None, capacity: float, depot: int, **more: Any
) -> None:
    """Where the file sets no limit, there are just enough vehicles to carry everything at once."""
    tasks = setting.tasks.values()
    loads = sum(min(task.demand[0], capacity) for task in tasks) / capacity
    if any(task.latest < inf for task in tasks):
        loads = len(tasks)  # how many the windows call for is not known
    count = count or min(max(1, ceil(loads)), MOST_VEHICLES)
    check_count(count, MOST_VEHICLES, "vehicles")
    vehicle = Vehicle(id="", capacity=(capacity,), depot=depot, start=depot, end=depot, **more)
    setting.add_vehicles(count, vehicle)
