"""Putting OpenStreetMap's barriers and turn restrictions on the roads that its ways became."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice, pairwise, product

from byway.scenarios.geography.obstacles import split_at_points
from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.barriers import barrier_limits
from byway.scenarios.readers.maps.lines import Line
from byway.scenarios.readers.maps.notices import Notices
from byway.scenarios.readers.maps.relations import (
    MOST_READINGS,
    Path,
    Relation,
    Restriction,
    UnusableError,
    restrictions_of,
)
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import NO_LIMITS, Turn, TurnRules


def with_osm_rules(
    network: Network,
    ways: Mapping[str, Line],
    points: Mapping[str, Point],
    relations: Mapping[str, Relation],
    barrier_tags: Mapping[str, tags.Tags],
    notices: Notices,
) -> Network:
    """Return the network with its turn rules, and split wherever one of them needs a node."""
    barriers, found, unusable, unsplit = {}, {}, {}, network
    for node, tagged in barrier_tags.items():
        limits, unreadable = barrier_limits(tagged)
        notices.note_unreadable(f"node {node}", unreadable)
        if limits != NO_LIMITS:
            barriers[node] = limits
    for name, relation in relations.items():
        try:
            found[name] = restrictions_of(relation, ways, points)
        except UnusableError as error:
            unusable[name] = str(error)
    restrictions = [each for several in found.values() for each in several]
    corners = {node for each in restrictions for node in _corners(each)}
    if wanted := (barriers.keys() | corners) - network.node_index.keys():
        network = split_at_points(network, _cuts(network, wanted, ways.values(), points))
    vias = {node for each in restrictions for path in each.paths for node in path[1:-1]}
    network = split_at_points(network, _loop_cuts(network, vias))

    junctions, turns = _Junctions(network, vias, points), list[Turn]()
    for name, several in found.items():
        try:
            turns += [turn for each in several for turn in junctions.bans(each)]
        except UnusableError as error:
            unusable[name] = str(error)
    # A barrier at the end of a road stops nobody.
    degrees = Counter(node for road in network.roads for node in (road.start, road.end))
    barriers = {node: limits for node, limits in barriers.items() if degrees[node] > 1}
    network.turn_rules = TurnRules(turns=tuple(dict.fromkeys(turns)), barriers=barriers)
    timed = {name for name, several in found.items() if any(r.is_conditional for r in several)}
    network.survey = replace(
        notices.survey(),
        restrictions=len(relations),
        conditional=len(timed - unusable.keys()),
        unusable=unusable,
    )
    if network is not unsplit:
        network.unsplit, unsplit.survey = unsplit, network.survey
    return network


def _corners(restriction: Restriction) -> Iterator[str]:
    """Yield the nodes that a restriction needs. With no node, no U-turn is made anyway."""
    for path in restriction.paths:
        if len(path) > 3 or (path[0] == path[2]) == restriction.is_only:
            yield from (path[1], path[-2])


def _cuts(
    network: Network, nodes: set[str], ways: Iterable[Line], points: Mapping[str, Point]
) -> dict[str, dict[int, str]]:
    """Return, for each road that passes any of these nodes, their places in its geometry."""
    # A node is known by its neighbour too, as two roads may have nodes at the same point.
    node_before = {
        (points[node], points[beside]): node
        for way in ways
        for run in way.runs
        if not nodes.isdisjoint(run)
        for node, beside in (*pairwise(run), *pairwise(run[::-1]))
        if node in nodes
    }
    places = {point for point, _ in node_before}
    cuts: dict[str, dict[int, str]] = defaultdict(dict)
    for road in network.roads:
        if not places.isdisjoint(road.geometry):
            for index, pair in enumerate(pairwise(road.geometry[1:]), 1):
                if node := node_before.pop(pair, None):
                    cuts[road.id][index] = node
    return cuts


def _loop_cuts(network: Network, nodes: Collection[str]) -> dict[str, dict[int, str]]:
    """Return a cut in each two-way loop at these nodes, as a turn could not say which end."""
    return {
        road.id: {len(road.geometry) // 2: f"{road.id}@loop"}
        for road in network.roads
        if road.start == road.end and road.start in nodes and not road.oneway
    }


class _Junctions:
    """The roads into and out of some nodes, each known by the next point along it."""

    def __init__(self, network: Network, nodes: set[str], points: Mapping[str, Point]) -> None:
        self._points, self._nodes = points, network.node_index
        self._into: dict[str, list[tuple[Point, str]]] = defaultdict(list)
        self._out_of: dict[str, list[tuple[Point, str]]] = defaultdict(list)
        for road in network.roads:
            if road.start in nodes or road.end in nodes:
                ends = (road.start, road.geometry[1]), (road.end, road.geometry[-2])
                for (start, second), (end, last_but_one) in (ends, ends[::-1])[: 2 - road.oneway]:
                    self._out_of[start].append((second, road.id))
                    self._into[end].append((last_but_one, road.id))

    def bans(self, restriction: Restriction) -> list[Turn]:
        named = [turn for path in restriction.paths for turn in self._turns(path)]
        if restriction.is_only:
            steps = dict.fromkeys(
                (roads[: count + 1], nodes[:count])
                for roads, nodes in named
                for count in range(1, len(roads))
            )
            named = [
                other
                for roads, nodes in steps
                for _, road in self._out_of[nodes[-1]]
                if (other := ((*roads[:-1], road), nodes)) not in steps
            ]
        return [Turn(*each, ban=True, vehicles=restriction.vehicles) for each in named]

    def _turns(self, path: Path) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """Return a path as roads and the nodes between; several, if ways lie on one another."""
        stops = [index for index in range(1, len(path) - 1) if path[index] in self._nodes]
        if not stops:
            return []
        choices = [self._towards(self._into[path[stops[0]]], path[stops[0] - 1])]
        choices += [self._towards(self._out_of[path[stop]], path[stop + 1]) for stop in stops]
        if not all(choices):
            raise UnusableError("has members that do not meet")
        nodes = tuple(path[stop] for stop in stops)
        return [(roads, nodes) for roads in islice(product(*choices), MOST_READINGS)]

    def _towards(self, roads: Iterable[tuple[Point, str]], node: str) -> list[str]:
        return [road for point, road in roads if point == self._points[node]]
