"""Merging the roads of a street that follow one another with no junction between."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from byway.sim.roads.network import Network, Road
from byway.support.errors import InputError


def merged_network(
    roads: Sequence[Road], credit: str | None, keep: Collection[str] = ()
) -> Network:
    """The map of these roads, which all have geometry. Those named in `keep` are not merged.

    A chain takes the id and direction of its first road in the order of ids, not of the file.
    """
    if not roads:
        raise InputError("has no roads that can be driven")
    joints = _joints(roads, keep)
    used: set[str] = set()
    merged = []
    for road in sorted(roads, key=lambda road: (len(road.id), road.id)):
        if road.id not in used:
            used.add(road.id)
            ahead = _follow(road.end, joints, used)
            behind = _follow(road.start, joints, used)
            merged.append(_merge(road, [*map(_turned, reversed(behind)), road, *ahead]))
    points = {road.start: road.geometry[0] for road in merged}
    points |= {road.end: road.geometry[-1] for road in merged}
    return Network(merged, coordinates=points, geographic=True, credit=credit)


def _joints(roads: Sequence[Road], keep: Collection[str]) -> dict[str, list[Road]]:
    """The nodes where one road merely carries on as another, with those two roads."""
    meeting = defaultdict(list)
    for road in roads:
        meeting[road.start].append(road)
        meeting[road.end].append(road)
    return {
        node: pair
        for node, pair in meeting.items()
        if len(pair) == 2
        and len({(road.name, road.kind, road.oneway) for road in pair}) == 1
        and not (pair[0].oneway and (pair[0].end == node) == (pair[1].end == node))
        and not any(road.id in keep for road in pair)
    }


def _follow(node: str, joints: Mapping[str, list[Road]], used: set[str]) -> list[Road]:
    """The unused roads that lead on from `node`, each turned to point away from it."""
    chain = []
    while road := next((road for road in joints.get(node, ()) if road.id not in used), None):
        used.add(road.id)
        chain.append(road if road.start == node else _turned(road))
        node = chain[-1].end
    return chain


def _turned(road: Road) -> Road:
    return replace(road, start=road.end, end=road.start, geometry=road.geometry[::-1])


def _merge(first: Road, chain: list[Road]) -> Road:
    return replace(
        first,
        start=chain[0].start,
        end=chain[-1].end,
        cost=sum(road.cost for road in chain),
        time=sum(road.time for road in chain),
        length=sum(road.length for road in chain),
        geometry=(chain[0].geometry[0], *(point for road in chain for point in road.geometry[1:])),
    )
