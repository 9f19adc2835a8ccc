"""Whether vehicles took the cheapest open paths."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit.ground_truth import GroundTruth, describe
from byway.sim.audit.pricing import price_drive
from byway.sim.audit.turns import Heading
from byway.sim.fleet import Profile

BATCH = 32  # sources to a search: each call of SciPy is slow, and each row of its answer large


class DriveTerms(NamedTuple):
    """What a drive's path depended on, besides the roads."""

    load_cost_rate: float = 0.0
    before: Heading = ()
    after: Heading = ()
    turn_cost: float = 0.0


PLAIN = DriveTerms()


class _Leg(NamedTuple):
    paid: float
    drives: list[Record]


def check_legs(
    truth: GroundTruth, trace: Sequence[Record], terms: Mapping[int, DriveTerms]
) -> Iterator[str]:
    """Yield each leg that had a cheaper path, in a trace whose moves are known to be legal.

    `terms` are by the id() of a record, and leave out the plain ones.
    """
    network = truth.model.network
    for profile, load_cost_rate, legs in _batches(truth, trace, terms):
        paths, node = truth.paths(profile), network.node_index
        ends = [
            (
                paths.place(node[drives[0]["from"]], terms.get(id(drives[0]), PLAIN).before),
                paths.place(node[drives[-1]["to"]], terms.get(id(drives[-1]), PLAIN).after),
            )
            for _, drives in legs
        ]
        costs = paths.costs(ends, legs[0].drives[0]["start"], legs[-1].paid, load_cost_rate)
        for (paid, drives), cheapest in zip(legs, costs, strict=True):
            first, last = drives[0], drives[-1]
            if network.direct and len(drives) > 1:
                yield f"{describe(first)}: it passes through {first['to']}, on a direct network"
            elif cheapest < paid * (1 - 1e-9) - 1e-6:
                yield (
                    f"{describe(last)}: it paid {paid:.10g} from {first['from']} to {last['to']}, "
                    f"where a path costs {cheapest:.10g}"
                )


def _batches(
    truth: GroundTruth, trace: Sequence[Record], terms: Mapping[int, DriveTerms]
) -> Iterator[tuple[Profile, float, list[_Leg]]]:
    """Yield legs that met the same roads, cheapest first, so one bounded search suits a batch."""
    alike: defaultdict[tuple[int, Profile, float], list[_Leg]] = defaultdict(list)
    for drives in _legs(trace):
        profile = truth.model.fleet[drives[0]["vehicle"]].profile
        load_cost_rate = terms.get(id(drives[0]), PLAIN).load_cost_rate
        turns = sum(terms.get(id(drive), PLAIN).turn_cost for drive in drives) if terms else 0.0
        leg = _Leg(_expected_cost(truth, drives, load_cost_rate) + turns, drives)
        alike[truth.roads.version(drives[0]["start"]), profile, load_cost_rate].append(leg)
    for (_, profile, load_cost_rate), legs in sorted(alike.items(), key=lambda item: item[0][0]):
        legs.sort(key=lambda leg: leg.paid)
        for first in range(0, len(legs), BATCH):
            yield profile, load_cost_rate, legs[first : first + BATCH]


def _expected_cost(truth: GroundTruth, leg: list[Record], load_cost_rate: float) -> float:
    """Return the cost of a leg's roads at free flow, and without delays that nobody foresees."""
    network, profile = truth.model.network, truth.model.fleet[leg[0]["vehicle"]].profile
    cost = 0.0
    for drive in leg:
        road = network.roads[index := network.road_index[drive["road"]]]
        traffic = truth.roads.factor(index, drive["start"])
        cost += price_drive(profile, road)[0] * traffic + load_cost_rate * road.length
    return cost


def _legs(trace: Sequence[Record]) -> list[list[Record]]:
    """Return the runs of driving during which nothing happened that could turn a vehicle round."""
    interruptions = [
        r["t"]
        for r in trace
        if r["type"] not in (*MOVE_TYPES, "depot", "repair", "loaded", "dispatch")
    ]
    legs: list[list[Record]] = []
    current: dict[str, list[Record]] = {}
    for record in trace:
        if record["type"] == "drive":
            leg = current.get(record["vehicle"])
            if not leg or _interrupted(interruptions, leg[-1]["start"], record["start"]):
                leg = current[record["vehicle"]] = []
                legs.append(leg)
            leg.append(record)
        elif record["type"] in ("serve", "depot", "facility", "wait"):
            current.pop(record["vehicle"], None)
    return legs


def _interrupted(interruptions: list[float], since: float, until: float) -> bool:
    """Both ends count, since moves that take no time let an event follow a departure at once."""
    latest = bisect_right(interruptions, until)
    return latest > 0 and interruptions[latest - 1] >= since
