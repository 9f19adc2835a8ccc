"""Splitting a map's roads at barriers and limits, so that a vehicle can drive up to them."""

from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.rebuilding import with_parts
from byway.scenarios.geography.spans import SAME_SHARE, distances_along, tightest
from byway.scenarios.geography.splitting import split_road
from byway.sim.roads.network import Network, Road
from byway.sim.roads.restrictions import Size


def split_at_points(network: Network, cuts: Mapping[str, Mapping[int, str]]) -> Network:
    """Split each road `r` into `r:1`, `r:2` and so on, at new nodes by index in its geometry."""
    if not cuts:
        return network
    parts, taken = {}, {*network.road_ids, *network.parts}
    for name, nodes in cuts.items():
        road = network.roads[network.road_index[name]]
        along = distances_along(road.geometry)
        if along[-1]:
            names = [fresh_id(f"{name}:{number}", taken) for number in range(1, len(nodes) + 2)]
            places = [(along[index], nodes[index]) for index in sorted(nodes)]
            parts[name] = split_road(road, along, places, names)
    return with_parts(network, parts)


def split_at_limits(network: Network, sizes: Collection[Size]) -> Network:
    """Split the roads of which a vehicle of one of these sizes may drive only some stretches."""
    cuts, taken = {}, set(network.node_ids)
    for road in network.roads:
        is_barred = road.spans and not all(size.fits(road.limits) for size in sizes)
        if is_barred and road.geometry[2:] and (changes := _changes(road, sizes)):
            cuts[road.id] = {
                index: fresh_id(f"{road.id}@limit{number}", taken)
                for number, index in enumerate(changes, 1)
            }
    return split_at_points(network, cuts)


def _changes(road: Road, sizes: Collection[Size]) -> list[int]:
    """Return the points of a road's geometry at which the sizes that fit change."""
    along = np.array(distances_along(road.geometry))
    shares = along / (along[-1] or 1.0)
    stretches = []
    for index, (start, end) in enumerate(pairwise(shares)):
        if end - start > SAME_SHARE:
            limits = tightest(s for s in road.spans if s.start < (start + end) / 2 < s.end)
            stretches.append((index, [size.fits(limits) for size in sizes]))
    return [index for (_, before), (index, after) in pairwise(stretches) if before != after]
