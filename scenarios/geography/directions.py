"""Two-way roads that are quicker one way than the other."""

from dataclasses import replace

from byway.scenarios.geography.naming import fresh_id
from byway.scenarios.geography.rebuilding import with_roads
from byway.scenarios.geography.spans import reversed_road
from byway.sim.roads.network import Network


def with_faster_directions(network: Network) -> Network:
    """Return a network on which every road has one time.

    A two-way road whose times differ takes the longer, and gains a one-way copy for the shorter.
    So it is still one task, which may be served from either end.
    """
    roads, taken = list(network.roads), {*network.node_ids, *network.road_ids}
    copies = {}
    for index, road in enumerate(network.roads):
        if (share := road.forward_share) != 0.5:
            shorter, longer = sorted(2 * road.time * part for part in (share, 1 - share))
            roads[index] = road = replace(road, time=longer, forward_share=0.5)
            if share > 0.5:
                road = reversed_road(road)
            copies[index] = len(roads)
            name = fresh_id(f"{road.id}/faster", taken)
            roads.append(replace(road, id=name, time=shorter, oneway=True))
    if not copies:
        return network
    timed = with_roads(network, roads)
    timed.faster_copies = copies
    return timed
