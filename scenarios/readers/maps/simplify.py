"""Graph simplification: merging a street's consecutive roads where no junction is between."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import isclose

from byway.scenarios.geography.spans import joined_spans, reversed_road, tightest
from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError


def merged_network(
    roads: Sequence[Road], credit: str | None, keep: Collection[str] = ()
) -> Network:
    """Return the simplified network of `roads`, which all have geometry.

    Roads named in `keep` are not merged. A merged chain takes the id and direction of its first
    road in the order of ids, not of the file.
    """
    if not roads:
        raise InputError("has no roads that can be driven")
    through = _through_nodes(roads, keep)
    used: set[str] = set()
    merged = []
    for road in sorted(roads, key=lambda road: (len(road.id), road.id)):
        if road.id not in used:
            used.add(road.id)
            ahead = _follow(road.end, through, used)
            behind = _follow(road.start, through, used)
            merged.append(_merge(road, [*map(reversed_road, reversed(behind)), road, *ahead]))
    points = {road.start: road.geometry[0] for road in merged}
    points |= {road.end: road.geometry[-1] for road in merged}
    return Network(merged, coordinates=points, geographic=True, credit=credit)


def _through_nodes(roads: Sequence[Road], keep: Collection[str]) -> dict[str, list[Road]]:
    """Return the nodes where one road only continues as another, each with its two roads."""
    incident = defaultdict(list)
    for road in roads:
        incident[road.start].append(road)
        incident[road.end].append(road)
    return {
        node: pair
        for node, pair in incident.items()
        if len(pair) == 2
        and len({(road.name, road.other_names, road.kind, road.oneway) for road in pair}) == 1
        and not (pair[0].oneway and (pair[0].end == node) == (pair[1].end == node))
        and _same_share(pair, node)
        and not any(road.id in keep for road in pair)
    }


def _same_share(pair: Sequence[Road], node: str) -> bool:
    """Return whether two roads that meet at `node` are slower one way than the other alike."""
    into, onward = (
        road.forward_share if road.end == node else 1 - road.forward_share for road in pair
    )
    return isclose(into, 1 - onward)


def _follow(node: str, through: Mapping[str, list[Road]], used: set[str]) -> list[Road]:
    """Return the unused roads that lead on from `node`, pointing away from it; mark them used."""
    chain = []
    while road := next((road for road in through.get(node, ()) if road.id not in used), None):
        used.add(road.id)
        chain.append(road if road.start == node else reversed_road(road))
        node = chain[-1].end
    return chain


def _merge(first: Road, chain: list[Road]) -> Road:
    if len(chain) == 1:
        return first
    spans = joined_spans(chain)
    return replace(
        first,
        merged=tuple((road.id, road.length) for road in chain),
        spans=spans,
        limits=tightest(spans),
        start=chain[0].start,
        end=chain[-1].end,
        cost=sum(road.cost for road in chain),
        time=sum(road.time for road in chain),
        length=sum(road.length for road in chain),
        geometry=(chain[0].geometry[0], *(point for road in chain for point in road.geometry[1:])),
    )
