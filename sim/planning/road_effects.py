"""What the closures and jams of some futures do to the legs between a subproblem's places."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from byway.events.types import Event, RoadClosed, Traffic
from byway.sim.planning.subproblem import Subproblem
from byway.support.arrays import Bools, Floats, Ints

# Each occurrence needs a table of paths. Beyond this many nodes times places times occurrences,
# they would take far longer than the solver.
MOST_WORK = 2_000_000


class RoadEffects(NamedTuple):
    """An item for each occurrence: the road events of one future that share a period."""

    in_future: Floats  # (futures, occurrences) 1 where it is in that one
    periods: Floats  # (occurrences, 2)
    added: Floats  # (occurrences, places, places, 2) to each leg's cost and time
    is_cut_off: Bools  # (occurrences, tasks)

    def along(
        self, tasks: Ints, origin: Ints, start: Ints, end: Ints, begins: Floats
    ) -> tuple[Floats, Bools, Bools]:
        """Return by future and stop the added cost and time, and if it is lost, or put off."""
        since, until = self.periods[:, :1], self.periods[:, 1:]
        holds = (since <= begins) & (begins < until)
        added = self.added[:, origin, start] * holds[..., None]
        is_blocked = holds & self.is_cut_off[:, tasks]
        return (
            np.tensordot(self.in_future, added, 1),
            self.in_future @ (is_blocked & (until == inf)) > 0,
            self.in_future @ (is_blocked & (until < inf)) > 0,
        )


def road_effects(subproblem: Subproblem, futures: Sequence[Sequence[Event]]) -> RoadEffects | None:
    """Return None if there are none, if turns have rules, or if the network is too large."""
    snapshot, instance = subproblem.snapshot, subproblem.evaluator.instance
    occurrences: dict[tuple[int, float, float], list[RoadClosed | Traffic]] = defaultdict(list)
    for future, events in enumerate(futures):
        for event in events:
            if isinstance(event, RoadClosed | Traffic):
                occurrences[future, event.at, event.until or inf].append(event)
    network = snapshot.roads.network
    work = len(occurrences) * len(instance.cost) * len(network.node_ids)
    if not 0 < work <= MOST_WORK or snapshot.roads.turns or not subproblem.vehicles:
        return None
    nodes = [network.node_index[name] for name in instance.place_ids or ()]
    travel, profile = (
        subproblem.evaluator.data.travel,
        snapshot.fleet[subproblem.vehicles[0]].profile,
    )
    now = np.stack([travel.cost[0], travel.time[0]], axis=-1)
    own_roads = [snapshot.tasks[name].road for name in subproblem.index]
    roads = np.array([-1] * instance.virtual_tasks + [-1 if r is None else r for r in own_roads])
    added, is_cut_off = np.zeros((len(occurrences), *now.shape)), []
    for own, events in zip(added, occurrences.values(), strict=True):
        state = snapshot.roads.changed_by(events)
        table = state.paths(profile).table(nodes)
        then = np.stack([table.cost, table.time], axis=-1)
        np.subtract(then, now, out=own, where=(then < inf) & (now < inf))
        no_way = table.cost[0, instance.start] + table.cost[instance.end, 0] == inf
        is_cut_off.append(state.are_closed(roads) | (no_way & (not network.direct)))
    keys = np.array(list(occurrences))
    in_future = (np.arange(len(futures))[:, None] == keys[:, 0]).astype(float)
    return RoadEffects(in_future, keys[:, 1:], added, np.array(is_cut_off))
