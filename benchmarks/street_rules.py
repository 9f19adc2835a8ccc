"""A day of vans and lorries with closures, checked against the map's own rules.

These extracts of Monaco and Andorra have no turn restrictions or closed barriers, so rules are
added to them at random. Further OpenStreetMap files, named as arguments, are taken as they are.
"""

import logging
import random
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import osmium
from osm_checker import Checker, OsmMap, Tags, Way, directions
from osmium.osm import mutable

import byway
from byway.scenarios.readers.maps import read_map
from harness import data_folder, print_table

STOPS, CLOSURES = 150, 30
SIZES = {"van": {"height": 2.5, "weight": 3.0}, "lorry": {"height": 3.8, "weight": 18.0}}
MINOR = ("residential", "service", "unclassified")  # so that no valley is cut off
LIMITS = [{"maxheight": "3.2"}, {"maxheight": "2.2 m"}, {"maxweight": "7.5"}, {"hgv": "no"}]
BARRIERS = [
    {"barrier": "bollard"},
    {"barrier": "gate", "access": "private"},
    {"barrier": "height_restrictor", "maxheight": "3"},
]

Relation = tuple[list[tuple[str, int, str]], Tags]


def write(
    path: Path,
    streets: OsmMap,
    ways: dict[int, Way],
    barriers: dict[int, Tags],
    relations: Sequence[Relation],
) -> Path:
    used = {node for way in ways.values() for node in way.nodes} & streets.points.keys()
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for node in sorted(used):
            tags = barriers.get(node, {})
            writer.add_node(mutable.Node(id=node, location=streets.points[node], tags=tags))
        for number, (nodes, tags) in ways.items():
            writer.add_way(mutable.Way(id=number, nodes=nodes, tags=tags))
        for number, (members, tags) in enumerate(relations, 1):
            writer.add_relation(mutable.Relation(id=number, members=members, tags=tags))
    return path


def with_random_rules(source: Path, path: Path) -> Path:
    """The map with its ways cut at junctions, as a restriction needs, and with rules added."""
    rng, streets = random.Random(0), OsmMap(source)
    uses = Counter(node for way in streets.ways.values() for node in way.nodes)
    ways: dict[int, Way] = {}
    barriers = dict(streets.barriers)
    for nodes, tags in streets.ways.values():
        cuts = [index for index in range(1, len(nodes) - 1) if uses[nodes[index]] > 1]
        for first, last in pairwise([0, *cuts, len(nodes) - 1]):
            chance = rng.random() if tags["highway"] in MINOR else 1
            limit = rng.choice(LIMITS) if chance < 0.04 else {}
            ways[len(ways) + 1] = Way(nodes[first : last + 1], {**tags, **limit})
            if 0.04 <= chance < 0.07:
                barriers[rng.choice(nodes[first:last])] = rng.choice(BARRIERS)
    return write(path, streets, ways, barriers, list(random_relations(ways, rng)))


def random_relations(ways: dict[int, Way], rng: random.Random) -> Iterator[Relation]:
    """A restriction on one in eight of the approaches to a junction that offer a choice."""
    exits = defaultdict(list)
    for number, (nodes, tags) in ways.items():
        for step in directions(tags) if nodes[0] != nodes[-1] else ():
            exits[nodes[::step][0]].append((number, nodes[::step][-1]))
    for before, first, node in [(at, *way) for at, leaving in exits.items() for way in leaving]:
        onward = [(way, end) for way, end in exits[node] if end != before]
        if len(onward) < 2 or rng.random() > 1 / 8:
            continue
        way, end = rng.choice(onward)
        rest = [("n", node, "via"), ("w", way, "to")]
        beyond = [other for other, to in exits[end] if to not in (node, before)]
        if beyond and rng.random() < 0.3:
            rest = [("w", way, "via"), ("w", rng.choice(beyond), "to")]
        key = rng.choice(["restriction"] * 4 + ["restriction:hgv"])
        tags = {"type": "restriction", key: rng.choice(["no_left_turn"] * 3 + ["only_straight_on"])}
        yield (
            [("w", first, "from"), *rest],
            tags | ({"except": "hgv"} if rng.random() < 0.1 else {}),
        )


def without_rules(streets: OsmMap, path: Path) -> Path:
    limits = ("maxheight", "maxweight", "maxwidth", "maxlength", "hgv")
    ways = {
        number: Way(nodes, {key: tags[key] for key in tags if not key.startswith(limits)})
        for number, (nodes, tags) in streets.ways.items()
    }
    return write(path, streets, ways, {}, [])


def day_on(bare_map: Path) -> dict[str, Any]:
    """Random stops and closures, which name roads that the map has with or without its rules."""
    rng, roads = random.Random(1), read_map(bare_map).roads
    points = [rng.choice(rng.choice(roads).geometry) for _ in range(STOPS)]
    x, y = (sorted(axis)[STOPS // 2] for axis in zip(*points, strict=True))
    vehicles = {"count": 2, "capacity": STOPS // 10, "depot": {"lon": x, "lat": y}}
    return {
        "fleet": [
            {"id": name, **vehicles, **size, "shift": [0, 1440]} for name, size in SIZES.items()
        ],
        "tasks": [{"lon": x, "lat": y, "demand": 1, "service_time": 5} for x, y in points],
        "events": [
            {"type": "road_closed", "road": road.id, "at": at, "until": at + 60}
            for road in rng.sample(list(roads), CLOSURES)
            for at in [rng.randint(5, 180)]
        ],
    }


def rows(name: str, path: Path, folder: Path) -> Iterator[list[object]]:
    streets = OsmMap(path)
    bare = without_rules(streets, folder / "bare.osm.pbf")
    day = day_on(bare)
    for label, map_file in ((name, path), (f"{name}, control", bare)):
        scenario = byway.load(day | {"network": {"file": str(map_file)}})
        trace = byway.run(scenario).trace
        shapes = {road.id: (road.start, road.geometry) for road in scenario.model.network.roads}
        checker = Checker(streets, trace, shapes)
        for fleet, size in SIZES.items():
            own = [vehicle for vehicle in scenario.model.fleet if vehicle.startswith(fleet)]
            counts = sum((checker.count(vehicle, size) for vehicle in own), Counter[str]())
            served = sum(r["type"] == "serve" and r["vehicle"] in own for r in trace)
            keys = ("turns", "at rules", "forced", "bans", "barriers", "limits")
            yield [label, fleet, served, *(f"{counts[key]:,}" for key in keys)]


def all_rows(folder: Path) -> Iterator[list[object]]:
    for name, file in (("Monaco", "monaco.osm.gz"), ("Andorra", "andorra.osm.pbf")):
        ruled = with_random_rules(data_folder() / "maps" / file, folder / "ruled.osm.pbf")
        yield from rows(name, ruled, folder)
    for path in map(Path, sys.argv[1:]):
        yield from rows(path.name.partition(".")[0], path.absolute(), folder)


if __name__ == "__main__":
    logging.getLogger("byway").setLevel(logging.ERROR)
    header = ["Map", "Fleet", "Stops", "Junctions", "At a restriction", "Forced U-turns"]
    with tempfile.TemporaryDirectory() as scratch:
        broken = ["Banned turns", "Barriers passed", "Edges over a limit"]
        print_table([*header, *broken], all_rows(Path(scratch)))
