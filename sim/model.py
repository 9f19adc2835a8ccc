"""A scenario as the simulator takes it: checked, and with every name resolved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import prod
from typing import Literal, NamedTuple

from byway.events.hazards import Draw, Hazard
from byway.events.task import Task
from byway.events.travel_times import TravelTimes
from byway.events.types import Event
from byway.sim.roads.network import Network

Cargo = Literal["collect", "bulk"]
MidRoad = Literal["finish", "rewind"]


@dataclass(frozen=True)
class Fleet:
    """Vehicles that are all alike."""

    vehicles: tuple[str, ...]
    capacity: float
    depot: int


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
    events: tuple[Event, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    travel_times: tuple[TravelTimes, ...] = ()

    def draw_events(self, seed: int, day_length: float) -> list[Event]:
        """All of a day's events, in time order; at one instant, in the order of the file."""
        draw = Draw(seed, self.network, self.tasks, day_length)
        drawn: Iterable[Event] = (event for hazard in self.hazards for event in draw.events(hazard))
        return sorted((*self.events, *drawn), key=lambda event: event.at)

    def delay(self, seed: int, road: int | None, entered: float) -> float:
        """What chance multiplies a road's time by; 1 for no road."""
        if road is None or not self.travel_times:
            return 1.0
        road_id = self.network.road_ids[road]
        return prod(times.factor(seed, road_id, entered) for times in self.travel_times)
