"""The roads as they are now."""

from collections.abc import Sequence

import numpy as np

from byway.events.task import Task
from byway.sim.fleet import Profile, Vehicle
from byway.sim.roads.direct_paths import DirectPaths
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, RoadState
from byway.sim.roads.street_paths import StreetPaths
from byway.support.arrays import Bools, Ints


class LiveNetwork:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.version = 0  # rises with every change, so that holders of a path can tell
        self._state = RoadState()
        self._paths: dict[Profile, Paths] = {}
        self._reach: dict[int, tuple[Sequence[bool], Sequence[bool]]] = {}

    def paths(self, profile: Profile) -> Paths:
        paths = self._paths.get(profile)
        if paths is None:
            kind = DirectPaths if self.network.direct else StreetPaths
            paths = self._paths[profile] = kind(self.network, self._state, profile)
        return paths

    def is_closed(self, road: int | None) -> bool:
        return road in self._state.closed

    def any_closed(self) -> bool:
        return bool(self._state.closed)

    def are_unusual(self, roads: Ints) -> Bools:
        """Which are closed, or have had traffic."""
        unusual = np.zeros(len(roads), np.bool_)
        for road in (*self._state.closed, *self._state.factors):
            unusual |= roads == road
        return unusual

    def factor(self, road: int | None) -> float:
        """What traffic multiplies a road's cost and time by; 1 for no road."""
        return 1.0 if road is None else self._state.factors.get(road, 1.0)

    def set_closed(self, road: int, closed: bool) -> None:
        (self._state.closed.add if closed else self._state.closed.discard)(road)
        self._reach.clear()
        self._changed(road)

    def set_factor(self, road: int, factor: float) -> None:
        self._state.factors[road] = factor
        self._changed(road)

    def serving(self, profile: Profile, task: Task) -> tuple[float, float]:
        """The cost and time of beginning a service now."""
        road = None if task.road is None else self.network.roads[task.road]
        cost, time = profile.serving(task, road)
        factor = self.factor(task.road)
        return cost * factor, time * factor

    def in_reach(self, vehicle: Vehicle, task: Task) -> bool:
        """Whether a trip from the vehicle's depot can get to a task, and back."""
        there, back = self.reach(vehicle)
        return there[task.start] and back[task.end] and task.road not in self._state.closed

    def reach(self, vehicle: Vehicle) -> tuple[Sequence[bool], Sequence[bool]]:
        """For each node, whether the vehicle's depot leads there, and whether it leads back."""
        reach = self._reach.get(vehicle.depot)
        if reach is None:
            paths, depot = self.paths(vehicle.profile), vehicle.depot
            reach = self._reach[depot] = paths.reached_from(depot), paths.reaching(depot)
        return reach

    def end_of(self, vehicle: Vehicle) -> int | None:
        """Where to plan for a vehicle's day to end: its depot, while its own end is cut off."""
        if vehicle.end is None or self.paths(vehicle.profile).reaching(vehicle.end)[vehicle.depot]:
            return vehicle.end
        return vehicle.depot

    def _changed(self, road: int) -> None:
        self.version += 1
        for paths in self._paths.values():
            paths.changed(road)
