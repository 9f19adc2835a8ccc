"""A benchmark file as a network, with its tasks and fleet."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from math import ceil, inf
from typing import Any

from byway.events.task import TaskOptions
from byway.scenarios.build.names import NameResolver
from byway.scenarios.readers.allowed_turns import priced_turns
from byway.scenarios.readers.benchmark_formats import parse_benchmark
from byway.scenarios.readers.keyword_file import ArcBenchmark, BenchmarkRow
from byway.scenarios.readers.vrp.benchmark import PointBenchmark
from byway.sim.facilities import Facility
from byway.sim.fleet import Vehicle
from byway.sim.model import GivenStop
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.restrictions import TurnRules
from byway.support.errors import InputError
from byway.support.limits import MOST_NODES, MOST_ROADS, MOST_TASKS, MOST_VEHICLES, check_count


def read_benchmark(text: str) -> NameResolver:
    """Return the network, tasks and fleet of a benchmark file in any of the known formats."""
    benchmark = parse_benchmark(text)
    if isinstance(benchmark, PointBenchmark):
        return _point_benchmark(benchmark)
    return _arc_benchmark(benchmark, text)


def _arc_benchmark(benchmark: ArcBenchmark, text: str) -> NameResolver:
    rows = [row for row in benchmark.rows if row.end is not None]
    check_count(benchmark.nodes, MOST_NODES, "nodes")
    check_count(len(rows), MOST_ROADS, "roads")
    check_count(sum(row.demand is not None for row in benchmark.rows), MOST_TASKS, "tasks")
    nodes = benchmark.node_numbers or _node_numbers(benchmark)
    # Published files do end without a line feed, so this cannot be an error.
    if re.search(r"\s[1-9]\d*\Z", text[-30:]):
        logging.getLogger("byway").warning(
            "the benchmark stops at %r with no line end; if it was cut short, that number is wrong",
            text[text.rfind("\n") + 1 :].strip(),
        )
    # Required roads go first, so that among parallel roads they get the plain names.
    rows.sort(key=lambda row: row.demand is None)
    names = _road_names(rows)
    network = Network(
        map(_road, rows, (name for name, _ in names)), map(str, nodes), benchmark.coordinates
    )
    resolver = NameResolver(_with_turns(network, benchmark))
    for road, (row, (name, reverse)) in enumerate(zip(rows, names, strict=True)):
        is_free = reverse not in network.road_index and reverse not in resolver.road_aliases
        if is_free:
            resolver.road_aliases[reverse] = [road]
        if row.demand is not None:
            task = network.task_on_road(name, road, (row.demand,))
            if row.service_cost is not None:
                task = replace(task, service_cost=row.service_cost, service_time=row.service_cost)
            resolver.tasks[name] = task
            resolver.task_names[name] = GivenStop(name, False)
            if is_free:
                resolver.task_names[reverse] = GivenStop(name, True)
    for row in benchmark.rows:
        if row.end is None:
            node = str(row.start)
            resolver.add_task(network.task_at_node(node, resolver.node(node), (row.demand or 0.0,)))
    for site in map(str, benchmark.dumping_sites):
        _add_facility(resolver, site, benchmark.dumping_cost, cost=benchmark.dumping_cost)
    depot = resolver.node(str(benchmark.depot))
    rules = _finite(max_duration=benchmark.max_duration, max_trips=benchmark.max_trips)
    _add_fleet(resolver, benchmark.vehicles, benchmark.capacity, depot, rules=rules)
    return resolver


def _with_turns(network: Network, benchmark: ArcBenchmark) -> Network:
    if benchmark.turns is None:
        return network
    return network.with_rules(TurnRules(turns=priced_turns(network, benchmark.turns)), None)


def _node_numbers(benchmark: ArcBenchmark) -> range:
    """Return the file's node numbers, which start from 0 or from 1."""
    used = [("the depot", benchmark.depot)] + [
        (f"line {row.line}", node)
        for row in benchmark.rows
        for node in (row.start, row.end)
        if node is not None
    ]
    first = 0 if any(node == 0 for _, node in used) else 1
    numbers = range(first, first + benchmark.nodes)
    for where, node in used:
        if node not in numbers:
            raise InputError(
                f"{where}: unknown node {node}; they run from {first} to {numbers.stop - 1}"
            )
    return numbers


def _road_names(rows: list[BenchmarkRow]) -> list[tuple[str, str]]:
    """Return each road's name `u-v` and its reverse. A later road with the same ends is `u-v/2`."""
    taken: set[str] = set()
    names = []
    copies: dict[tuple[int, int | None, bool], Iterator[int]] = defaultdict(lambda: count(1))
    for row in rows:
        for copy in copies[row.start, row.end, row.oneway]:
            suffix = f"/{copy}" if copy > 1 else ""
            pair = f"{row.start}-{row.end}{suffix}", f"{row.end}-{row.start}{suffix}"
            claimed = pair[:1] if row.oneway else pair
            if taken.isdisjoint(claimed):
                taken.update(claimed)
                names.append(pair)
                break
    return names


def _road(row: BenchmarkRow, name: str) -> Road:
    start, end, cost = str(row.start), str(row.end), row.cost
    return Road(id=name, start=start, end=end, cost=cost, time=cost, length=cost, oneway=row.oneway)


def _point_benchmark(benchmark: PointBenchmark) -> NameResolver:
    distance, nodes = benchmark.distance, benchmark.node_ids
    points = () if benchmark.coordinates is None else map(tuple, benchmark.coordinates.tolist())
    network = PointNetwork(
        nodes,
        lambda starts, ends: distance[starts, ends],
        dict(zip(nodes, points, strict=False)),
        symmetric=bool((distance == distance.T).all()),
        pace=benchmark.pace,
    )
    resolver = NameResolver(network)
    windows = [(0.0, inf)] * len(nodes) if benchmark.windows is None else benchmark.windows.tolist()
    for node, name in enumerate(nodes):
        service_time, (opens, closes) = float(benchmark.service_time[node]), windows[node]
        if node in benchmark.facilities:
            _add_facility(resolver, name, service_time, window=(opens, closes))
        elif node != benchmark.depot:
            task = network.task_at_node(name, node, (float(benchmark.demand[node]),))
            task = replace(task, terms=TaskOptions(split=True)) if benchmark.is_split else task
            resolver.add_task(replace(task, service_time=service_time, window=(opens, closes)))
    opens, closes = windows[benchmark.depot]
    # A TSP tour may not return to its first node on the way.
    rules = _finite(max_trips=benchmark.max_trips if benchmark.capacity else 1.0)
    limits = {"shift": (opens, closes), "rules": rules, "breaks": benchmark.breaks}
    _add_fleet(resolver, benchmark.vehicles, benchmark.capacity or 1.0, benchmark.depot, **limits)
    return resolver


def _finite(**limits: float) -> dict[str, float]:
    return {key: limit for key, limit in limits.items() if limit < inf}


def _add_facility(resolver: NameResolver, node: str, service_time: float, **more: Any) -> None:
    """Add a facility that is named after its node."""
    number = len(resolver.facilities) + 1
    resolver.facilities[node] = Facility(number, node, resolver.node(node), service_time, **more)


def _add_fleet(
    resolver: NameResolver, count: int | None, capacity: float, depot: int, **more: Any
) -> None:
    """Add `count` vehicles or, if the file sets no limit, just enough to carry all at once."""
    tasks = resolver.tasks.values()
    loads = sum(min(task.demand[0], capacity) for task in tasks) / capacity
    vehicle = Vehicle(id="", capacity=(capacity,), depot=depot, start=depot, end=depot, **more)
    if "max_duration" in vehicle.rules or any(task.latest < inf for task in tasks):
        loads = len(tasks)  # how many the hours call for is not known
    count = count or min(max(1, ceil(loads)), MOST_VEHICLES)
    check_count(count, MOST_VEHICLES, "vehicles")
    resolver.add_vehicles(count, replace(vehicle, facilities=tuple(resolver.facilities.values())))
