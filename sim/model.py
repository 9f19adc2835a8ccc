"""A scenario as the simulator takes it: checked, and with every name resolved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Literal, NamedTuple

from byway.events.hazards import Draw, Hazard
from byway.events.streams import Span
from byway.events.task import Task
from byway.events.travel_times import TravelTimes
from byway.events.types import Event, Refusal, RoadClosed, TaskAdded
from byway.sim.features import fleet_features, task_features
from byway.sim.fleet import Fleet
from byway.sim.hold import Cargo
from byway.sim.roads.network import Network
from byway.sim.roads.points import PointNetwork
from byway.sim.task_columns import TaskRows

MidRoad = Literal["finish", "rewind"]


class GivenStop(NamedTuple):
    """A stop in a morning plan that the user wrote, where the direction may be left open."""

    task: str
    reverse: bool | None


GivenPlan = Mapping[str, tuple[tuple[GivenStop, ...], ...]]  # each vehicle's trips


@dataclass(frozen=True, kw_only=True)
class Model:
    network: Network
    fleet: Fleet
    tasks: Mapping[str, Task]  # those known in the morning
    cargo: Cargo = "collect"
    mid_road: MidRoad = "finish"
    plan: GivenPlan | None = None
    draft: GivenPlan | None = None  # for the morning's solver to begin from; it need not be legal
    events: tuple[Event, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    travel_times: tuple[TravelTimes, ...] = ()
    clock: bool = False  # whether times are minutes after midnight, and best shown as such
    units: Mapping[str, str] = field(default_factory=dict)  # what to call cost and time

    @cached_property
    def morning_features(self) -> frozenset[str]:
        """What a solver must handle to plan the morning."""
        features = fleet_features(self.fleet) | task_features(self.tasks.values(), self.cargo)
        network, nodes = self.network, len(self.network.node_ids)
        if network.direct and not isinstance(network, PointNetwork):
            joined = {(start, end) for start, end, _ in network.arcs.tolist() if start != end}
            features |= {"missing_roads"} if len(joined) < nodes * (nodes - 1) else set()
        return frozenset(features)

    @cached_property
    def features(self) -> frozenset[str]:
        """What a solver may have to handle at some time in the day."""
        added = (event.task for event in self.events if isinstance(event, TaskAdded))
        features = self.morning_features | task_features(added, self.cargo)
        sources: tuple[Event | Hazard, ...] = (*self.events, *self.hazards)
        possible = {
            "parcels": self.cargo == "parcels",
            "missing_roads": self.network.direct
            and any(s.type == RoadClosed.type for s in sources),
            "windows": any(
                isinstance(s, Refusal | Hazard) and s.retry_after is not None for s in sources
            ),
        }
        return features | {name for name, is_possible in possible.items() if is_possible}

    @cached_property
    def has_one_depot(self) -> bool:
        return len({vehicle.depot for vehicle in self.fleet.values()}) == 1

    @cached_property
    def task_rows(self) -> TaskRows:
        compartments = len(next(iter(self.fleet.values())).capacity)
        return TaskRows(self.tasks.values(), self.cargo, compartments)

    def draw_events(self, seed: int, day_end: float) -> list[Event]:
        """All of a day's events, in time order; at one instant, in the order of the file."""
        first = next(iter(self.fleet.values()))
        day_start = min(vehicle.shift[0] for vehicle in self.fleet.values())
        working_day = Span(day_start, max(day_start, day_end))
        draw = Draw(seed, self.network, self.tasks, working_day, len(first.capacity))
        drawn: Iterable[Event] = (event for hazard in self.hazards for event in draw.events(hazard))
        return sorted((*self.events, *drawn), key=lambda event: event.at)

    def delay(self, seed: int, road: int | None, entered: float) -> float:
        """What chance multiplies a road's time by; 1 for no road."""
        if road is None or not self.travel_times:
            return 1.0
        road_id = self.network.road_ids[road]
        return prod(times.factor(seed, road_id, entered) for times in self.travel_times)
