"""The network with its closures and traffic: read-only for policies, changeable for the engine."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from byway.events.task import Task
from byway.events.types import RoadClosed, Traffic
from byway.sim.fleet import Profile, Vehicle
from byway.sim.roads.direct_paths import DirectPaths
from byway.sim.roads.network import Network
from byway.sim.roads.paths import Paths, RoadState
from byway.sim.roads.street_paths import StreetPaths
from byway.sim.roads.turn_graph import Mode, turn_graph
from byway.solvers.rules.speeds import passage
from byway.support.arrays import Bools, Ints


class NetworkState:
    """A network with the closures and traffic of one instant, and its shortest paths."""

    def __init__(self, network: Network, state: RoadState | None = None) -> None:
        self.network = network
        self._state = state or RoadState()
        self.turns = turn_graph(network)
        self._paths: dict[Profile, Paths] = {}
        self._reach: dict[tuple[int, Profile], tuple[Sequence[bool], Sequence[bool]]] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NetworkState) and self._state == other._state

    def paths(self, profile: Profile) -> Paths:
        paths = self._paths.get(profile)
        if paths is None:
            kind = DirectPaths if self.network.direct else StreetPaths
            paths = self._paths[profile] = kind(self.network, self._state, profile)
        return paths

    def changed_by(self, events: Iterable[RoadClosed | Traffic]) -> "NetworkState":
        """Return a copy with these closures and jams as well, whatever their times."""
        now = self._state
        state = RoadState(set(now.closed), dict(now.factors), now.closed_facilities)
        for event in events:
            if isinstance(event, RoadClosed):
                state.closed.add(event.road)
            else:
                state.factors[event.road] = event.factor
        return NetworkState(self.network, state)

    def node_of(self, place: int) -> int:
        return self.turns.node_of[place] if self.turns else place

    def modes(self, task: Task) -> Sequence[Mode]:
        """Return the places where service begins and ends, for each way to serve a task."""
        return self.turns.modes(task) if self.turns else tuple(map(task.ends, task.directions))

    def ends(self, task: Task, mode: int) -> Mode:
        return self.turns.modes(task)[mode] if self.turns else task.ends(bool(mode))

    def time_taken(self, road: int | None, start: float, free_flow: float) -> float:
        """Return how long a move along a road takes, at the speeds from `start` on."""
        if not (speeds := self.network.speeds):
            return free_flow
        return passage(speeds.arrays, speeds.curve(road), start, free_flow).time

    def latest_start(self, road: int | None, end: float, free_flow: float) -> float:
        """Return when a move along a road has to begin, to be over at `end`."""
        if not self.network.speeds:
            return end - free_flow
        early, late = 0.0, end
        while early < (middle := (early + late) / 2) < late:
            is_early = middle + self.time_taken(road, middle, free_flow) < end
            early, late = (middle, late) if is_early else (early, middle)
        return late

    def is_closed(self, road: int | None) -> bool:
        return road in self._state.closed

    def is_facility_closed(self, facility: str) -> bool:
        return facility in self._state.closed_facilities

    @property
    def closed_roads(self) -> frozenset[int]:
        return frozenset(self._state.closed)

    def any_closed(self) -> bool:
        return bool(self._state.closed)

    def are_closed(self, roads: Ints) -> Bools:
        return np.isin(roads, list(self._state.closed))

    def have_traffic(self, roads: Ints) -> Bools:
        return np.isin(roads, list(self._state.factors))

    def factor(self, road: int | None) -> float:
        """Return what traffic multiplies a road's cost and time by; 1 for no road."""
        return 1.0 if road is None else self._state.factors.get(road, 1.0)

    def serving(self, profile: Profile, task: Task) -> tuple[float, float]:
        """Return the cost and time of a service that begins now."""
        road = None if task.road is None else self.network.roads[task.road]
        cost, time = profile.serving(task, road)
        factor = self.factor(task.road)
        is_too_large = road and any(profile.size) and not profile.size.fits(road.limits)
        return inf if is_too_large else cost * factor, time * factor

    def in_reach(self, vehicle: Vehicle, task: Task) -> bool:
        """Return whether a trip from the vehicle's depot can get to a task, and back."""
        if self.turns or any(vehicle.profile.size):
            return bool(self.modes_in_reach(vehicle, task))
        there, back = self.reach(vehicle)
        return there[task.start] and back[task.end] and task.road not in self._state.closed

    def modes_in_reach(self, vehicle: Vehicle, task: Task) -> list[int]:
        """Return the modes in which such a trip can serve it."""
        if task.road is not None and not self.paths(vehicle.profile).is_passable(task.road):
            return []
        there, back = self.reach(vehicle)
        return [n for n, (start, end) in enumerate(self.modes(task)) if there[start] and back[end]]

    def reach(self, vehicle: Vehicle) -> tuple[Sequence[bool], Sequence[bool]]:
        """Return for each place whether the depot leads there, and whether it leads back."""
        reach = self._reach.get(key := (vehicle.depot, vehicle.profile))
        if reach is None:
            paths, depot = self.paths(vehicle.profile), vehicle.depot
            reach = self._reach[key] = paths.reached_from(depot), paths.reaching(depot)
        return reach

    def end_of(self, vehicle: Vehicle) -> int | None:
        """Return where a vehicle's route is to end: at its depot, while its own end is cut off."""
        if vehicle.end is None or self.paths(vehicle.profile).reaching(vehicle.end)[vehicle.depot]:
            return vehicle.end
        return vehicle.depot


class LiveNetwork(NetworkState):
    """The network as events change it. Each setter returns whether anything changed."""

    version = 0  # rises with every change, so that holders of a path can tell
    _frozen: NetworkState | None = None

    def set_closed(self, road: int, closed: bool) -> bool:
        was = self.is_closed(road)
        (self._state.closed.add if closed else self._state.closed.discard)(road)
        self._reach.clear()
        self._changed(road)
        return was != closed

    def set_factor(self, road: int, factor: float) -> bool:
        was, self._state.factors[road] = self.factor(road), factor
        self._changed(road)
        return was != factor

    def set_facility_closed(self, facility: str, closed: bool) -> bool:
        was = self._state.closed_facilities
        self._state.closed_facilities = was | {facility} if closed else was - {facility}
        self._changed(None)
        return was != self._state.closed_facilities

    def frozen(self) -> NetworkState:
        """Return a copy that never changes. It shares the shortest paths until a road does."""
        if self._frozen is None:
            now = self._state
            state = RoadState(set(now.closed), dict(now.factors), now.closed_facilities)
            self._frozen = NetworkState(self.network, state)
            self._frozen._paths = dict(self._paths)
        return self._frozen

    def _changed(self, road: int | None) -> None:
        self.version += 1
        if self._frozen is not None:
            self._frozen._paths, self._frozen = {}, None
        if road is not None:
            for paths in self._paths.values():
                paths.changed(road)
