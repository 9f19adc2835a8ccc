"""When a vehicle would get to each stop of its logged route, at a given pace."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from byway.events.trace import Record
from byway.scenarios.readers.logs.log import LogRow
from byway.scenarios.replay.driven.legs import DrivenLeg
from byway.sim.roads.network import Network

USUAL_START = 8 * 60.0


class Pace(NamedTuple):
    speed: float = 1.0  # as a multiple of the network's own
    service_time: float = 3.0  # minutes at a stop whose row does not say

    def planned(self, entry: LogRow) -> float:
        return self.service_time if entry.duration is None else entry.duration

    def at_stop(self, leg: DrivenLeg) -> float:
        entry = leg.entry
        if entry.kind not in ("delivered", "depot"):
            return 0.0
        if entry.duration is not None:
            return entry.duration
        return self.service_time if needs_service_time(entry) else leg.working / self.speed


class Timed(NamedTuple):
    """The times of one leg."""

    leaves: float
    begins: float
    ends: float


def needs_service_time(entry: LogRow) -> bool:
    return entry.kind == "delivered" and entry.duration is None and "road" not in entry.place


def window_of(entry: LogRow) -> tuple[float, float]:
    """One that the log shows to have been served early cannot have been shut until its start."""
    was_early = (
        entry.kind != "cancelled" and entry.time is not None and entry.time < (entry.opens or 0)
    )
    opens = 0.0 if was_early else max(0.0, entry.opens or 0.0)
    return opens, inf if entry.closes is None else max(0.0, entry.closes)


def timetable(route: Sequence[DrivenLeg], pace: Pace) -> list[Timed]:
    """Only its first logged time is used, so the others can show how good the pace is."""
    clock, times = sets_out(route, pace), []
    for leg in route:
        leaves = max(clock + leg.standing, leg.entry.ordered or 0.0)
        arrives = leaves + leg.driving / pace.speed
        begins = max(arrives, window_of(leg.entry)[0]) if leg.work else arrives
        times.append(Timed(leaves, begins, clock := begins + pace.at_stop(leg)))
    return times


def sets_out(route: Sequence[DrivenLeg], pace: Pace) -> float:
    before = 0.0
    for leg in route:
        before += leg.standing + leg.driving / pace.speed
        if leg.entry.time is not None:
            return max(0.0, leg.entry.time - before)
        before += pace.at_stop(leg)
    return USUAL_START


def records(vehicle: str, leg: DrivenLeg, timed: Timed, network: Network) -> Iterator[Record]:
    """A leg as the moves of a trace."""
    lateness = round(timed.begins - window_of(leg.entry)[1], 9)
    stages = (leg.drive, timed.leaves, timed.begins), (leg.work, timed.begins, timed.ends)
    for steps, clock, end in stages:
        weights = [step.road.time + 1e-12 if step.road else 1.0 for step in steps]
        minutes = (end - clock) / sum(weights, start=1e-300)
        for (start, node, road, task), weight in zip(steps, weights, strict=True):
            record: Record = {"type": "serve" if task else "drive", "vehicle": vehicle}
            record |= {"from": network.node_ids[start], "to": network.node_ids[node]}
            record |= {"start": round(clock, 9), "t": round(clock := clock + weight * minutes, 9)}
            record |= {"road": road.id, "cost": road.cost} if road else {"cost": 0.0}
            record |= {"task": task.id} if task else {}
            yield record | ({"lateness": lateness} if task and lateness > 0 else {})
