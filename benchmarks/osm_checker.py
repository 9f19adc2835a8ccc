"""A check of a day's trace against an OpenStreetMap file, sharing no code with Byway's reader.

It knows only the plain forms of tags, and skips a relation whose ways do not end at its via.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium

DRIVEN = re.compile(
    r"(motorway|trunk|primary|secondary|tertiary)(_link)?|unclassified|residential|road|service"
    r"|living_street"
)
SOLID = ("bollard", "block", "chain", "fence", "wall", "jersey_barrier", "cycle_barrier")

Point = tuple[float, float]
Tags = Mapping[str, str]
Size = Mapping[str, float]
Edge = tuple[int, int]


class Way(NamedTuple):
    nodes: list[int]
    tags: Tags


class Rule(NamedTuple):
    """A restriction, as nodes in a row."""

    path: list[int]
    is_only: bool
    kinds: set[str]


class Step(NamedTuple):
    """An edge that was driven, and when the move that holds it began."""

    edge: Edge
    start: float


def is_barred(tags: Tags) -> bool:
    keys = ("motorcar", "motor_vehicle", "vehicle", "access")
    return next((tags[key] for key in keys if key in tags), "") in ("no", "private")


def directions(tags: Tags) -> tuple[int, ...]:
    usual = "yes" if tags.get("junction") == "roundabout" else "no"
    return {"yes": (1,), "true": (1,), "1": (1,), "-1": (-1,)}.get(
        tags.get("oneway", usual), (1, -1)
    )


def is_too_big(size: Size, tags: Tags) -> bool:
    if tags.get("hgv") == "no" and size["weight"] > 3.5:
        return True
    found = {key: re.fullmatch(r"([\d.]+)( [mt])?", tags.get(f"max{key}", "")) for key in size}
    return any(limit and size[key] > float(limit[1]) for key, limit in found.items())


class OsmMap:
    """The streets of a file, with their restrictions and the tags of their barriers."""

    def __init__(self, path: Path) -> None:
        self.points: dict[int, Point] = {}
        self.barriers: dict[int, Tags] = {}
        self.ways: dict[int, Way] = {}
        self.rules: dict[Edge, list[Rule]] = defaultdict(list)  # by their first edge
        element: Any
        for element in osmium.FileProcessor(path):
            tags = dict(element.tags)
            if element.is_node():
                self.points[element.id] = element.lon, element.lat
                if "barrier" in tags:
                    self.barriers[element.id] = tags
            elif element.is_way():
                if DRIVEN.fullmatch(tags.get("highway", "")) and not is_barred(tags):
                    self.ways[element.id] = Way([node.ref for node in element.nodes], tags)
            elif tags.get("type") == "restriction":
                self._add_rule(tags, [(m.role, m.type, m.ref) for m in element.members])
        self.exits: dict[int, dict[int, Tags]] = defaultdict(dict)
        for nodes, tags in self.ways.values():
            for start, end in (
                edge for step in directions(tags) for edge in pairwise(nodes[::step])
            ):
                if start in self.points and end in self.points:
                    self.exits[start][end] = tags
        self._edges = [(start, end) for start, ends in self.exits.items() for end in ends]
        self._lines = np.array([[self.points[node] for node in edge] for edge in self._edges])
        self._edge_at = {(self.points[a], self.points[b]): (a, b) for a, b in self._edges}

    def edge_under(self, start: Point, end: Point) -> Edge:
        """Return the edge that a driven segment lies along. A stop may cut one short."""
        if (start, end) not in self._edge_at:
            tails, steps = self._lines[:, 0], self._lines[:, 1] - self._lines[:, 0]
            offsets = np.add(start, end) / 2 - tails
            shares = (offsets * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-30)
            misses = np.linalg.norm(offsets - shares.clip(0, 1)[:, None] * steps, axis=1)
            misses[steps @ np.subtract(end, start) <= 0] = inf
            assert misses.min() < 1e-7, f"no street runs from {start} to {end}"
            self._edge_at[start, end] = self._edges[misses.argmin()]
        return self._edge_at[start, end]

    def stops(self, node: int, size: Size) -> bool:
        tags = self.barriers.get(node, {})
        is_solid = tags.get("barrier") in SOLID and not tags.keys() & {"motorcar", "access"}
        return is_solid or is_barred(tags) or is_too_big(size, tags)

    def is_banned(self, nodes: Sequence[int], size: Size) -> bool:
        """Return whether the last of these nodes breaks a restriction."""
        kind = "hgv" if size["weight"] > 3.5 else "motorcar"
        for first in range(max(0, len(nodes) - 200), len(nodes) - 2):
            for path, is_only, kinds in self.rules.get((nodes[first], nodes[first + 1]), ()):
                driven = list(nodes[first:])
                leaves = (
                    driven[:-1] == path[: len(driven) - 1] != path and driven != path[: len(driven)]
                )
                if kind in kinds and (leaves if is_only else driven == path):
                    return True
        return False

    def _add_rule(self, tags: Tags, members: Sequence[tuple[str, str, int]]) -> None:
        value = tags.get("restriction") or tags.get("restriction:hgv")
        kinds = {"hgv", "motorcar"} if "restriction" in tags else {"hgv"}
        order = ("from", "via", "to")
        ways = [ref for role in order for own, kind, ref in members if (own, kind) == (role, "w")]
        if not value or len(ways) < 2 or not self.ways.keys() >= set(ways):
            return
        first, *middle, last = (self.ways[way].nodes for way in ways)
        joints = [ref for role, kind, ref in members if (role, kind) == ("via", "n")]
        for path in (first[-2:], first[1::-1]):
            for nodes in (*middle, last):
                onward = nodes if nodes[0] == path[-1] else nodes[::-1]
                if onward[0] != path[-1]:
                    break
                path += onward[1:2] if nodes is last else onward[1:]
            else:
                if joints in ([], [path[1]]):
                    rule = Rule(
                        path, value.startswith("only"), kinds - {*tags.get("except", "").split(";")}
                    )
                    self.rules[path[0], path[1]].append(rule)


class Checker:
    """One day on a map. `shapes` has the start node and the points of each road in the trace."""

    def __init__(
        self,
        streets: OsmMap,
        trace: Sequence[Mapping[str, Any]],
        shapes: Mapping[str, tuple[str, Sequence[Point]]],
    ) -> None:
        self.streets, self.trace, self.shapes = streets, trace, shapes
        self.closures: dict[Edge, list[list[float]]] = defaultdict(list)
        spells: dict[str, list[float]] = {}
        for record in trace:
            if record["type"] == "road_closed":
                spell = spells.setdefault(record["road"], [record["t"], inf])
                for pair in pairwise(shapes[record["road"]][1]):
                    edge = streets.edge_under(*pair)
                    self.closures[min(edge), max(edge)].append(spell)
            elif record["type"] == "road_opened" and record["road"] in spells:
                spells.pop(record["road"])[1] = record["t"]

    def count(self, vehicle: str, size: Size) -> Counter[str]:
        """Return how many junctions a vehicle drove through, and which rules it broke."""
        counts: Counter[str] = Counter()
        for run in self._runs(vehicle):
            nodes = [run[0].edge[0]]
            for (node, onward), start in run:
                counts["limits"] += is_too_big(size, self.streets.exits[node][onward])
                if nodes[1:]:
                    counts["turns"] += len(self.streets.exits[node].keys() - {nodes[-2]}) > 1
                    counts["at rules"] += (nodes[-2], node) in self.streets.rules
                    counts["barriers"] += onward != nodes[-2] and self.streets.stops(node, size)
                nodes.append(onward)
                if self.streets.is_banned(nodes, size):
                    is_forced = onward == nodes[-3] and self._is_blocked(nodes[:-1], size, start)
                    counts["forced" if is_forced else "bans"] += 1
        return counts

    def _runs(self, vehicle: str) -> Iterator[list[Step]]:
        """Yield the edges driven between calls at the depot, or U-turns midway along an edge."""
        run: list[Step] = []
        for record in (record for record in self.trace if record.get("vehicle") == vehicle):
            if record["type"] == "depot" and run:
                yield run
                run = []
            if record["type"] not in ("drive", "serve") or "road" not in record:
                continue
            first, points = self.shapes[record["road"]]
            for here, there in pairwise(points if record["from"] == first else points[::-1]):
                edge = self.streets.edge_under(here, there)
                if run and here != self.streets.points[edge[0]]:
                    if edge == run[-1].edge:
                        continue
                    yield run
                    run = []
                run.append(Step(edge, record["start"]))
        if run:
            yield run

    def _is_blocked(self, nodes: list[int], size: Size, time: float) -> bool:
        """Return whether a barrier, closures or limits leave it no way on but to turn back."""
        *_, before, node = nodes
        ways_on = {
            onward: tags
            for onward, tags in self.streets.exits[node].items()
            if onward != before and not self.streets.is_banned([*nodes, onward], size)
        }
        blocked = [
            is_too_big(size, tags)
            or any(a <= time <= b for a, b in self.closures[min(node, onward), max(node, onward)])
            for onward, tags in ways_on.items()
        ]
        return self.streets.stops(node, size) or (bool(blocked) and all(blocked))
