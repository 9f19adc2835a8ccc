"""The roads as they are now."""

from byway.events.task import Task
from byway.sim.fleet import Profile, Vehicle
from byway.sim.roads.direct_paths import DirectPaths
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, RoadState
from byway.sim.roads.street_paths import StreetPaths


class Roads:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.version = 0  # rises with every change, so that holders of a path can tell
        self._state = RoadState()
        self._paths: dict[Profile, Paths] = {}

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

    def factor(self, road: int | None) -> float:
        """What traffic multiplies a road's cost and time by; 1 for no road."""
        return 1.0 if road is None else self._state.factors.get(road, 1.0)

    def set_closed(self, road: int, closed: bool) -> None:
        (self._state.closed.add if closed else self._state.closed.discard)(road)
        self._changed(road)

    def set_factor(self, road: int, factor: float) -> None:
        self._state.factors[road] = factor
        self._changed(road)

    def serving(self, profile: Profile, task: Task) -> tuple[float, float]:
        """The cost and time of beginning a service now."""
        road = None if task.road is None else self.network.roads[task.road]
        cost, time = profile.serving(task, road)
        return cost * self.factor(task.road), time * self.factor(task.road)

    def in_reach(self, vehicle: Vehicle, task: Task) -> bool:
        """Whether a trip from the vehicle's depot can get to a task, and back."""
        paths = self.paths(vehicle.profile)
        there = paths.reached_from(vehicle.depot)[task.start]
        return there and paths.reaching(vehicle.depot)[task.end] and not self.is_closed(task.road)

    def end_of(self, vehicle: Vehicle) -> int | None:
        """Where to plan for a vehicle's day to end: its depot, while its own end is cut off."""
        if vehicle.end is None or self.paths(vehicle.profile).reaching(vehicle.end)[vehicle.depot]:
            return vehicle.end
        return vehicle.depot

    def _changed(self, road: int) -> None:
        self.version += 1
        for paths in self._paths.values():
            paths.changed(road)
