"""When a vehicle would get to each stop of its logged route, at a given pace."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from byway.events.trace import Record
from byway.scenarios.readers.logs.log import ATTEMPTS, FAILED, LogRow
from byway.scenarios.replay.driven.legs import DrivenLeg
from byway.sim.roads.network import Network

DEFAULT_START = 8 * 60.0


class Pace(NamedTuple):
    """How fast vehicles drive and serve."""

    speed: float = 1.0  # as a multiple of the network's own
    service_time: float = 3.0  # minutes at a stop whose row does not say
    failed_time: float | None = None  # the same at a failed call, if it is known to differ

    def planned(self, row: LogRow) -> float:
        return self.service_time if row.duration is None else row.duration

    def at_failed_call(self, row: LogRow) -> float:
        if "road" in row.location:  # it has no door to stand at
            return 0.0
        is_usual = row.duration is not None or self.failed_time is None
        return self.planned(row) if is_usual else self.failed_time or 0.0

    def at_stop(self, leg: DrivenLeg) -> float:
        row = leg.row
        if row.kind in FAILED:
            return self.at_failed_call(row)
        if row.duration is not None:
            return row.duration
        return self.service_time if needs_service_time(row) else leg.working / self.speed


class LegTimes(NamedTuple):
    """When a leg's drive starts, and when its service begins and ends, in minutes."""

    leaves: float
    begins: float
    ends: float


def needs_service_time(row: LogRow) -> bool:
    return row.kind in ATTEMPTS and row.duration is None and "road" not in row.location


def window_of(row: LogRow) -> tuple[float, float]:
    """Return a row's time window. If it was served early, the window is open from the start."""
    opens = max(0.0, row.opens or 0.0)
    if row.kind != "cancelled" and row.time is not None and row.time < opens:
        opens = 0.0
    return opens, inf if row.closes is None else max(0.0, row.closes)


def timetable(route: Sequence[DrivenLeg], pace: Pace) -> list[LegTimes]:
    """Return each leg's times. Only the first logged time is used, so the rest test the pace."""
    clock, times = departure_time(route, pace), []
    for leg in route:
        leaves = max(clock + leg.standing, leg.row.ordered or 0.0)
        arrives = leaves + leg.driving / pace.speed
        begins = arrives if leg.row.kind == "depot" else max(arrives, window_of(leg.row)[0])
        times.append(LegTimes(leaves, begins, clock := begins + pace.at_stop(leg)))
    return times


def departure_time(route: Sequence[DrivenLeg], pace: Pace) -> float:
    before = 0.0
    for leg in route:
        before += leg.standing + leg.driving / pace.speed
        if leg.row.time is not None:
            return max(0.0, leg.row.time - before)
        before += pace.at_stop(leg)
    return DEFAULT_START


def leg_moves(vehicle: str, leg: DrivenLeg, times: LegTimes, network: Network) -> Iterator[Record]:
    """Yield a leg as the moves of a trace."""
    lateness = round(times.begins - window_of(leg.row)[1], 9)
    stages = (leg.drive, times.leaves, times.begins), (leg.work, times.begins, times.ends)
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
    if leg.row.kind in FAILED:
        door = network.node_ids[leg.end]
        record = {"type": "serve", "vehicle": vehicle, "from": door, "to": door, "cost": 0.0}
        yield record | {"start": times.begins, "t": times.ends, "task": failed_call_id(leg.row)}


def failed_call_id(row: LogRow) -> str:
    """Return the name of the task that stands for the time spent at a failed call."""
    return f"{row.id}, failed call in row {row.line}"
