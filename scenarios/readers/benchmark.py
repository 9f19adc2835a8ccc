"""A benchmark file as a network, with its tasks and fleet."""

import logging
import re
from itertools import count
from math import ceil

from byway.events.task import Task
from byway.scenarios.readers.carp import is_carp, read_carp
from byway.scenarios.readers.listing import Entry, Listing
from byway.scenarios.readers.nearp import is_nearp, read_nearp
from byway.scenarios.schema.world import MOST_VEHICLES
from byway.scenarios.setting import Setting, vehicle_names
from byway.sim.model import Fleet, GivenStop
from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError

MOST_NODES = 2_000_000


def is_benchmark(text: str) -> bool:
    return is_nearp(text) or is_carp(text)


def read_benchmark(text: str) -> Setting:
    listing = read_nearp(text) if is_nearp(text) else read_carp(text)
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
    setting = Setting(network)
    for road, (entry, (name, backwards)) in enumerate(zip(entries, names, strict=True)):
        is_free = backwards not in setting.road_names
        if is_free:
            setting.road_names[backwards] = road
        if entry.demand is not None:
            task = network.task_on_road(name, road, entry.demand)
            setting.tasks[name] = task
            setting.task_names[name] = GivenStop(name, False)
            if is_free:
                setting.task_names[backwards] = GivenStop(name, True)
    for entry in listing.entries:
        if entry.end is None:
            node = str(entry.start)
            setting.add_task(network.task_at_node(node, setting.node(node), entry.demand or 0.0))
    setting.fleet = _fleet(listing, list(setting.tasks.values()), setting.node(str(listing.depot)))
    return setting


def _node_numbers(listing: Listing) -> range:
    """Files number their nodes from 0 or from 1."""
    if listing.nodes > MOST_NODES:
        raise InputError(f"has {listing.nodes} nodes; the limit is {MOST_NODES}")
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


def _road_names(entries: list[Entry]) -> list[tuple[str, str]]:
    """Each road's name `u-v` and its reverse. A later road with the same ends is `u-v/2`."""
    taken: set[str] = set()
    names = []
    for entry in entries:
        for copy in count(1):
            suffix = f"/{copy}" if copy > 1 else ""
            pair = f"{entry.start}-{entry.end}{suffix}", f"{entry.end}-{entry.start}{suffix}"
            claimed = pair[:1] if entry.oneway else pair
            if taken.isdisjoint(claimed):
                taken.update(claimed)
                names.append(pair)
                break
    return names


def _road(entry: Entry, name: str) -> Road:
    return Road(
        id=name,
        start=str(entry.start),
        end=str(entry.end),
        cost=entry.cost,
        time=entry.cost,
        length=entry.cost,
        oneway=entry.oneway,
    )


def _fleet(listing: Listing, tasks: list[Task], depot: int) -> Fleet:
    """Where the file sets no limit, there are just enough vehicles to carry everything at once."""
    loads = sum(min(task.demand, listing.capacity) for task in tasks) / listing.capacity
    vehicles = listing.vehicles or min(max(1, ceil(loads)), MOST_VEHICLES)
    if vehicles > MOST_VEHICLES:
        raise InputError(f"has {vehicles} vehicles; the limit is {MOST_VEHICLES}")
    return Fleet(vehicle_names(vehicles), listing.capacity, depot)
