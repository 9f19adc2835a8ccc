"""A scenario as the simulator takes it: checked, and with every name resolved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import fsum, prod
from typing import Literal, NamedTuple

from byway.events.hazards import EventSampler, Hazard
from byway.events.streams import Span
from byway.events.task import Task
from byway.events.travel_times import TravelTimes
from byway.events.types import Event, Refusal, RoadClosed, RoadOpened, TaskAdded, Traffic
from byway.sim.depots import Depot, Factory
from byway.sim.facilities import Facility
from byway.sim.features import fleet_features, task_features
from byway.sim.fleet import Cargo, Fleet, Profile
from byway.sim.roads.network import Network, Road
from byway.sim.roads.points import PointNetwork
from byway.sim.roads.restrictions import NO_LIMITS
from byway.sim.task_columns import TaskRows
from byway.sim.uncertainty import Uncertainty

MidRoad = Literal["finish", "rewind"]
PastDay = tuple[TaskAdded, ...]  # its orders, in time order


class GivenStop(NamedTuple):
    """A stop in an initial plan that the user wrote, where the direction may be left open."""

    task: str
    reverse: bool | None


GivenPlan = Mapping[str, tuple[tuple[GivenStop, ...], ...]]  # each vehicle's trips


class ObjectiveWeights(NamedTuple):
    """The terms of the objective other than cost."""

    satisfaction_price: float = 0.0  # of a wholly unhappy customer; infinite if that comes first
    expects_refusals: bool = True
    finish_price: float = 0.0  # of each unit of the last vehicle's finishing time
    overlap_price: float = 0.0  # of each pair of neighbouring tasks with different vehicles

    @property
    def of_rounds(self) -> dict[str, float]:
        """The prices that shape rounds, if above 0, by the name of their feature and field."""
        prices = {"finish_price": self.finish_price, "overlap_price": self.overlap_price}
        return {name: price for name, price in prices.items() if price}


@dataclass(frozen=True, kw_only=True)
class Model:
    """The network, fleet, tasks, rules and sources of events that define a day."""

    network: Network
    fleet: Fleet
    tasks: Mapping[str, Task]  # those known at the start
    cargo: Cargo = "collect"
    mid_road: MidRoad = "finish"
    plan: GivenPlan | None = None
    draft: GivenPlan | None = None  # a warm start for the initial plan; it need not be legal
    events: tuple[Event, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    history: tuple[PastDay, ...] = ()
    travel_times: tuple[TravelTimes, ...] = ()
    uncertainty: Uncertainty | None = None
    draws_uncertainty: bool = False  # whether uncertain figures turn out otherwise than planned
    degree: float | None = None  # of uncertain demands, from low to high, unless at their means
    weights: ObjectiveWeights = ObjectiveWeights()  # noqa: RUF009
    depots: tuple[Depot, ...] = ()  # open or not
    factories: tuple[Factory, ...] = ()
    facilities: tuple[Facility, ...] = ()
    clock: bool = False  # whether times are minutes after midnight, and best shown as such
    units: Mapping[str, str] = field(default_factory=dict)  # what to call cost and time

    @cached_property
    def initial_features(self) -> frozenset[str]:
        """What a solver must handle to make the initial plan."""
        features = fleet_features(self.fleet) | task_features(self.tasks.values(), self.cargo)
        features |= {"satisfaction"} if self.weights.satisfaction_price else set()
        features |= self.weights.of_rounds.keys()
        network, nodes = self.network, len(self.network.node_ids)
        features |= {"speeds"} if network.speeds else set()
        if network.direct and not isinstance(network, PointNetwork):
            joined = {(start, end) for start, end, _ in network.arcs.tolist() if start != end}
            is_limited = any(road.limits != NO_LIMITS for road in network.roads)
            has_gaps = is_limited or len(joined) < nodes * (nodes - 1)
            features |= {"missing_roads"} if has_gaps else set()
        return frozenset(features)

    @cached_property
    def features(self) -> frozenset[str]:
        """What a solver may have to handle at some time in the day."""
        features = self.initial_features | task_features(self.added_tasks, self.cargo)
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
    def added_tasks(self) -> tuple[Task, ...]:
        """The tasks that scripted events add."""
        return tuple(event.task for event in self.events if isinstance(event, TaskAdded))

    @property
    def is_random(self) -> bool:
        return bool(self.hazards or self.has_random_moves)

    @property
    def open_depots(self) -> list[Depot]:
        bases = {vehicle.depot for vehicle in self.fleet.values()}
        return [depot for depot in self.depots if depot.node in bases]

    @property
    def opening_cost(self) -> float:
        return fsum(depot.opening_cost for depot in self.open_depots)

    def with_demand_degree(self, degree: float | None) -> "Model":
        """Return a copy whose uncertain demands are this share of the way from low to high."""
        if degree is None or degree == self.degree:
            return self
        return replace(self, tasks=self._planned_tasks(degree), degree=degree)

    def _planned_tasks(self, degree: float | None) -> Mapping[str, Task]:
        if self.uncertainty is None:
            return self.tasks
        return {name: self.uncertainty.planned(task, degree) for name, task in self.tasks.items()}

    @cached_property
    def has_one_reach(self) -> bool:
        """Whether what is out of one vehicle's reach is out of every vehicle's."""
        return len({(vehicle.depot, vehicle.profile.size) for vehicle in self.fleet.values()}) == 1

    @cached_property
    def task_rows(self) -> TaskRows:
        compartments = len(next(iter(self.fleet.values())).capacity)
        return TaskRows(self.tasks.values(), self.cargo, compartments)

    @cached_property
    def _mean_tasks(self) -> Mapping[str, Task]:
        """The tasks at mean demands. Hazards draw from these, so no day depends on `degree`."""
        return self._planned_tasks(None)

    def working_day(self, end: float) -> Span:
        """Return the period of the hazards that give none, if the morning plan ends then."""
        start = min(vehicle.shift[0] for vehicle in self.fleet.values())
        return Span(start, max(start, end))

    def draw_events(self, seed: int, day_end: float) -> list[Event]:
        """Return all of a day's events in time order, and at one instant in the file's order."""
        first = next(iter(self.fleet.values()))
        day = self.working_day(day_end)
        sampler = EventSampler(seed, self.network, self._mean_tasks, day, len(first.capacity))
        events: list[Event] = []
        if self.uncertainty and self.draws_uncertainty:
            tasks = (*self.tasks.values(), *self.added_tasks)
            events += self.uncertainty.realised_demands(seed, tasks)
        events += self.events
        events += (event for hazard in self.hazards for event in sampler.events(hazard))
        return sorted(with_faster_copies(events, self.network), key=lambda event: event.at)

    @property
    def has_random_moves(self) -> bool:
        """Whether a drive or a service may cost or take other than planned."""
        return bool(self.travel_times or self.draws_uncertainty)

    def realised(
        self, seed: int, road: int | None, task: Task | None
    ) -> tuple[Road | None, Task | None]:
        """Return a road and a task with the uncertain figures that the day's seed draws."""
        planned = None if road is None else self.network.roads[road]
        if self.uncertainty and self.draws_uncertainty:
            return self.uncertainty.realised(seed, planned, task)
        return planned, task

    def realised_cost_and_time(
        self, seed: int, profile: Profile, road: int | None, task: Task | None, entered: float
    ) -> tuple[float, float]:
        """Return the realised cost and time of a drive or a service, before traffic and load."""
        way, task = self.realised(seed, road, task)
        cost, time = profile.serving(task, way) if task else profile.driving(way) if way else (0, 0)
        overrun = time * (self.delay(seed, road, entered) - 1)
        return cost + overrun * profile.per_time, time + overrun

    def delay(self, seed: int, road: int | None, entered: float) -> float:
        """Return the random factor on a road's time; 1 for no road."""
        if road is None or not self.travel_times:
            return 1.0
        road_id = self.network.road_ids[self.network.copied_roads.get(road, road)]
        return prod(times.factor(seed, road_id, entered) for times in self.travel_times)


def with_faster_copies(events: list[Event], network: Network) -> list[Event]:
    """Return the events, and those on roads again for each road's faster copy."""
    if not (copies := network.faster_copies):
        return events
    on_roads = [e for e in events if isinstance(e, RoadClosed | RoadOpened | Traffic)]
    given = set(on_roads)  # a replayed trace has both
    copied = (replace(e, road=copies[e.road]) for e in on_roads if e.road in copies)
    return [*events, *(event for event in copied if event not in given)]
