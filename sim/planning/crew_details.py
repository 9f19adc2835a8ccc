"""The facilities and breaks of a snapshot's vehicles, as the parts of an instance."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from byway.sim.facilities import Facility
from byway.sim.fleet import Break, Profile, Vehicle
from byway.sim.roads.state import NetworkState
from byway.solvers.details import Breaks, Facilities
from byway.support.arrays import Ints

MOST_LONG_ROADS = 64
SHARE_OF_DRIVING = 0.02  # of the limit: a road that takes less is not worth planning a rest round


class CrewDetails:
    """Finds the nodes that an instance needs as places for these rules, and makes the parts."""

    def __init__(self, roads: NetworkState, fleet: Sequence[Vehicle]) -> None:
        self._roads, self._fleet = roads, fleet
        self._facilities: list[Facility] = sorted({f for v in fleet for f in v.facilities})
        self._long_roads: list[int] = []
        self._longest_other = inf  # in the roads' own time
        has_paths = roads.network.direct or roads.network.speeds  # road by road
        if any(vehicle.has_breaks for vehicle in fleet) and not has_paths:
            self._find_long_roads()

    @property
    def nodes(self) -> set[int]:
        ends = (ends for _, ends in self._long_arcs())
        return {facility.node for facility in self._facilities}.union(*ends)

    def facilities(self, place: Ints) -> Facilities | None:
        """`place` has each node's place."""
        if not (sites := self._facilities):
            return None
        return Facilities(
            number=np.array([site.number for site in sites]),
            place=place[[site.node for site in sites]],
            cost=np.array([site.cost for site in sites]),
            service_time=np.array([site.service_time for site in sites]),
            opens=np.array([site.window[0] for site in sites]),
            closes=np.array([site.window[1] for site in sites]),
            is_closed=np.array([self._roads.is_facility_closed(site.id) for site in sites]),
            allowed=np.array([[site in v.facilities for site in sites] for v in self._fleet]),
        )

    def breaks(self, place: Ints, profiles: Sequence[Profile]) -> Breaks | None:
        if not any(vehicle.has_breaks for vehicle in self._fleet):
            return None
        # Each array has a row of padding, since an empty one would lose its shape in JSON.
        most = max(1, *(len(vehicle.breaks) for vehicle in self._fleet))
        windows = [(*v.breaks, *[Break(inf, inf, 0.0)] * most)[:most] for v in self._fleet]
        arcs = [(road, place[list(ends)]) for road, ends in self._long_arcs()]
        long_roads = [
            [(0, 0, inf, inf), *((*ends, *paths.priced(road)) for road, ends in arcs)]
            for paths in map(self._roads.paths, profiles)
        ]
        turn = self._roads.turns.longest_turn if self._roads.turns else 0.0
        longest = [self._longest_other / profile.speed + turn for profile in profiles]
        return Breaks(np.array(windows), np.array(long_roads), np.array(longest))

    def _long_arcs(self) -> Iterator[tuple[int, tuple[int, int]]]:
        """Yield each long road with the places that it leads from and to, for each way."""
        network, turns = self._roads.network, self._roads.turns
        for road in self._long_roads:
            if turns:
                yield from (
                    (road, ends) for ends in turns.modes(network.task_on_road("", road, ()))
                )
            else:
                ends = network.road_ends[road]
                yield from (
                    (road, way) for way in (ends, ends[::-1])[: 2 - network.roads[road].oneway]
                )

    def _find_long_roads(self) -> None:
        """Find the roads that could span a break's window, or bring a rest well forward."""
        limits = [(b.closes - b.opens) * v.profile.speed for v in self._fleet for b in v.breaks]
        rests = ((v.rest.after_driving, v.profile.speed) for v in self._fleet if v.rest)
        limits += [limit * speed * SHARE_OF_DRIVING for limit, speed in rests]
        times, every = self._roads.network.road_figures[1].copy(), self._roads.network.roads
        for road in np.flatnonzero(self._roads.have_traffic(np.arange(len(every)))).tolist():
            times[road] *= self._roads.factor(road)
        longest = np.argsort(-times, kind="stable")[:MOST_LONG_ROADS]
        self._long_roads = longest[times[longest] > min(limits)].tolist()
        self._longest_other = float(np.delete(times, self._long_roads).max(initial=0.0))
