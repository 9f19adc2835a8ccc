"""The roads that vehicles can drive on a round trip, keeping every rule of the network."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from byway.scenarios.geography.components import strong_components
from byway.sim.fleet import Vehicle
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import Size
from byway.sim.roads.turn_graph import drivable_roads
from byway.support.arrays import Bools

NAMED_STREETS = 3


class Traveller(NamedTuple):
    """What decides where a vehicle can go."""

    size: Size = Size()
    depot: int | None = None  # if not yet known, it keeps to the largest part of the network

    @staticmethod
    def of(vehicle: Vehicle) -> "Traveller":
        return Traveller(vehicle.profile.size, vehicle.depot)


def reached_by(network: Network, traveller: Traveller) -> Bools:
    """Return for each road whether it is on one of the traveller's round trips."""
    if (key := (Traveller, traveller)) not in network.kept:
        size, depot = traveller
        has_rules = network.turn_rules.are_any and not network.direct
        if has_rules or (any(size) and not all(size.fits(r.limits) for r in network.roads)):
            network.kept[key] = drivable_roads(network, size, depot)
        else:
            component = strong_components(network)
            ends = component[np.array(network.road_ends, dtype=np.int64).reshape(-1, 2)]
            network.kept[key] = (ends == (0 if depot is None else component[depot])).all(axis=1)
    reached: Bools = network.kept[key]
    return reached


def reached_by_some(network: Network, travellers: Iterable[Traveller]) -> Bools:
    return np.asarray(np.any([reached_by(network, each) for each in set(travellers)], axis=0))


def nodes_on(network: Network, roads: Bools) -> list[int]:
    """Return the ends of the roads that are marked, in order."""
    return sorted({node for ends in compress(network.road_ends, roads) for node in ends})


def describe_unreachable(network: Network, travellers: Iterable[Traveller]) -> str | None:
    """Return a sentence on the roads that none of them can drive on a round trip, if any."""
    cut_off = list(compress(network.roads, ~reached_by_some(network, travellers)))
    if not cut_off:
        return None
    streets: dict[str, float] = defaultdict(float)
    for road in cut_off:
        if road.name:
            streets[road.name] += road.length
    longest = sorted(streets, key=lambda name: -streets[name])
    examples = longest or [f"road {road.id}" for road in cut_off]
    return (
        f"{_counted(len(cut_off), 'road')} ({sum(road.length for road in cut_off):,.2f} km) "
        "cannot be reached from the depot, or have no way back to it, "
        f"such as {', '.join(examples[:NAMED_STREETS])}"
    )


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
