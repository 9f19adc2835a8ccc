"""Whether the day ended as it should: every task accounted for, and every vehicle home."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import inf

from byway.events.trace import Record
from byway.events.types import DemandChanged
from byway.sim.audit.facts import Facts, about
from byway.sim.audit.moves import Track
from byway.support.arrays import Floats

_FATES = ("serve", "refusal", "task_cancelled", "unserved")


class Ending:
    def __init__(self, facts: Facts, tracks: Mapping[str, Track]) -> None:
        self._facts = facts
        self._tracks = tracks
        self._depot = facts.model.fleet.depot

    def check_tasks(self, trace: Sequence[Record]) -> Iterator[str]:
        fates = [r for r in trace if r["type"] in _FATES and not r.get("late")]
        counts = Counter(record["task"] for record in fates)
        for name in self._facts.tasks:
            if counts[name] == 0:
                yield f"task {name} is not served, refused, cancelled or given up"
            elif counts[name] > 1:
                yield f"task {name} is settled {counts[name]} times"
        for record in fates:
            if record["type"] == "unserved" and not self._excuses(record["task"], record["reason"]):
                yield f"{about(record)}: {record['reason']!r} is not true of it"

    def check_vehicles(self, trace: Sequence[Record]) -> Iterator[str]:
        stranded = {record["vehicle"] for record in trace if record["type"] == "stranded"}
        if len(stranded) < sum(record["type"] == "stranded" for record in trace):
            yield "a vehicle is stranded twice"
        for name in sorted(stranded - self._tracks.keys()):
            yield f"there is no vehicle {name} to be stranded"
        for name, track in self._tracks.items():
            if track.node == self._depot:
                if name in stranded:
                    yield f"vehicle {name} is home, not stranded"
                if track.load and self._facts.lost_at[name] == inf:
                    yield f"vehicle {name} has no depot record after its last trip"
            elif self._way_home[track.node] < inf:
                yield f"vehicle {name} does not go home, though it could"
            elif name not in stranded:
                yield f"vehicle {name} is stranded, but not recorded as such"

    def _excuses(self, name: str, reason: str) -> bool:
        facts = self._facts
        if name not in facts.tasks or any(e.notice == "start" for e in facts.withdrawals(name)):
            return False
        working = [track for v, track in self._tracks.items() if facts.lost_at[v] == inf]
        if reason == "too_large":
            return max(self._believable_demands(name)) > facts.model.fleet.capacity
        if reason == "no_vehicle":
            return not working
        return reason == "unreachable" and not any(self._could_serve(t, name) for t in working)

    def _believable_demands(self, name: str) -> list[float]:
        """The last demand announced, and any that may have been found out since."""
        demands = [self._facts.tasks[name].demand]
        for event in self._facts.task_events[name]:
            if isinstance(event, DemandChanged):
                demands = [event.demand] if event.notice == "start" else [*demands, event.demand]
        return demands

    def _could_serve(self, track: Track, name: str) -> bool:
        """A vehicle at home has to be able to get back; a stranded one has to have room."""
        facts = self._facts
        task = facts.tasks[name]
        if task.road is not None and facts.roads.is_closed(task.road, inf):
            return False
        if track.node == self._depot:
            return bool(self._way_out[task.start] + self._way_home[task.end] < inf)
        has_room = track.load + max(self._believable_demands(name)) <= facts.model.fleet.capacity
        return has_room and bool(facts.roads.graph(inf).out_of(track.node)[task.start] < inf)

    @cached_property
    def _way_home(self) -> Floats:
        return self._facts.roads.graph(inf).into(self._depot)

    @cached_property
    def _way_out(self) -> Floats:
        return self._facts.roads.graph(inf).out_of(self._depot)
